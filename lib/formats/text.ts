// Text as people save it, reduced to plain ASCII. It stays in bytes, which unlike strings can be
// wiped. Each branch on a character goes the same way for every base64 and hex digit.
import { decodeBase64, decodeHex, within } from './codec';
import type { Scratch } from './scratch';

export const SPACE = 0x20;
export const BACKSLASH = 0x5c;
export const COLON = 0x3a;
export const QUOTE = 0x22;

export const PEM_BEGIN = '-----BEGIN';

/** Whether `word` stands at `at`. It reads the whole word, wherever the first difference is. */
export function hasAt(text: Uint8Array, word: string, at: number): boolean {
  if (at + word.length > text.length) return false;
  let difference = 0;
  for (let i = 0; i < word.length; i++) difference |= text[at + i]! ^ word.charCodeAt(i);
  return difference === 0;
}

/** Like `indexOf`, whose skip table would be indexed by the text. */
export function find(text: Uint8Array, word: string, from = 0): number {
  for (let at = from; at + word.length <= text.length; at++) {
    if (hasAt(text, word, at)) return at;
  }
  return -1;
}

/** `matches` gives all ones or zero. */
function count(bytes: Uint8Array, matches: (byte: number) => number): number {
  return bytes.reduce((sum, byte) => sum - matches(byte), 0);
}

function countWithin(bytes: Uint8Array, low: number, high: number): number {
  return count(bytes, (byte) => within(byte, low, high));
}

/** Tells text, in any encoding, from a raw key or signature: 38% of random bytes are printable. */
export function isText(bytes: Uint8Array): boolean {
  const printable = count(bytes, (byte) => within(byte, 0x20, 0x7e) | within(byte, 0x09, 0x0d));
  const zeros = countWithin(bytes, 0, 0);
  const mostlyPrintable = printable >= 0.75 * (bytes.length - zeros);
  return (mostlyPrintable && printable >= bytes.length / 5) || find(bytes, PEM_BEGIN) >= 0;
}

/** All ones for printable ASCII, a tab, a line end, or the escape that starts a terminal's colour. */
function isPrintable(byte: number): number {
  return within(byte, 0x20, 0x7e) | within(byte, 0x09, 0x0d) | within(byte, 0x1b, 0x1b);
}

/**
 * `isText` for a short secret, which it would too often take for text. Of 32 random bytes, fewer
 * than one in 2^33 pass. docs/maintainers/formats.md says what counts.
 */
export function isAllText(bytes: Uint8Array): boolean {
  const printable = count(bytes, isPrintable);
  const strays = bytes.length - printable - countWithin(bytes, 0, 0);
  const hasFewAccents = strays <= 3 && strays === countWithin(bytes, 0xe0, 0xff);
  return (printable >= 4 && (strays <= 1 || hasFewAccents)) || isUtf8(bytes) || isAlphabetic(bytes);
}

function isUtf8(bytes: Uint8Array): boolean {
  let faults = 0;
  let pending = 0;
  for (const byte of bytes) {
    const follows = within(byte, 0x80, 0xbf);
    const leads =
      (within(byte, 0xc2, 0xdf) & 1) |
      (within(byte, 0xe0, 0xef) & 2) |
      (within(byte, 0xf0, 0xf4) & 3);
    const awaited = within(pending, 1, 3);
    faults |= (follows ^ awaited) | ~(isPrintable(byte) | follows | within(leads, 1, 3));
    pending = (awaited & (pending - 1)) | leads;
  }
  return (faults | pending) === 0;
}

/** UTF-16 with its mark, in the scripts below U+1000: from Latin and Cyrillic to Thai. */
function isAlphabetic(bytes: Uint8Array): boolean {
  const highHalves = (parity: number): number =>
    bytes.reduce((bits, byte, i) => (i > 1 && i % 2 === parity ? bits | byte : bits), 0);
  return ['\xfe\xff', '\xff\xfe'].some(
    (mark, parity) => hasAt(bytes, mark, 0) && highHalves(parity) < 0x10,
  );
}

/** Whether `text` has four words or more, and not the lines of one width that base64 has. */
export function isSentence(text: Uint8Array): boolean {
  const widths = [0];
  for (const char of text) {
    if (char !== SPACE) widths[widths.length - 1]!++;
    else if (widths.at(-1) !== 0) widths.push(0);
  }
  const last = widths.pop()!;
  return widths.length >= 3 && widths.some((width) => width !== widths[0] || width < last);
}

/**
 * Whether `text` is spelt as a path or a placeholder is, with few digits and few changes of letter
 * case. Of random base64 of a seed's length, fewer than one in 2^32.6 are.
 */
