import { isUtf8 } from 'node:buffer';
import { codeOf } from '../../common/files';
import { type Algorithm, ALGORITHMS, sizes } from '../../common/algorithms';
import { COMPOSITE_SETS } from '../../common/composite-algorithms';
import { LEGACY_SETS } from '../../common/legacy-algorithms';
import { SEQUENCE } from '../../formats/der';
import { findKeys } from '../../formats/detect';
import { parseJson } from '../../formats/json';
import type { Members } from '../../formats/jwk';
import type { Encoding } from '../../formats/material';
import { decodePemBlock, findPemBlocks } from '../../formats/pem';
import { algorithmOfSignature } from '../../formats/raw';
import type { Scratch } from '../../formats/scratch';
import { decodeBare, find, hasAt, isText, toAscii, unescapeText } from '../../formats/text';
import { endsInHintCounts } from './key-fit';
import type { Listed } from './signature-list';

export const SIGNATURE_ENCODINGS = ['raw', 'base64', 'hex'] as const;
export type SignatureEncoding = (typeof SIGNATURE_ENCODINGS)[number];

/** An ECDSA signature is DER, and fewer than one in 2^40 are this much shorter than the longest. */
const ECDSA_SLACK = 9;

export interface Decoded {
  readonly encoding: Encoding;
  /** Of a list, its first. */
  readonly bytes: Uint8Array;
  /** What `sign --json` printed for several files. */
  readonly list?: readonly Listed[];
  /** What it printed for one has that file's name, if the signature was written beside it. */
  readonly signedFile?: string | undefined;
}

/** What `sign --json` prints, or AWS KMS. */
function fromJson(content: Uint8Array, scratch: Scratch): Decoded | undefined {
  // Only then is it made a string, which could not be wiped if it were a key.
  if (find(toAscii(content, scratch), 'ignature"') < 0) return undefined;
  const whole = parseJson(toAscii(content, scratch, true), scratch).value as Members;
  const signatureIn = (members: Members): Uint8Array | undefined => {
    const text = members['signature'] ?? members['Signature'];
    return typeof text === 'string' ? decodeBare(scratch.utf8(text), scratch)?.bytes : undefined;
  };
  const bytes = signatureIn(whole);
  if (bytes !== undefined) {
    const signedFile = /^(.+)\.sig$/s.exec(String(whole['signatureFile']))?.[1];
    return { encoding: 'JSON', bytes, signedFile };
  }
  if (!Array.isArray(whole['files'])) return undefined;
  const list = (whole['files'] as Members[]).flatMap((members) => {
    // One that does not decode is damaged, which the verdict says.
    const signature = signatureIn(members) ?? new Uint8Array();
    const { file, error } = members;
    return typeof file === 'string' && error === undefined ? { file, signature } : [];
  });
  return { encoding: 'JSON', bytes: list[0]?.signature ?? content, list };
}

function fromText(content: Uint8Array, scratch: Scratch): Decoded | undefined {
  const text = unescapeText(toAscii(content, scratch), scratch);
  try {
    if (hasAt(text, '{', 0)) return fromJson(content, scratch);
    const [block, second] = findPemBlocks(text).filter(({ label }) =>
      /^(?!PGP |SSH ).*SIGNATURE/.test(label),
    );
    if (block === undefined || second !== undefined) return decodeBare(text, scratch);
    return { encoding: 'PEM', bytes: decodePemBlock(block, scratch) };
  } catch {
    // Damaged JSON or PEM is no signature, which the verdict says.
    return undefined;
  }
}

/** `isText` takes care not to leak a key, and so takes several times as long as a verification. */
function isPlainlyRaw(content: Uint8Array): boolean {
  const algorithm = algorithmOfSignature(content.length);
  return algorithm !== undefined && endsInHintCounts(algorithm, content) && !isUtf8(content);
}

/** Base64, hex, PEM or JSON, saved in any of the ways that a key may be. All else is raw bytes. */
export function decodeSignature(content: Uint8Array, scratch: Scratch): Decoded {
  return (
    (!isPlainlyRaw(content) && isText(content) ? fromText(content, scratch) : undefined) ?? {
      encoding: 'binary',
      bytes: content,
    }
  );
}

/** The algorithms whose signatures have this shape. The standard hides a revision of its length. */
export function signersOf(signature: Uint8Array): string[] {
  const { length } = signature;
  const standard = algorithmOfSignature(length);
  if (standard !== undefined) return [standard];
  const legacy = LEGACY_SETS.filter((set) => {
    const twin = ALGORITHMS.find((algorithm) => sizes[algorithm].publicKey === set.publicKey)!;
    return set.signature === length && endsInHintCounts(twin, signature);
  });
  const composite = COMPOSITE_SETS.filter(({ mldsa, signature: [least, greatest] }) => {
    const isDer = signature[mldsa.signature] === SEQUENCE;
    const fits =
      least === greatest
        ? length === least
        : isDer && length <= greatest && length > greatest - ECDSA_SLACK;
    return (
      fits && endsInHintCounts(mldsa.name as Algorithm, signature.subarray(0, mldsa.signature))
    );
  });
  return [...legacy, ...composite].map(({ name }) => name);
}

function holdsKey(content: Uint8Array, scratch: Scratch): boolean {
  try {
    return findKeys(content, scratch).length > 0;
  } catch (error) {
    return codeOf(error) === 'WrongAlgorithm';
  }
}

/** A signature has little but its length to show, so a key or a text of that length is ruled out. */
export function identifySignature(
  content: Uint8Array,
  scratch: Scratch,
): { algorithm: string; encoding: Encoding } | undefined {
  const { bytes, encoding } = decodeSignature(content, scratch);
  const signers = signersOf(bytes);
  if (signers.length === 0 || isText(bytes)) return undefined;
  if (encoding !== 'JSON' && holdsKey(content, scratch)) return undefined;
  return { algorithm: signers.join(' or '), encoding };
}

export function encodeSignature(signature: Buffer, encoding: SignatureEncoding): Buffer | string {
  return encoding === 'raw' ? signature : `${signature.toString(encoding)}\n`;
}
