// The hash of a message of any length, in constant memory, while the event loop turns.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { types } from 'node:util';
import {
  copyOf,
  describe,
  isBytes,
  lengthOf,
  NO_BYTES,
  sliceOf,
  toBytes,
  toMessage,
  type PlainBuffer,
} from '../common/arguments';
import { addon } from '../addon/native';
import type { Settings } from '../keys/options';
import { abortable, throwIfAborted } from './abort';

/** The most that one job hashes: about a millisecond of work. */
const SLICE_BYTES = 512 * 1024;

/** A stream that yields without waiting must still let timers and I/O run. */
const CHUNKS_PER_TURN = 1024;

/** Bytes are copied before they are hashed; those in a list are read where they lie. */
export type Chunks = Uint8Array | readonly Uint8Array[] | AsyncIterable<unknown>;

export function fitsOneJob(chunks: Chunks): chunks is Uint8Array {
  return ArrayBuffer.isView(chunks) && lengthOf(chunks) <= SLICE_BYTES;
}

/** Such a stream would pass for the empty message. A generator that has ended cannot be told. */
function isUsedUp(stream: NodeJS.ReadableStream): boolean {
  const { readableEnded, getReader } = stream as { readableEnded?: unknown; getReader?: unknown };
  if (readableEnded !== true && typeof getReader !== 'function') return false;
  const { Readable, isReadable } = require('node:stream') as typeof import('node:stream');
  return Readable.isDisturbed(stream) && isReadable(stream) === false;
}

function toStream(value: unknown): AsyncIterable<unknown> {
  const stream = value as NodeJS.ReadableStream | null | undefined;
  if (typeof stream?.[Symbol.asyncIterator] !== 'function') {
    throw new TypeError(`the message must be a string, bytes or a stream; got ${describe(value)}`);
  }
  if (isUsedUp(stream)) throw new TypeError('the stream has already been read; open a new one');
  return stream;
}

/**
 * A stream and a signal are the caller's objects, and their getters may detach another argument,
 * which would then pass for empty. So they are read first, and the options are checked again.
 */
export function readSource(value: unknown, { context, rnd, signal }: Settings): Chunks {
  const isWhole = typeof value === 'string' || isBytes(value);
  const source = isWhole ? toMessage(value, 'the message') : toStream(value);
  if (fitsOneJob(source)) throwIfAborted(signal);
  if (context !== NO_BYTES) toBytes(context, 'context');
  if (rnd !== undefined) toBytes(rnd, 'random');
  return isWhole ? toBytes(source, 'the message') : source;
}

interface Reader {
  next(): Promise<IteratorResult<unknown>> | IteratorResult<unknown>;
  /** Ends the source early. An iterator's own return() would wait for a read that may never end. */
  cancel(): unknown;
}

function openWebStream(stream: ReadableStream): Reader {
  const reader = stream.getReader();
  return {
    async next() {
      const result = await reader.read();
      if (result.done) reader.releaseLock();
      return result as IteratorResult<unknown>;
    },
    cancel: () => reader.cancel().finally(() => reader.releaseLock()),
  };
}

function open(chunks: Chunks): Reader {
  const { getReader, destroy } = chunks as { getReader?: unknown; destroy?: unknown };
  if (typeof getReader === 'function') return openWebStream(chunks as ReadableStream);
  const iterator =
    Symbol.asyncIterator in chunks ? chunks[Symbol.asyncIterator]() : chunks.values();
  return {
    next: () => iterator.next(),
    cancel: () => {
      if (typeof destroy === 'function') destroy.call(chunks);
      return iterator.return?.();
    },
  };
}

/** A hash of `node:crypto`, or one whose `update` copies its input and works on another thread. */
export interface Hash {
  update(input: Uint8Array): unknown;
  digest(): Buffer;
}

/** mu, hashed on the libuv pool from the state that `beginMu` gave. */
export function muHash(state: Uint8Array): Hash {
  return {
    update: async (input) => (state = await addon.absorbAsync(state, input)),
    digest: () => addon.finishMu(state, NO_BYTES),
  };
}

/** Gathers chunks into slices, and hashes one slice while the next is read. */
async function readAll(
  reader: Reader,
  hash: Hash,
  signal: AbortSignal | undefined,
): Promise<PlainBuffer> {
  const slice = Buffer.allocUnsafeSlow(SLICE_BYTES);
  let filled = 0;
  let hashing: Promise<unknown> | undefined;

  async function flush(): Promise<void> {
    await hashing;
    const result = hash.update(slice.subarray(0, filled));
    filled = 0;
    hashing = types.isPromise(result) ? result : nextTurn();
    // A failure is reported when the next slice is due, unless the source fails first.
    hashing.catch(() => undefined);
  }

  for (let count = 1; ; count++) {
    const { done, value } = await reader.next();
    throwIfAborted(signal);
    if (done) break;
    const chunk = toBytes(value, 'each chunk of a stream');
    for (let offset = 0, length = lengthOf(chunk); offset < length;) {
      if (lengthOf(chunk) !== length)
        throw new TypeError('the message was detached or resized while it was being read');
      const end = Math.min(length, offset + SLICE_BYTES - filled);
      slice.set(sliceOf(chunk, offset, end), filled);
      filled += end - offset;
      offset = end;
      if (filled === SLICE_BYTES) await flush();
      throwIfAborted(signal);
    }
    if (count % CHUNKS_PER_TURN === 0) await nextTurn();
  }
  await flush();
  await hashing;
  return hash.digest() as PlainBuffer;
}

/** Feeds the chunks to `hash`. On any failure the source is ended. */
export async function hashChunks(
  hash: Hash,
  chunks: Chunks,
  signal: AbortSignal | undefined,
): Promise<PlainBuffer> {
  const reader = open(ArrayBuffer.isView(chunks) ? [copyOf(chunks)] : chunks);
  try {
    throwIfAborted(signal);
    return await abortable(readAll(reader, hash, signal), signal);
  } catch (error) {
    // The first error is the one to report.
    new Promise((resolve) => resolve(reader.cancel())).catch(() => undefined);
    throw error;
  }
}
