// Turns what callers pass into checked values. Every failure here is a TypeError.
import { types } from 'node:util';

/** Binary data from any realm. A view's offset and length are honoured. */
export type Bytes = ArrayBufferLike | ArrayBufferView;
/** A string stands for its UTF-8. */
export type Message = Bytes | string;
/** A whole message, or a Node or web stream of its bytes. */
export type Source = Message | AsyncIterable<Bytes>;

/** Names the type of a value, never its content: it may be a key in the wrong place. */
export function describe(value: unknown): string {
  if (value === null || value === undefined) return String(value);
  if (Array.isArray(value)) return 'an array';
  if (isBytes(value)) return 'bytes';
  if (types.isPromise(value)) return 'a promise';
  return typeof value === 'object' ? 'an object' : `a ${typeof value}`;
}

/** Quotes a misspelt name. Anything too long to be a name is only described. */
export function describeName(value: unknown): string {
  const isName = typeof value === 'string' && /^[ -~]{0,24}$/.test(value);
  return isName ? JSON.stringify(value) : describe(value);
}

export function isBytes(value: unknown): value is Bytes {
  return ArrayBuffer.isView(value) || types.isAnyArrayBuffer(value);
}

/** A view of the same memory. A detached buffer is refused, or it would pass as an empty one. */
export function toBytes(value: unknown, name: string): Uint8Array {
  if (types.isUint8Array(value) && value.length > 0) return value;
  if (!isBytes(value)) {
    throw new TypeError(
      `${name} must be a Buffer, a typed array or an ArrayBuffer; got ${describe(value)}`,
    );
  }
  try {
    if (!ArrayBuffer.isView(value)) return new Uint8Array(value);
    // Out of bounds, a typed array reports a length of zero, and only its methods throw.
    if (types.isTypedArray(value)) Uint8Array.prototype.at.call(value, 0);
    return new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
  } catch {
    throw new TypeError(`${name} is backed by an ArrayBuffer that was detached or has shrunk`);
  }
}

/** A string is passed on as it is, so that it is encoded only where it is needed. */
export function toMessage(value: unknown, name: string): Uint8Array | string {
  if (typeof value === 'string') return value;
  if (isBytes(value)) return toBytes(value, name);
  throw new TypeError(`${name} must be a string or bytes; got ${describe(value)}`);
}

const encoder = new TextEncoder();

/** Strings are encoded outside Node's shared Buffer pool, because some are passphrases. */
export function toMessageBytes(value: unknown, name: string): Uint8Array {
  const message = toMessage(value, name);
  return typeof message === 'string' ? encoder.encode(message) : message;
}

const NO_OPTIONS = Object.freeze({});

/** Refuses what is not an options object, and any option outside `known`. */
export function toOptions<Name extends string>(
  value: unknown,
  known: readonly Name[],
): Partial<Record<Name, unknown>> {
  if (value === undefined) return NO_OPTIONS;
  if (Object.prototype.toString.call(value) !== '[object Object]') {
    throw new TypeError(
      `options must be an object such as { ${known.join(', ')} }; got ${describe(value)}`,
    );
  }
  const options = value as Record<Name, unknown>;
  for (const name in options) {
    if (!known.includes(name)) {
      throw new TypeError(`unknown option ${describeName(name)}; expected ${known.join(', ')}`);
    }
  }
  return options;
}
