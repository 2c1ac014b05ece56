// mu of a long message, a slice at a time, through the queue.
import { lengthOf, NO_BYTES, type PlainBuffer } from '../common/arguments';
import { addon } from '../addon/native';
import { addSlice, type Caller, slicesShareLanes } from './queue';
import { absorbRequest } from './requests';
import { SLICE_BYTES, type SlicedHash } from './slices';

/** Slices that share a job are smaller, so that they stay in the cache and take little memory. */
const SHARED_SLICE_BYTES = 128 * 1024;

/** A call on a stream that never ends is collected without having settled. */
const abandoned = new FinalizationRegistry((slicer: number) => addon.closeSlicer(slicer));

export class MuHash implements SlicedHash, Caller<Uint8Array> {
  #slicer: number | undefined;
  #filled = 0;
  /** It is not known at first whether other messages come. */
  #sliceBytes = SHARED_SLICE_BYTES;
  /** None while the queue has a slice, or once that has failed. */
  #state: Uint8Array | undefined;
  #failure: { error: unknown } | undefined;
  /** The call that waits for the state. */
  #next: Caller<Uint8Array> | undefined;

  /** Starts from what `beginMu` gave. */
  constructor(state: Uint8Array) {
    this.#state = state;
  }

  get room(): number {
    return this.#sliceBytes - this.#filled;
  }

  append(bytes: Uint8Array): void {
    // A message that comes in one small chunk needs no more memory than that.
    const capacity = this.#slicer === undefined ? 0 : this.#sliceBytes;
    if (this.#slicer === undefined)
      abandoned.register(this, (this.#slicer = addon.openSlicer()), this);
    addon.appendToSlice(this.#slicer, bytes, capacity);
    this.#filled += lengthOf(bytes);
  }

  async flush(): Promise<void> {
    await this.#withState((state) =>
      addSlice(absorbRequest(this.#slicer!, state, this.#filled), this),
    );
    this.#filled = 0;
    this.#sliceBytes = slicesShareLanes() ? SHARED_SLICE_BYTES : SLICE_BYTES;
  }

  async digest(): Promise<PlainBuffer> {
    if (this.#filled > 0) await this.flush();
    return this.#withState((state) => addon.finishMu(state, NO_BYTES));
  }

  close(): void {
    if (this.#slicer === undefined) return;
    abandoned.unregister(this);
    addon.closeSlicer(this.#slicer);
    this.#next?.reject(new Error('the call has ended'));
    this.#slicer = this.#next = undefined;
  }

  /** The next slice is queued at once, so that messages which shared a job share the next too. */
  resolve(state: Uint8Array): void {
    if (this.#next === undefined) this.#state = state;
    else this.#next.resolve(state, 0);
    this.#next = undefined;
  }

  reject(error: unknown): void {
    this.#failure = { error };
    this.#next?.reject(error);
  }

  #withState<Result>(use: (state: Uint8Array) => Result): Promise<Result> {
    return new Promise((resolve, reject) => {
      const state = this.#state;
      this.#state = undefined;
      if (this.#failure !== undefined) reject(this.#failure.error);
      else if (state !== undefined) resolve(use(state));
      else this.#next = { resolve: (next) => resolve(use(next)), reject };
    });
  }
}