export function isSpeltAsWords(text: Uint8Array): boolean {
  let changes = 0;
  let [wasUpper, wasLower] = [0, 0];
  for (const char of text) {
    const [upper, lower] = [within(char, 0x41, 0x5a), within(char, 0x61, 0x7a)];
    changes -= (upper & wasLower) | (lower & wasUpper);
    [wasUpper, wasLower] = [upper | (wasUpper & ~lower), lower | (wasLower & ~upper)];
  }
  return 2 * changes + countWithin(text, 0x30, 0x39) <= 6;
}

function isQuote(char: number | undefined): boolean {
  return char === QUOTE || char === 0x27 || char === 0x60;
}

/** Drops the spaces and quotes at both ends. */
function trim(text: Uint8Array): Uint8Array {
  let start = 0;
  let end = text.length;
  while (start < end && (text[start] === SPACE || isQuote(text[start]))) start++;
  while (end > start && (text[end - 1] === SPACE || isQuote(text[end - 1]))) end--;
  return text.subarray(start, end);
}

/** UTF-16 shows by its mark, or by the zero halves of its first two characters. */
function isUtf16(bytes: Uint8Array, mark: string, highHalf: 0 | 1): boolean {
  return hasAt(bytes, mark, 0) || (bytes[highHalf] === 0 && bytes[highHalf + 2] === 0);
}

/**
 * No key is spelt outside printable ASCII, so all else (line ends, byte-order marks, no-break
 * spaces) becomes a space. Zeros are dropped, which reads UTF-32 and misread UTF-16 as well.
 * A kid may be in any script, so for JSON `keepsOthers` leaves what is past ASCII, as UTF-8.
 */
export function toAscii(bytes: Uint8Array, scratch: Scratch, keepsOthers = false): Uint8Array {
  const isLittleEndian = isUtf16(bytes, '\xff\xfe', 1);
  const width = isLittleEndian || isUtf16(bytes, '\xfe\xff', 0) ? 2 : 1;
  const unitAt = (i: number): number =>
    isLittleEndian ? bytes[i]! | (bytes[i + 1]! << 8) : (bytes[i]! << 8) | bytes[i + 1]!;
  const text = scratch.alloc(width * bytes.length);
  let length = 0;
  for (let i = 0; i + width <= bytes.length; i += width) {
    const char = width === 1 ? bytes[i]! : unitAt(i);
    if (keepsOthers && char > 0x7f && width === 1) {
      text[length++] = char;
    } else if (keepsOthers && char > 0x7f) {
      const isPair = char >> 10 === 0x36 && i + 4 <= bytes.length;
      const units = isPair ? [char, unitAt((i += 2))] : [char];
      for (const byte of Buffer.from(String.fromCharCode(...units))) text[length++] = byte;
    } else if (char !== 0) {
      text[length++] = char > SPACE && char < 0x7f ? char : SPACE;
    }
  }
  return trim(text.subarray(0, length));
}

/** Whether a backslash before `at` would make a line end or a tab. */
export function isEscapedSpace(text: Uint8Array, at: number): boolean {
  return hasAt(text, 'n', at) || hasAt(text, 'r', at) || hasAt(text, 't', at);
}

/** Undoes the escapes of an environment variable or a JSON string: all layers, or the outermost. */
export function unescapeText(
  text: Uint8Array,
  scratch: Scratch,
  layers: 'all' | 'one' = 'all',
): Uint8Array {
  const plain = scratch.alloc(text.length);
  let length = 0;
  for (let i = 0; i < text.length; i++) {
    if (text[i] !== BACKSLASH) {
      plain[length++] = text[i]!;
    } else if (isEscapedSpace(text, i + 1)) {
      plain[length++] = SPACE;
      i++;
    } else if (layers === 'one' && text[i + 1] === BACKSLASH) {
      plain[length++] = text[i++]!;
    }
  }
  return trim(plain.subarray(0, length));
}

export function skipSpaces(text: Uint8Array, from: number): number {
  let at = from;
  while (text[at] === SPACE) at++;
  return at;
}

function without(text: Uint8Array, unwanted: number, scratch: Scratch): Uint8Array {
  const kept = scratch.alloc(text.length);
  let length = 0;
  for (const char of text) if (char !== unwanted) kept[length++] = char;
  return kept.subarray(0, length);
}

/** Base64 at any line width. */
export function decodeSpacedBase64(text: Uint8Array, scratch: Scratch): Uint8Array | undefined {
  return decodeBase64(without(text, SPACE, scratch), 'any', scratch);
}

/** Hex (plain, `0x` or with colons) or else base64, with no armour. */
export function decodeBare(
  text: Uint8Array,
  scratch: Scratch,
): { encoding: 'hex' | 'base64'; bytes: Uint8Array } | undefined {
  const digits = without(without(text, SPACE, scratch), COLON, scratch);
  const hex = decodeHex(digits.subarray(hasAt(digits, '0x', 0) ? 2 : 0), scratch);
  if (hex !== undefined) return { encoding: 'hex', bytes: hex };
  const bytes = decodeSpacedBase64(text, scratch);
  return bytes && { encoding: 'base64', bytes };
}
