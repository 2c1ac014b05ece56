// Names the files that are given in place of a signature. It never quotes one: it may be a key.
import { findKeys } from '../../formats/detect';
import { findForeignFile } from '../../formats/foreign';
import type { Scratch } from '../../formats/scratch';
import { find, hasAt, isText, toAscii } from '../../formats/text';
import { ANY_FAMILY } from '../keys/algorithms';
import { decodeSignature, signersOf } from './signature-file';

/** "a private key" and the like, if `content` proves to be one. */
function describeKey(content: Uint8Array, scratch: Scratch): string | undefined {
  try {
    const entries = findKeys(content, scratch);
    const entry = entries.find(({ kind }) => kind === 'private') ?? entries[0]!;
    // Raw bytes have only their length to show, and any JSON counts as a key until it is opened.
    if (entry.structure === 'raw') return undefined;
    if (entry.structure === 'JWK') entry.open({ family: ANY_FAMILY });
    return `a ${entry.structure.startsWith('certificate') ? entry.structure : `${entry.kind} key`}`;
  } catch {
    return undefined;
  }
}

/** A shell or an editor took the raw bytes for text, and rewrote them. */
function wasSavedAsText(content: Uint8Array): boolean {
  const isUtf16 =
    hasAt(content, '\xff\xfe', 0) &&
    content.filter((byte) => byte === 0).length > content.length / 8;
  if (isUtf16 || find(content, '\xef\xbf\xbd\xef\xbf\xbd') >= 0) return true;
  const withLf = content.filter((byte, i) => byte !== 0x0d || content[i + 1] !== 0x0a);
  const candidates = [
    withLf,
    ...(content.at(-1) === 0x0a ? [content, withLf].map((bytes) => bytes.subarray(0, -1)) : []),
  ];
  return candidates.some((bytes) => bytes.length < content.length && signersOf(bytes).length > 0);
}

/** What a file that is no well-formed signature is instead, if that can be told. */
export function describeFile(content: Uint8Array, scratch: Scratch): string | undefined {
  const { bytes } = decodeSignature(content, scratch);
  const text = isText(content) ? toAscii(content, scratch) : content;
  if (text.length === 0) return 'empty';
  const known =
    (findForeignFile(text) ?? findForeignFile(bytes))?.what ?? describeKey(content, scratch);
  if (known !== undefined) return known;
  if (isText(bytes)) return 'text, but not one whole signature in base64, hex, PEM or JSON';
  if (signersOf(bytes).length > 0 || !wasSavedAsText(content)) return undefined;
  return 'raw bytes that were rewritten as text; sign with --out or --encoding base64, and copy as binary';
}
