// Reads the files that are signed, verified or listed: many at once, under one progress bar.
import { Failure } from '../failure';
import { Progress } from '../terminal/progress';
import { readChunks, readInto } from './input';

/** Bytes are valid only until the first `await`, and a chunk until the next is asked for. */
export type Content = Uint8Array | AsyncIterable<Uint8Array>;

/** Reading so little takes less time than asking another thread to. */
const SMALL_LENGTH = 128 * 1024;
/** Each has a descriptor and buffers. This fills the widest back end's lanes on two threads. */
const MAX_STREAMS = 16;

let smallBuffer: Uint8Array | undefined;

export class Contents {
  readonly #progress: Progress;
  readonly #hashesOnPool: boolean;
  readonly #waiting: (() => void)[] = [];
  #streams = 0;
  #isClosed = false;

  /**
   * A pipe or a device has no size. The thread that does not hash does the reading. For ML-DSA, which
   * `hashesOnPool`, that also keeps the files in step, so that they fill the lanes.
   */
  constructor(label: string, sizes: readonly (number | undefined)[], hashesOnPool = false) {
    this.#hashesOnPool = hashesOnPool;
    const total = sizes.reduce((sum: number, size) => sum + (size ?? Number.NaN), 0);
    this.#progress = new Progress(label, total || undefined);
  }

  async use<Result>(
    path: string,
    size: number | undefined,
    consume: (content: Content) => Promise<Result>,
  ): Promise<Result> {
    const isSmall = size !== undefined && size < SMALL_LENGTH;
    const bytes = isSmall && readInto(path, (smallBuffer ??= new Uint8Array(SMALL_LENGTH)));
    if (bytes) {
      this.#progress.advance(bytes.length);
      return consume(bytes);
    }
    if (++this.#streams > MAX_STREAMS) await new Promise<void>((go) => this.#waiting.push(go));
    try {
      return await consume(this.stream(path));
    } finally {
      this.#streams--;
      this.#waiting.shift()?.();
    }
  }

  async *stream(path: string): AsyncGenerator<Uint8Array> {
    const isTyped = path === '-' && process.stdin.isTTY;
    for await (const chunk of readChunks(path, this.#hashesOnPool)) {
      if (this.#isClosed) throw new Failure('Cancelled', 'the command has ended');
      if (!isTyped) this.#progress.advance(chunk.length);
      yield chunk;
    }
  }

  /** Clears the bar, and ends the reading that a failure left behind. */
  close(): void {
    this.#isClosed = true;
    this.#progress.end();
  }
}
