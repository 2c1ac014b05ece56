// The hash of a long message, a stream or a file.
import {
  copyOf,
  isBytes,
  lengthOf,
  NO_BYTES,
  toBytes,
  toMessage,
  type PlainBuffer,
} from '../common/arguments';
import { openReader, type Stream, toStream } from '../common/streams';
import { addon } from '../addon/native';
import type { Settings } from '../common/options';
import { abortable, throwIfAborted } from './abort';
import { fileFeed, FileMessage } from './file';
import { type Feed, Sink, SLICE_BYTES, type SlicedHash } from './slices';

/** A stream that yields without waiting must still let timers and I/O run. */
const CHUNKS_PER_TURN = 1024;

/** Bytes that the caller has promised to leave alone, so that they need no copy. */
export class BorrowedBytes {
  readonly bytes: Uint8Array;

  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
  }
}

export type Chunks = Uint8Array | BorrowedBytes | FileMessage | Stream;

export function fitsOneJob(chunks: Chunks): chunks is Uint8Array {
  return ArrayBuffer.isView(chunks) && lengthOf(chunks) <= SLICE_BYTES;
}

/**
 * A stream and a signal are the caller's objects, and their getters may detach another argument,
 * which would then pass for empty. So they are read first, and the options are checked again.
 */
export function readSource(value: unknown, { context, rnd, signal }: Settings): Chunks {
  const isWhole = typeof value === 'string' || isBytes(value);
  const source = isWhole
    ? toMessage(value, 'the message')
    : value instanceof FileMessage
      ? value
      : toStream(value);
  if (fitsOneJob(source)) throwIfAborted(signal);
  if (context !== NO_BYTES) toBytes(context, 'context');
  if (rnd !== undefined) toBytes(rnd, 'random');
  return isWhole ? toBytes(source, 'the message') : source;
}

/** The stream is taken at once, so that no byte is missed. */
function streamFeed(stream: Stream): Feed {
  const reader = openReader(stream);
  return {
    async run(sink) {
      for (let count = 1; ; count++) {
        sink.throwIfAborted();
        const { done, value } = await reader.next();
        if (done) return reader.release();
        await sink.write(toBytes(value, 'each chunk of a stream'));
        if (count % CHUNKS_PER_TURN === 0) await addon.nextTurn();
      }
    },
    cancel() {
      // The first error is the one to report, and a source that has stalled may never answer.
      new Promise((resolve) => resolve(reader.cancel())).catch(() => undefined);
      reader.release();
      return undefined;
    },
  };
}

const bytesFeed = (bytes: Uint8Array): Feed => ({ run: (sink) => sink.write(bytes) });

function feedOf(chunks: Chunks): Feed {
  if (ArrayBuffer.isView(chunks)) return bytesFeed(copyOf(chunks));
  if (chunks instanceof BorrowedBytes) return bytesFeed(chunks.bytes);
  return chunks instanceof FileMessage ? fileFeed(chunks) : streamFeed(chunks);
}

/** Feeds the chunks to `hash`. On any failure the source is ended. */
export async function hashChunks(
  hash: SlicedHash,
  chunks: Chunks,
  signal: AbortSignal | undefined,
): Promise<PlainBuffer> {
  const feed = feedOf(chunks);
  const sink = new Sink(hash, signal);
  try {
    throwIfAborted(signal);
    return await abortable(
      feed.run(sink).then(() => sink.end()),
      signal,
    );
  } catch (error) {
    await feed.cancel?.();
    throw error;
  } finally {
    hash.close?.();
  }
}
