// The file that is being verified, which is read again to explain a refusal.
import { nameOf } from '../../common/files';
import { type Content, Contents } from './contents';
import { sizeOf } from './input';

/** The most that is held in memory to explain a refusal. */
export const MAX_HELD_MIB = 16;

export class Message {
  readonly name: string;
  readonly #path: string;
  /** Undefined for a pipe or a device, which can be read only once. */
  readonly #size: number | undefined;
  /** What such an input held, once it has been read. */
  #copy: Uint8Array[] | 'too large' | undefined;

  /** With `bytes`, the file itself is never read. */
  constructor(path: string, bytes?: Uint8Array) {
    this.name = nameOf(path);
    this.#path = path;
    this.#size = bytes ? bytes.length : sizeOf(path);
    this.#copy = bytes && [bytes];
  }

  get canBeReadAgain(): boolean {
    return this.#copy !== 'too large';
  }

  /** The first reading, beside that of other files. */
  use<Result>(contents: Contents, consume: (content: Content) => Promise<Result>): Promise<Result> {
    return this.#size !== undefined && this.#copy === undefined
      ? contents.use(this.#path, this.#size, consume)
      : consume(this.#chunks(contents));
  }

  /** A chunk is valid only until the next is asked for. */
  async *read(label: string): AsyncGenerator<Uint8Array> {
    const contents = new Contents(label, [this.#size]);
    try {
      yield* this.#chunks(contents);
    } finally {
      contents.close();
    }
  }

  async *#chunks(contents: Contents): AsyncGenerator<Uint8Array> {
    if (Array.isArray(this.#copy)) return yield* this.#copy;
    if (this.#size !== undefined) return yield* contents.stream(this.#path);
    const copy: Buffer[] = [];
    let length = 0;
    this.#copy = 'too large';
    for await (const chunk of contents.stream(this.#path)) {
      length += chunk.length;
      if (length <= MAX_HELD_MIB * 2 ** 20) copy.push(Buffer.from(chunk));
      yield chunk;
    }
    if (length <= MAX_HELD_MIB * 2 ** 20) this.#copy = copy;
  }

  /** Undefined if it is over the limit. */
  async whole(maxMib = MAX_HELD_MIB): Promise<Buffer | undefined> {
    const limit = maxMib * 2 ** 20;
    if (!this.canBeReadAgain || (this.#size ?? 0) > limit) return undefined;
    const parts: Buffer[] = [];
    let length = 0;
    for await (const chunk of this.read('Reading')) {
      length += chunk.length;
      if (length > limit) return undefined;
      parts.push(Buffer.from(chunk));
    }
    return Buffer.concat(parts);
  }
}
