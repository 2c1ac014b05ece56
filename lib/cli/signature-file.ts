import type { Algorithm } from '../common/algorithms';
import { findKeys } from '../formats/detect';
import type { Encoding } from '../formats/material';
import { algorithmOfSignature } from '../formats/raw';
import type { Scratch } from '../formats/scratch';
import { decodeBare, isText, toAscii, unescapeText } from '../formats/text';
import { codeOf } from './failure';

export const SIGNATURE_ENCODINGS = ['raw', 'base64', 'hex'] as const;

/** Base64 or hex, saved in any of the ways that a key may be. All else is taken as raw bytes. */
export function decodeSignature(
  content: Uint8Array,
  scratch: Scratch,
): { encoding: Encoding; bytes: Uint8Array } {
  const decoded = isText(content)
    ? decodeBare(unescapeText(toAscii(content, scratch), scratch), scratch)
    : undefined;
  return decoded ?? { encoding: 'binary', bytes: content };
}

function holdsKey(content: Uint8Array, scratch: Scratch): boolean {
  try {
    return findKeys(content, scratch).length > 0;
  } catch (error) {
    return codeOf(error) === 'WrongAlgorithm';
  }
}

/** A signature has only its length to show, so a key or a text of that length is ruled out. */
export function identifySignature(
  content: Uint8Array,
  scratch: Scratch,
): { algorithm: Algorithm; encoding: Encoding } | undefined {
  const { bytes, encoding } = decodeSignature(content, scratch);
  const algorithm = algorithmOfSignature(bytes.length);
  if (algorithm === undefined || isText(bytes) || holdsKey(content, scratch)) return undefined;
  return { algorithm, encoding };
}

export function encodeSignature(
  signature: Buffer,
  encoding: (typeof SIGNATURE_ENCODINGS)[number],
): Buffer | string {
  return encoding === 'raw' ? signature : `${signature.toString(encoding)}\n`;
}
