// As much of CBOR (RFC 8949) as a COSE key needs. Errors never quote bytes, which may be secret.
import { latin1 } from './codec';
import { malformed } from './refusals';

export const BYTES = 2;
const TEXT = 3;
export const ARRAY = 4;
export const MAP = 5;
const TAG = 6;

const MAX_DEPTH = 24;

/** Byte strings are views of the input. Booleans, floats and the like are all `null`. */
export type Cbor = number | string | Uint8Array | Cbor[] | Map<Cbor, Cbor> | null;

function bad(problem: string): Error {
  return malformed(`invalid CBOR: ${problem}`);
}

function readAllOf(bytes: Uint8Array, toText: (text: Uint8Array) => string): Cbor {
  let at = 0;

  function take(length: number): Uint8Array {
    if (length > bytes.length - at) throw bad('the data is cut off');
    return bytes.subarray(at, (at += length));
  }

  function readMap(size: number, depth: number): Map<Cbor, Cbor> {
    const map = new Map<Cbor, Cbor>();
    while (map.size < size) {
      const label = readItem(depth);
      if (typeof label === 'object') throw bad('a label is neither an integer nor text');
      if (map.has(label)) throw bad('a label stands twice in one map');
      map.set(label, readItem(depth));
    }
    return map;
  }

  function readItem(depth: number): Cbor {
    if (depth > MAX_DEPTH) throw bad(`it is nested more than ${MAX_DEPTH} levels deep`);
    const head = take(1)[0]!;
    const info = head & 31;
    if (info > 27) throw bad('a length is indefinite or unknown');
    // Inexact above 2^53, far past any length or label that matters.
    const value = info < 24 ? info : take(2 ** (info - 24)).reduce((a, b) => a * 256 + b, 0);
    switch (head >> 5) {
      case 0:
        return value;
      case 1:
        return -1 - value;
      case BYTES:
        return take(value);
      case TEXT:
        return toText(take(value));
      case ARRAY: {
        const items: Cbor[] = [];
        while (items.length < value) items.push(readItem(depth + 1));
        return items;
      }
      case MAP:
        return readMap(value, depth + 1);
      case TAG:
        return readItem(depth + 1);
      default:
        return null;
    }
  }

  const item = readItem(0);
  if (at < bytes.length) throw bad('there is extra data at the end');
  return item;
}

/** The one item that is all of `bytes`. Tags are passed over. */
export function decodeCbor(bytes: Uint8Array): Cbor {
  // A raw private key may start like CBOR, and a string cannot be wiped. So a dry run comes first.
  readAllOf(bytes, ({ byteOffset }) => String(byteOffset));
  return readAllOf(bytes, latin1);
}

/** An item's first bytes, in their shortest form, for a value below 2^16. */
export function header(major: number, value: number): Uint8Array {
  if (value < 24) return Uint8Array.of((major << 5) | value);
  if (value < 256) return Uint8Array.of((major << 5) | 24, value);
  return Uint8Array.of((major << 5) | 25, value >> 8, value & 255);
}

export function encodeInteger(value: number): Uint8Array {
  return value < 0 ? header(1, -1 - value) : header(0, value);
}
