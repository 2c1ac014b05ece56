// A message of any length is hashed in slices, so that memory stays constant and the loop turns.
import { lengthOf, type PlainBuffer, sliceOf } from '../common/arguments';
import { throwIfAborted } from './abort';

/** The largest slice: about a millisecond of work. */
export const SLICE_BYTES = 512 * 1024;

/** After `flush` or `digest`, nothing but `close` is called until its promise resolves. */
export interface SlicedHash {
  /** How much more the current slice takes. */
  readonly room: number;
  /** Keeps no reference to the bytes. */
  append(bytes: Uint8Array): void;
  /** Ends a full slice, and resolves when the next may start. */
  flush(): Promise<void>;
  digest(): Promise<PlainBuffer>;
  /** Frees what it holds, however the call went. */
  close?(): void;
}

/** Where a source writes its chunks. */
export class Sink {
  readonly #hash: SlicedHash;
  readonly #signal: AbortSignal | undefined;
  /** Only the next bytes wait for it, so the source reads ahead meanwhile. */
  #flushing: Promise<void> | undefined;

  constructor(hash: SlicedHash, signal: AbortSignal | undefined) {
    this.#hash = hash;
    this.#signal = signal;
  }

  throwIfAborted(): void {
    throwIfAborted(this.#signal);
  }

  /** The chunk may be reused once the promise resolves. */
  async write(chunk: Uint8Array): Promise<void> {
    const length = lengthOf(chunk);
    this.throwIfAborted();
    for (let offset = 0; offset < length;) {
      if (this.#flushing !== undefined) await this.#drain();
      if (lengthOf(chunk) !== length)
        throw new TypeError('the message was detached or resized while it was being read');
      const end = Math.min(length, offset + this.#hash.room);
      this.#hash.append(sliceOf(chunk, offset, end));
      offset = end;
      if (this.#hash.room === 0) (this.#flushing = this.#hash.flush()).catch(() => undefined);
    }
  }

  async end(): Promise<PlainBuffer> {
    await this.#drain();
    return this.#hash.digest();
  }

  async #drain(): Promise<void> {
    await this.#flushing;
    this.#flushing = undefined;
    this.throwIfAborted();
  }
}

/** Where chunks come from. */
export interface Feed {
  run(sink: Sink): Promise<void>;
  /** Ends the source after a failure, even if it never ran. The call waits for the result. */
  cancel?(): Promise<void> | undefined;
}
