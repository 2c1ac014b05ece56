// Strict DER (X.690). Errors name fields and never quote bytes, which may be secret.
import { ownBuffer, type PlainBuffer } from '../common/arguments';
import { malformed } from './refusals';

export const INTEGER = 0x02;
export const BIT_STRING = 0x03;
export const OCTET_STRING = 0x04;
export const NULL = 0x05;
export const OID = 0x06;
export const SEQUENCE = 0x30;
export const SET = 0x31;
const CONSTRUCTED = 0x20;

/** Certificates, the deepest structures read here, nest about eight levels. */
const MAX_DEPTH = 24;
const MAX_OID_LENGTH = 32;

const TAG_NAMES: Readonly<Record<number, string>> = {
  [INTEGER]: 'an INTEGER',
  [BIT_STRING]: 'a BIT STRING',
  [OCTET_STRING]: 'an OCTET STRING',
  [OID]: 'an OBJECT IDENTIFIER',
  [SEQUENCE]: 'a SEQUENCE',
  [SET]: 'a SET',
};

function bad(problem: string): Error {
  return malformed(`invalid DER: ${problem}`);
}

/** Reads consecutive elements. What it returns are views of the input, never copies. */
export class DerReader {
  readonly #bytes: Uint8Array;
  #at = 0;

  constructor(bytes: Uint8Array) {
    this.#bytes = bytes;
  }

  /** The next element's tag, or undefined at the end. */
  get tag(): number | undefined {
    return this.#bytes[this.#at];
  }

  /** The content of the next element, whatever its tag. */
  any(): Uint8Array {
    const bytes = this.#bytes;
    let at = this.#at;
    if (at + 2 > bytes.length) throw bad('the data is cut off');
    const tag = bytes[at++]!;
    if (tag === 0 || (tag & 0x1f) === 0x1f) throw bad('an element has an unknown tag');
    let length = bytes[at++]!;
    if (length === 0x80) throw bad('a length is indefinite, which only BER allows');
    if (length > 0x80) {
      const digits = bytes.subarray(at, at + length - 0x80);
      at += length - 0x80;
      if (at > bytes.length) throw bad('the data is cut off');
      length = digits.reduce((sum, digit) => sum * 256 + digit, 0);
      if (digits[0] === 0 || length < 0x80) throw bad('a length is not in its shortest form');
    }
    if (length > bytes.length - at) throw bad('the data is cut off');
    this.#at = at + length;
    return bytes.subarray(at, this.#at);
  }

  read(tag: number, field: string): Uint8Array {
    if (this.tag === undefined) throw bad(`${field} is missing`);
    if (this.tag !== tag) throw bad(`${field} must be ${TAG_NAMES[tag] ?? 'tagged otherwise'}`);
    return this.any();
  }

  optional(tag: number): Uint8Array | undefined {
    return this.tag === tag ? this.any() : undefined;
  }

  sequence(field: string): DerReader {
    return new DerReader(this.read(SEQUENCE, field));
  }

  /** The content of a non-negative INTEGER, with the zero that may stand before it. */
  unsigned(field: string): Uint8Array {
    const digits = this.read(INTEGER, field);
    const first = digits[0];
    if (first === undefined || (first === 0 && (digits[1] ?? 0x80) < 0x80)) {
      throw bad(`${field} is not in its shortest form`);
    }
    if (first >= 0x80) throw bad(`${field} is negative`);
    return digits;
  }

  /** A non-negative integer. It is inexact above 2^53, far past any limit that it is held to. */
  integer(field: string): number {
    return this.unsigned(field).reduce((sum, digit) => sum * 256 + digit, 0);
  }

  /** A BIT STRING of whole bytes, under its own tag or an implicit one. */
  bits(field: string, tag = BIT_STRING): Uint8Array {
    const content = this.read(tag, field);
    if (content[0] !== 0) throw bad(`${field} is not a whole number of bytes`);
    return content.subarray(1);
  }

  /** In dotted form. */
  oid(field: string): string {
    const content = this.read(OID, field);
    if (content.length > MAX_OID_LENGTH) throw bad(`${field} is too long`);
    if ((content.at(-1) ?? 0x80) >= 0x80) throw bad(`${field} is incomplete`);
    const arcs: bigint[] = [];
    let arc = 0n;
    for (const byte of content) {
      if (arc === 0n && byte === 0x80) throw bad(`${field} is not in its shortest form`);
      arc = (arc << 7n) | BigInt(byte & 0x7f);
      if (byte >= 0x80) continue;
      const root = arc < 80n ? arc / 40n : 2n;
      arcs.push(...(arcs.length === 0 ? [root, arc - 40n * root] : [arc]));
      arc = 0n;
    }
    return arcs.join('.');
  }

  end(structure: string): void {
    if (this.tag !== undefined) throw bad(`there is extra data at the end of ${structure}`);
  }
}

function checkTree(content: Uint8Array, depth: number): void {
  if (depth > MAX_DEPTH) throw bad(`it is nested more than ${MAX_DEPTH} levels deep`);
  const reader = new DerReader(content);
  for (let tag = reader.tag; tag !== undefined; tag = reader.tag) {
    const inner = reader.any();
    if ((tag & CONSTRUCTED) === 0) continue;
    if (tag < SEQUENCE) throw bad('a string is in pieces, which only BER allows');
    checkTree(inner, depth + 1);
  }
}

/** Opens the one SEQUENCE that is all of `der`. Even parts that nobody reads must be well formed. */
export function openDer(der: Uint8Array, structure: string): DerReader {
  const outer = new DerReader(der);
  const content = outer.read(SEQUENCE, structure);
  outer.end(structure);
  checkTree(content, 1);
  return new DerReader(content);
}

/** Whether the length in the first element's header accounts for all of `der`. */
export function hasExactLength(der: Uint8Array): boolean {
  try {
    const reader = new DerReader(der);
    reader.any();
    return reader.tag === undefined;
  } catch {
    return false;
  }
}

/** An encoding in pieces, so that a secret is copied only once: by `join`. */
export type Pieces = readonly Uint8Array[];

function lengthOf(pieces: Pieces): number {
  return pieces.reduce((sum, piece) => sum + piece.length, 0);
}

function digitsOf(value: number, base: number): number[] {
  return value < base ? [value] : [...digitsOf(Math.floor(value / base), base), value % base];
}

export function element(tag: number, ...content: (Uint8Array | Pieces)[]): Pieces {
  const pieces = content.flat();
  const length = lengthOf(pieces);
  const digits = digitsOf(length, 256);
  const header = length < 0x80 ? [tag, length] : [tag, 0x80 + digits.length, ...digits];
  return [Uint8Array.from(header), ...pieces];
}

export function integer(value: number): Pieces {
  const digits = digitsOf(value, 256);
  return element(INTEGER, Uint8Array.from(digits[0]! < 0x80 ? digits : [0, ...digits]));
}

export function oid(dotted: string): Pieces {
  const [root, second, ...rest] = dotted.split('.').map(Number);
  const content = [40 * root! + second!, ...rest].flatMap((arc) =>
    digitsOf(arc, 128).map((digit, i, all) => (i < all.length - 1 ? digit | 0x80 : digit)),
  );
  return element(OID, Uint8Array.from(content));
}

/** `Buffer.concat` would put a short result in the shared pool. */
export function join(pieces: Pieces): PlainBuffer {
  const joined = ownBuffer(lengthOf(pieces));
  let at = 0;
  for (const piece of pieces) {
    joined.set(piece, at);
    at += piece.length;
  }
  return joined;
}
