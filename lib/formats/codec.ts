// Base64 and hex by arithmetic alone. Node's own codecs index tables with the data, which may be a
// private key. Only a length, the padding and the overall verdict decide a branch here.
import type { Scratch } from './scratch';

/** `url` is RFC 7515's form: its own alphabet and no padding. `any` reads either alphabet. */
type Alphabet = 'standard' | 'url';

const PAD = 0x3d;

/** All ones if low <= value <= high, else zero. */
export function within(value: number, low: number, high: number): number {
  return ((low - 1 - value) & (value - high - 1)) >> 31;
}

/** The time taken depends on the lengths alone. */
export function equalBytes(a: Uint8Array, b: Uint8Array): boolean {
  if (a.length !== b.length) return false;
  let difference = 0;
  for (let i = 0; i < a.length; i++) difference |= a[i]! ^ b[i]!;
  return difference === 0;
}

/** The bytes as a string of the same char codes, with no copy on the way. */
export function latin1(bytes: Uint8Array): string {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('latin1');
}

/** A character's six bits, or -1. `standard` is all ones to allow + and /. */
function sextetOf(char: number, standard: number): number {
  return (
    ((within(char, 0x41, 0x5a) & (char - 0x40)) |
      (within(char, 0x61, 0x7a) & (char - 0x46)) |
      (within(char, 0x30, 0x39) & (char + 5)) |
      (((within(char, 0x2b, 0x2b) & standard) | within(char, 0x2d, 0x2d)) & 63) |
      (((within(char, 0x2f, 0x2f) & standard) | within(char, 0x5f, 0x5f)) & 64)) -
    1
  );
}

function charOf(sextet: number, char62: number, char63: number): number {
  return (
    (within(sextet, 0, 25) & (sextet + 0x41)) |
    (within(sextet, 26, 51) & (sextet + 0x47)) |
    (within(sextet, 52, 61) & (sextet - 4)) |
    (within(sextet, 62, 62) & char62) |
    (within(sextet, 63, 63) & char63)
  );
}

/** Undefined unless `text` is base64 with no stray bits. With `any`, padding is optional. */
export function decodeBase64(
  text: Uint8Array,
  alphabet: 'any' | 'url',
  scratch: Scratch,
): Uint8Array | undefined {
  let length = text.length;
  if (alphabet === 'any' && length % 4 === 0) {
    if (text[length - 1] === PAD) length--;
    if (text[length - 1] === PAD) length--;
  }
  if (length % 4 === 1) return undefined;
  const standard = alphabet === 'any' ? -1 : 0;
  const bytes = scratch.alloc((length * 3) >> 2);
  let invalid = 0;
  let pending = 0;
  let bits = 0;
  for (let i = 0, written = 0; i < length; i++) {
    const sextet = sextetOf(text[i]!, standard);
    invalid |= sextet >> 31;
    pending = ((pending << 6) | (sextet & 63)) & 0xfff;
    bits += 6;
    if (bits >= 8) {
      bits -= 8;
      bytes[written++] = pending >> bits;
    }
  }
  invalid |= pending & ((1 << bits) - 1);
  return invalid === 0 ? bytes : undefined;
}

export function encodeBase64(bytes: Uint8Array, alphabet: Alphabet, scratch: Scratch): Uint8Array {
  const isUrl = alphabet === 'url';
  const digits = Math.ceil((bytes.length * 4) / 3);
  const text = scratch.alloc(isUrl ? digits : Math.ceil(digits / 4) * 4).fill(PAD);
  for (let i = 0; i < digits; i++) {
    const at = (i * 6) >> 3;
    const pair = (bytes[at]! << 8) | (at + 1 < bytes.length ? bytes[at + 1]! : 0);
    const sextet = (pair >> (10 - ((i * 6) & 7))) & 63;
    text[i] = charOf(sextet, isUrl ? 0x2d : 0x2b, isUrl ? 0x5f : 0x2f);
  }
  return text;
}

/** A hex digit's value, or -1. */
function nibbleOf(char: number): number {
  const lower = char | 0x20;
  return (
    ((within(char, 0x30, 0x39) & (char - 0x2f)) | (within(lower, 0x61, 0x66) & (lower - 0x56))) - 1
  );
}

/** Undefined unless `text` is pairs of hex digits, in either case. */
export function decodeHex(text: Uint8Array, scratch: Scratch): Uint8Array | undefined {
  if (text.length % 2 !== 0) return undefined;
  const bytes = scratch.alloc(text.length / 2);
  let invalid = 0;
  for (let i = 0; i < bytes.length; i++) {
    const byte = (nibbleOf(text[2 * i]!) << 4) | nibbleOf(text[2 * i + 1]!);
    invalid |= byte >> 31;
    bytes[i] = byte;
  }
  return invalid === 0 ? bytes : undefined;
}
