// The hash of a message of any length, in constant memory, while the event loop turns.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { types } from 'node:util';
import {
  copyOf,
  isBytes,
  lengthOf,
  NO_BYTES,
  sliceOf,
  toBytes,
  toMessage,
  type PlainBuffer,
} from '../common/arguments';
import { openReader, type Reader, toStream } from '../common/streams';
import { addon } from '../addon/native';
import type { Settings } from '../common/options';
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
  const reader = openReader(ArrayBuffer.isView(chunks) ? [copyOf(chunks)] : chunks);
  try {
    throwIfAborted(signal);
    return await abortable(readAll(reader, hash, signal), signal);
  } catch (error) {
    // The first error is the one to report.
    new Promise((resolve) => resolve(reader.cancel())).catch(() => undefined);
    throw error;
  } finally {
    reader.release();
  }
}
