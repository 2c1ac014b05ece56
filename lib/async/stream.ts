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
import { type Stream, toStream } from '../common/streams';
import type { Settings } from '../common/options';
import { abortable, throwIfAborted } from './abort';
import { fileFeed, FileMessage } from './file';
import { bytesFeed, type Feed, SLICE_BYTES, streamFeed } from './slices';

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

/** Each method is called when the promise of the one before has resolved. */
export interface SlicedHash {
  /** Resolves when the slice may be reused, which may be before it is hashed. */
  update(slice: Uint8Array): Promise<void>;
  digest(): Promise<PlainBuffer>;
}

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
  async function update(slice: Uint8Array): Promise<void> {
    throwIfAborted(signal);
    if (slice.length > 0) await hash.update(slice);
    throwIfAborted(signal);
  }
  try {
    throwIfAborted(signal);
    const digest = feed.run(update).then(() => hash.digest());
    return await abortable(digest, signal);
  } catch (error) {
    await feed.cancel();
    throw error;
  }
}
