// Checks and opens the streams that callers pass as messages. Every refusal here is a TypeError.
import { isReadable, Readable } from 'node:stream';
import { types } from 'node:util';
import { describe } from './arguments';

export interface Reader {
  next(): Promise<IteratorResult<unknown>> | IteratorResult<unknown>;
  /** Ends the source early. An iterator's own return() would wait for a read that may never end. */
  cancel(): unknown;
  /** Call it when the reading is over, however it went. */
  release(): void;
}

/** Such a stream would pass for the empty message. A generator does not show that it has ended. */
function isUsedUp(stream: NodeJS.ReadableStream): boolean {
  const { readableEnded, getReader } = stream as { readableEnded?: unknown; getReader?: unknown };
  if (readableEnded !== true && typeof getReader !== 'function') return false;
  return Readable.isDisturbed(stream) && isReadable(stream) === false;
}

export function toStream(value: unknown): AsyncIterable<unknown> {
  const stream = value as NodeJS.ReadableStream | null | undefined;
  if (typeof stream?.[Symbol.asyncIterator] !== 'function') {
    throw new TypeError(`the message must be a string, bytes or a stream; got ${describe(value)}`);
  }
  if (isUsedUp(stream)) throw new TypeError('the stream has already been read; open a new one');
  return stream;
}

function openWebStream(stream: ReadableStream): Reader {
  const reader = stream.getReader();
  return {
    next: () => reader.read() as Promise<IteratorResult<unknown>>,
    cancel: () => reader.cancel(),
    release: () => reader.releaseLock(),
  };
}

/** Two readers of one of these would each get a part of it. A web stream has a lock of its own. */
const taken = new WeakSet<object>();

export function openReader(chunks: AsyncIterable<unknown> | readonly unknown[]): Reader {
  const { getReader, destroy, on } = chunks as {
    getReader?: unknown;
    destroy?: unknown;
    on?: unknown;
  };
  if (typeof getReader === 'function') return openWebStream(chunks as ReadableStream);
  const iterator =
    Symbol.asyncIterator in chunks ? chunks[Symbol.asyncIterator]() : chunks.values();
  // All the iterators of a Node stream draw on it. Another iterable may start afresh for each.
  const isNodeStream = typeof on === 'function';
  const origin = isNodeStream ? chunks : iterator;
  if (taken.has(origin))
    throw new TypeError('the stream was already given to a call; open a new one for each');
  taken.add(origin);
  return {
    next: () => iterator.next(),
    cancel: () => {
      // An iterator that has not started has no listener, and a late error would end the process.
      if (isNodeStream) on.call(chunks, 'error', () => undefined);
      if (typeof destroy === 'function') destroy.call(chunks);
      return iterator.return?.();
    },
    // A generator never starts again.
    release: () => types.isGeneratorObject(origin) || taken.delete(origin),
  };
}
