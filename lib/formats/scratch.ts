import { addon } from '../addon/native';
import { lengthOf, toMessage } from '../common/arguments';

/** Owns the temporary copies of a secret, so that one exit wipes them all. */
export class Scratch {
  readonly #wipers: (() => void)[] = [];

  /** Zeroed memory outside Node's shared pool, and outside the heap that the collector moves. */
  alloc(length: number): Uint8Array {
    return this.keep(new Uint8Array(new ArrayBuffer(length)));
  }

  copy(bytes: Uint8Array): Uint8Array {
    const copy = this.alloc(lengthOf(bytes));
    copy.set(bytes);
    return copy;
  }

  /** A caller's string as UTF-8, or a copy of its bytes. Anything else is a TypeError. */
  copyArgument(value: unknown, name: string): Uint8Array {
    return typeof value === 'string' ? this.utf8(value) : this.copy(toMessage(value, name));
  }

  utf8(text: string): Uint8Array {
    const bytes = this.alloc(Buffer.byteLength(text));
    Buffer.from(bytes.buffer).write(text);
    return bytes;
  }

  keep<Kept extends Uint8Array>(bytes: Kept): Kept {
    this.defer(() => bytes.fill(0));
    return bytes;
  }

  /** For a secret that is not bytes, such as a key object. */
  defer(wiper: () => void): void {
    this.#wipers.push(wiper);
  }

  wipe(): void {
    for (const wiper of this.#wipers.splice(0)) wiper();
    // Each copy has passed through the registers. The command's help runs without the addon.
    addon?.wipeTraces();
  }
}

export function withScratch<Result>(work: (scratch: Scratch) => Result): Result {
  const scratch = new Scratch();
  try {
    return work(scratch);
  } finally {
    scratch.wipe();
  }
}
