import type { Encoding } from '../formats/material';
import type { Scratch } from '../formats/scratch';
import { decodeBare, isText, toAscii, unescapeText } from '../formats/text';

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

export function encodeSignature(
  signature: Buffer,
  encoding: (typeof SIGNATURE_ENCODINGS)[number],
): Buffer | string {
  return encoding === 'raw' ? signature : `${signature.toString(encoding)}\n`;
}
