// A job's inputs, copied end to end while it waits for its turn.
import { lengthOf, NO_BYTES } from '../common/arguments';

// Large buffers are reused: new ones would cost a page fault for every signature, and set off full
// collections. They are held weakly, so an idle process gives them back.
const REUSED_FROM_BYTES = 16 * 1024;
const MAX_SPARES = 32;
let weakSpares: WeakRef<Uint8Array[]> | undefined;

function spares(): Uint8Array[] {
  let list = weakSpares?.deref();
  if (list === undefined) weakSpares = new WeakRef((list = []));
  return list;
}

function allocate(length: number): Uint8Array {
  const list = length < REUSED_FROM_BYTES ? [] : spares();
  const index = list.findLastIndex((spare) => spare.length >= length && spare.length <= 2 * length);
  return (index < 0 ? undefined : list.splice(index, 1)[0]) ?? Buffer.allocUnsafeSlow(length);
}

function recycle(buffer: Uint8Array): void {
  if (buffer.length >= REUSED_FROM_BYTES && spares().push(buffer) > MAX_SPARES) spares().shift();
}

export class Packed {
  readonly lengths: Uint32Array;
  readonly #buffer: Uint8Array;
  readonly #length: number;

  constructor(parts: readonly Uint8Array[]) {
    this.lengths = new Uint32Array(parts.length);
    let total = 0;
    for (let i = 0; i < parts.length; i++)
      total += this.lengths[i] = lengthOf(parts[i] as Uint8Array);
    this.#length = total;
    this.#buffer = allocate(total);
    for (let i = 0, offset = 0; i < parts.length; i++) {
      // set() throws for a part that a later item's getter has detached.
      if (parts[i] !== NO_BYTES) this.#buffer.set(parts[i] as Uint8Array, offset);
      offset += this.lengths[i] as number;
    }
  }

  /** Lends the bytes for one synchronous call, and is then spent. */
  consume<T>(use: (bytes: Uint8Array) => T): T {
    try {
      return use(this.#buffer.subarray(0, this.#length));
    } finally {
      recycle(this.#buffer);
    }
  }
}
