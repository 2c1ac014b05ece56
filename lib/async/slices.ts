// A message of any length is hashed in slices, so that memory stays constant and the loop turns.
import { addon } from '../addon/native';
import { lengthOf, sliceOf, toBytes } from '../common/arguments';
import { openReader, type Stream } from '../common/streams';

/** About a millisecond of work. */
export const SLICE_BYTES = 512 * 1024;

/** A stream that yields without waiting must still let timers and I/O run. */
const CHUNKS_PER_TURN = 1024;

/**
 * Takes the next slice, which may be reused once the promise resolves. It rejects if the call is
 * over.
 */
export type Update = (slice: Uint8Array) => Promise<void>;

/** Where slices come from. */
export interface Feed {
  run(update: Update): Promise<void>;
  /** Ends the source after a failure, even if it never ran. The call waits for the result. */
  cancel(): Promise<void> | undefined;
}

function checkLength(bytes: Uint8Array, length: number): void {
  if (lengthOf(bytes) !== length)
    throw new TypeError('the message was detached or resized while it was being read');
}

/** Reads the bytes where they lie. */
export function bytesFeed(bytes: Uint8Array): Feed {
  const length = lengthOf(bytes);
  return {
    async run(update) {
      for (let offset = 0; offset < length; offset += SLICE_BYTES) {
        await update(sliceOf(bytes, offset, Math.min(length, offset + SLICE_BYTES)));
        checkLength(bytes, length);
      }
    },
    cancel: () => undefined,
  };
}

/** Room for `length` bytes that starts with what `slice` holds. A short stream needs little. */
function grown(slice: Uint8Array, length: number): Uint8Array {
  if (length <= slice.length) return slice;
  const larger = Buffer.allocUnsafeSlow(
    slice.length === 0 ? length : Math.min(SLICE_BYTES, 8 * length),
  );
  larger.set(slice);
  return larger;
}

/** Gathers chunks into slices. The stream is taken at once, so that no byte is missed. */
export function streamFeed(stream: Stream): Feed {
  const reader = openReader(stream);
  let isCancelled = false;

  async function run(update: Update): Promise<void> {
    let [slice, filled]: [Uint8Array, number] = [new Uint8Array(), 0];
    for (let count = 1; ; count++) {
      if (isCancelled) return;
      const { done, value } = await reader.next();
      if (done) break;
      const chunk = toBytes(value, 'each chunk of a stream');
      for (let offset = 0, length = lengthOf(chunk); offset < length;) {
        const end = Math.min(length, offset + SLICE_BYTES - filled);
        slice = grown(slice, filled + end - offset);
        slice.set(sliceOf(chunk, offset, end), filled);
        filled += end - offset;
        offset = end;
        if (filled < SLICE_BYTES) break;
        await update(slice);
        filled = 0;
        if (offset < length) checkLength(chunk, length);
      }
      if (count % CHUNKS_PER_TURN === 0) await addon.nextTurn();
    }
    reader.release();
    await update(slice.subarray(0, filled));
  }

  return {
    run,
    cancel() {
      isCancelled = true;
      // The first error is the one to report, and a source that has stalled may never answer.
      new Promise((resolve) => resolve(reader.cancel())).catch(() => undefined);
      reader.release();
      return undefined;
    },
  };
}
