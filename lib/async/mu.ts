// mu of a long message, a slice at a time, through the queue.
import { NO_BYTES, type PlainBuffer } from '../common/arguments';
import { addon } from '../addon/native';
import { addSlice, type Caller } from './queue';
import { absorbRequest } from './requests';
import type { SlicedHash } from './stream';

export class MuHash implements SlicedHash, Caller<Uint8Array> {
  /** None while the queue has a slice, or once that has failed. */
  #state: Uint8Array | undefined;
  #failure: { error: unknown } | undefined;
  /** The call that waits for the state. */
  #next: Caller<Uint8Array> | undefined;

  /** Starts from what `beginMu` gave. */
  constructor(state: Uint8Array) {
    this.#state = state;
  }

  update(slice: Uint8Array): Promise<void> {
    return this.#withState((state) => addSlice(absorbRequest(state, slice), this));
  }

  digest(): Promise<PlainBuffer> {
    return this.#withState((state) => addon.finishMu(state, NO_BYTES));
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
