// Turns what callers pass into checked values. Every failure here is a TypeError.
import { types } from 'node:util';

/** Binary data from any realm. A view's offset and length are honoured. */
export type Bytes = ArrayBufferLike | ArrayBufferView;
/** A string stands for its UTF-8. */
export type Message = Bytes | string;
/** A whole message, or a Node or web stream of its bytes. */
export type Source = Message | AsyncIterable<Bytes> | WebStream;
/** The DOM's types, and some browsers, give a `ReadableStream` no iterator. */
interface WebStream {
  getReader(): { read(): Promise<{ done: boolean; value?: Bytes | undefined }> };
}
/** `Buffer<ArrayBuffer>`, spelt so that TypeScript before 5.7 reads it too. */
export type PlainBuffer = ReturnType<typeof Buffer.alloc>;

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

/** A name without what its spellings differ in: letter case and separators. */
export function foldName(value: unknown): string | undefined {
  return typeof value === 'string' ? value.toLowerCase().replace(/[-_/ ]/g, '') : undefined;
}

export function isBytes(value: unknown): value is Bytes {
  return ArrayBuffer.isView(value) || types.isAnyArrayBuffer(value);
}

type Getter<T> = (this: unknown) => T;

interface ViewGetters {
  buffer: Getter<ArrayBufferLike>;
  byteOffset: Getter<number>;
  byteLength: Getter<number>;
}

function getterOf<T>(prototype: object, name: PropertyKey): Getter<T> {
  return Object.getOwnPropertyDescriptor(prototype, name)?.get as Getter<T>;
}

function viewGetters(prototype: object): ViewGetters {
  return {
    buffer: getterOf(prototype, 'buffer'),
    byteOffset: getterOf(prototype, 'byteOffset'),
    byteLength: getterOf(prototype, 'byteLength'),
  };
}

// The language's own getters work across realms, and a caller cannot replace them with code that
// changes one argument while the next is being read.
const typedArrayPrototype = Object.getPrototypeOf(Uint8Array.prototype) as object;
const typedArrayKind = getterOf<string | undefined>(typedArrayPrototype, Symbol.toStringTag);
const typedArray = viewGetters(typedArrayPrototype);
const dataView = viewGetters(DataView.prototype);

/** The length of what `toBytes` gave, whatever properties the caller has put on it. */
export function lengthOf(bytes: Uint8Array): number {
  return typedArray.byteLength.call(bytes);
}

/** A view of the same memory. A detached buffer is refused, or it would pass as an empty one. */
export function toBytes(value: unknown, name: string): Uint8Array {
  const kind = typedArrayKind.call(value);
  if (kind === 'Uint8Array' && lengthOf(value as Uint8Array) > 0) return value as Uint8Array;
  if (!isBytes(value)) {
    throw new TypeError(
      `${name} must be a Buffer, a typed array or an ArrayBuffer; got ${describe(value)}`,
    );
  }
  try {
    if (!ArrayBuffer.isView(value)) return new Uint8Array(value);
    // Out of bounds, a typed array reports a length of zero, and only its methods throw.
    if (kind !== undefined) Uint8Array.prototype.at.call(value, 0);
    const { buffer, byteOffset, byteLength } = kind === undefined ? dataView : typedArray;
    return new Uint8Array(buffer.call(value), byteOffset.call(value), byteLength.call(value));
  } catch {
    throw new TypeError(`${name} is backed by an ArrayBuffer that was detached or has shrunk`);
  }
}

/** For what is public. A string's bytes may land in Node's shared Buffer pool, which is quicker. */
export function toMessage(value: unknown, name: string): Uint8Array {
  if (typeof value === 'string') return Buffer.from(value);
  if (isBytes(value)) return toBytes(value, name);
  throw new TypeError(`${name} must be a string or bytes; got ${describe(value)}`);
}

/** Memory of its own: outside the pool, and off the heap that the collector copies. To be filled. */
export function ownBuffer(length: number): PlainBuffer {
  // V8 keeps a typed array of up to 64 bytes on its heap, unless it is made on an ArrayBuffer.
  return length <= 64 ? Buffer.from(new ArrayBuffer(length)) : Buffer.allocUnsafeSlow(length);
}

export function copyOf(bytes: Uint8Array): PlainBuffer {
  const copy = ownBuffer(lengthOf(bytes));
  copy.set(bytes);
  return copy;
}

/** Part of what `toBytes` gave. Unlike `subarray`, it calls no constructor of the caller's. */
export function sliceOf(bytes: Uint8Array, start: number, end: number): Uint8Array {
  const offset = typedArray.byteOffset.call(bytes) + start;
  return new Uint8Array(typedArray.buffer.call(bytes), offset, end - start);
}

export const NO_BYTES: Uint8Array = new Uint8Array(new ArrayBuffer(0));

const NO_OPTIONS = Object.freeze({});

/** Refuses what is not an options object, and any option outside `known`. */
export function toOptions<Name extends string>(
  value: unknown,
  known: readonly Name[],
  name = 'options',
): Partial<Record<Name, unknown>> {
  if (value === undefined) return NO_OPTIONS;
  if (Object.prototype.toString.call(value) !== '[object Object]') {
    throw new TypeError(
      `${name} must be an object such as { ${known.join(', ')} }; got ${describe(value)}`,
    );
  }
  const options = value as Record<Name, unknown>;
  for (const key in options) {
    if (!known.includes(key)) {
      throw new TypeError(`unknown option ${describeName(key)}; expected ${known.join(', ')}`);
    }
  }
  return options;
}
