// The file that is being verified, which is read again to explain a refusal.
import { statSync } from 'node:fs';
import { nameOf } from '../../common/files';
import { isStdin, readMessage } from './input';

/** The most that is held in memory to explain a refusal. */
export const MAX_HELD_MIB = 16;

export class Message {
  readonly name: string;
  readonly #path: string;
  /** Undefined for a pipe or a device, which can be read only once. */
  readonly #size: number | undefined;
  /** What such an input held, once it has been read. */
  #copy: Buffer[] | 'too large' | undefined;

  constructor(path: string) {
    this.name = nameOf(path);
    this.#path = path;
    const stats = isStdin(path) ? undefined : statSync(path, { throwIfNoEntry: false });
    this.#size = stats?.isFile() ? stats.size : undefined;
  }

  get canBeReadAgain(): boolean {
    return this.#copy !== 'too large';
  }

  /** A chunk is valid only until the next is asked for. */
  async *read(label: string): AsyncGenerator<Uint8Array> {
    if (Array.isArray(this.#copy)) return yield* this.#copy;
    if (this.#size !== undefined) return yield* readMessage(this.#path, label);
    const copy: Buffer[] = [];
    let length = 0;
    this.#copy = 'too large';
    for await (const chunk of readMessage(this.#path, label)) {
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
