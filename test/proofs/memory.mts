// Memory as separate blocks, 2^32 apart. Every access must stay inside one, and be aligned.
import {
  type Bits,
  concat,
  lanes,
  literal,
  slice,
  tabulate,
  unknown,
  unsigned,
  widthOf,
  zeros,
} from './bits.mts';
import { type Form, add, constant, isConstant, rangeOf } from './forms.mts';

export interface Block {
  readonly name: string;
  readonly size: number;
  readonly align: number;
  readonly contents?: Bits;
  readonly readOnly?: boolean;
  /** Gives each byte in place of `contents`. Only then may an address depend on the input. */
  readonly byteAt?: (offset: Form) => Bits;
}

/** For each byte of a block, the store that wrote it last. */
type Writes = ({ readonly start: number; readonly value: Bits } | undefined)[];

function record(writes: Writes, start: number, value: Bits): void {
  const write = { start, value };
  for (let i = widthOf(value) / 8 - 1; i >= 0; i--) writes[start + i] = write;
}

export class Memory {
  readonly #blocks = new Map<bigint, { block: Block; writes: Writes }>();
  #count = 0n;

  /** Gives the block's address. */
  allocate(block: Block): Bits {
    const writes: Writes = new Array(block.size);
    // Short parts are quick to read from.
    const width = block.size % 4 === 0 ? 4 : 1;
    for (const [i, part] of lanes(block.contents ?? [], 8 * width).entries()) {
      record(writes, i * width, part);
    }
    this.#blocks.set(++this.#count, { block, writes });
    return literal(this.#count << 32n, 64);
  }

  free(address: Bits): void {
    this.#blocks.delete(unsigned(address).constant >> 32n);
  }

  #locate(address: Bits, size: number, align: number): [Block, Writes, Form] {
    const form = unsigned(address);
    // An address a little before a block counts as that block's, for the message.
    const index = (rangeOf(form)[0] + (1n << 31n)) >> 32n;
    const found = this.#blocks.get(index);
    if (found === undefined) throw new Error('an address is outside every live block');
    const { block, writes } = found;
    const offset = add(form, constant(-index << 32n));
    const [first, last] = rangeOf(offset);
    if (first < 0 || Number(last) + size > block.size) {
      throw new Error(
        `an access to bytes ${first} to ${Number(last) + size - 1} leaves ${block.name}`,
      );
    }
    if (align > (isConstant(offset) ? block.align : 1) || Number(first) % align !== 0) {
      throw new Error(`an access to ${block.name} may not be aligned to ${align} bytes`);
    }
    if (!isConstant(offset) && block.byteAt === undefined) {
      throw new Error(`no rule covers an address in ${block.name} that depends on the input`);
    }
    return [block, writes, offset];
  }

  load(address: Bits, size: number, align = 1): Bits {
    const [{ name, byteAt }, writes, offset] = this.#locate(address, size, align);
    if (byteAt !== undefined)
      return concat(tabulate(size, (i) => byteAt(add(offset, constant(i)))));
    const parts = [];
    for (let at = Number(offset.constant), end = at + size; at < end;) {
      const [write, first] = [writes[at], at];
      while (at < end && writes[at] === write) at++;
      const width = 8 * (at - first);
      if (write === undefined) parts.push(unknown(`unwritten bytes of ${name}`, width));
      else parts.push(slice(write.value, 8 * (first - write.start), width));
    }
    return concat(parts);
  }

  store(address: Bits, value: Bits, align = 1): void {
    const stored = concat([value, zeros(-widthOf(value) & 7)]);
    const [block, writes, offset] = this.#locate(address, widthOf(stored) / 8, align);
    if (block.readOnly || block.byteAt) throw new Error(`${block.name} is written to`);
    record(writes, Number(offset.constant), stored);
  }
}
