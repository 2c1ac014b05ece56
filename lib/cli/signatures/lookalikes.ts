// Names the files that are given in place of a signature. It never quotes one: it may be a key.
import { codeOf } from '../../common/files';
import { latin1 } from '../../formats/codec';
import { INTEGER, SEQUENCE } from '../../formats/der';
import { findKeys } from '../../formats/detect';
import type { Scratch } from '../../formats/scratch';
import { find, hasAt, isText, toAscii } from '../../formats/text';
import { ANY_FAMILY } from '../keys/algorithms';
import { decodeSignature, signersOf } from './signature-file';

/** Enough to know a format by. No more is made a string, which could not be wiped. */
const HEAD_LENGTH = 24;
const MAX_CLASSICAL_LENGTH = 512;
const CMS = 'a CMS (PKCS#7) message, which `openssl cms` reads';

const TEXTS: readonly (readonly [RegExp, string])[] = [
  [/^<(!doctype +html|!--|html|head|body|title|h1|meta|script|center)/i, 'an HTML page'],
  [/^</, 'an XML or HTML document'],
  [/^-----BEGIN PGP (SIGN|MESSAGE)/, 'an OpenPGP signature'],
  [/^-----BEGIN SSH SIGNATURE/, 'an OpenSSH signature'],
  [/^-----BEGIN (PKCS7|CMS)/, CMS],
  [/^-----BEGIN/, 'PEM, but not one whole block whose label has the word SIGNATURE'],
  [/^untrusted comment:/, 'a minisign or signify file'],
  [/^version https:\/\/git-lfs/, 'a Git LFS pointer, which `git lfs pull` replaces'],
  [/^[{[]/, 'JSON, but not one object with this file\'s "signature" in base64 or hex'],
  [/^eyJ/, 'a JSON Web Signature or Token'],
];

const BINARIES: readonly (readonly [start: string, at: number, what: string])[] = [
  ['\x1f\x8b\x08', 0, 'a gzip file'],
  ...[2, 4, 5].map((at) => ['\x02\x01\x03\x30', at, 'a PKCS#12 file'] as const),
  ['PK\x03\x04', 0, 'a zip file'],
  ...[2, 4, 5].map((at) => ['\x06\x09\x2a\x86\x48\x86\xf7\x0d\x01\x07', at, CMS] as const),
];

/** "a private key" and the like, if `content` proves to be one. */
function describeKey(content: Uint8Array, scratch: Scratch): string | undefined {
  try {
    const entries = findKeys(content, scratch);
    const entry = entries.find(({ kind }) => kind === 'private') ?? entries[0]!;
    // Any JSON counts as a key until it is opened, and a seed has the length of a checksum.
    if (entry.structure === 'JWK' || entry.structure === 'raw') entry.open({ family: ANY_FAMILY });
    const noun = entry.structure.startsWith('certificate') ? entry.structure : `${entry.kind} key`;
    return entry.structure === 'raw' ? `of the size of a ${noun}` : `a ${noun}`;
  } catch (error) {
    return codeOf(error) === 'WrongAlgorithm' ? 'a key of another algorithm' : undefined;
  }
}

/** Two integers in DER, which an RSA public key is too, but a longer one. */
function isEcdsa(bytes: Uint8Array): boolean {
  const at = bytes[1] === 0x81 ? 3 : 2;
  return bytes.length < 140 && bytes[0] === SEQUENCE && bytes[at] === INTEGER && bytes[at + 1]! > 1;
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
  const { encoding, bytes } = decodeSignature(content, scratch);
  const head = latin1(toAscii(content, scratch).subarray(0, HEAD_LENGTH));
  if (head === '' && content.length < HEAD_LENGTH) return 'empty';
  if (isEcdsa(bytes)) return 'an ECDSA signature';
  const known =
    describeKey(content, scratch) ??
    BINARIES.find(([start, at]) => hasAt(bytes, start, at))?.[2] ??
    (encoding === 'binary' && isText(content)
      ? TEXTS.find(([pattern]) => pattern.test(head))?.[1]
      : undefined);
  if (known !== undefined) return known;
  if (isText(bytes)) return 'text, but not a signature in base64, hex, PEM or JSON';
  if (bytes.length <= MAX_CLASSICAL_LENGTH) {
    return `only ${bytes.length} bytes, like a checksum or a classical signature`;
  }
  if (signersOf(bytes).length > 0 || !wasSavedAsText(content)) return undefined;
  return 'raw bytes that were rewritten as text; sign with --out or --encoding base64, and copy as binary';
}
