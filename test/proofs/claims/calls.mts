// Finding a back end's kernels, and calling them on buffers of exactly the promised size.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../../../scripts/tools.mts';
import { type Bits, concat, knownNumber, slice, widthOf } from '../bits.mts';
import type { Range } from '../forms.mts';
import type { Machine } from '../machine.mts';

export const N = 256;
export const below = (bound: bigint): Range => [1n - bound, bound - 1n];

const HEADER = readFileSync(join(ROOT, 'native/backends/backend.h'), 'utf8');

/** Every kernel in backend.h, in its order. */
export const KERNELS: readonly string[] = HEADER.match(/(?<=\(\*)\w+(?=\)\s*\()/g) ?? [];

/** The function that the back end's table has for a kernel. */
export function kernel(machine: Machine, name: string): string {
  const table = machine.memory.load(machine.call('@first_kernel', []), 8 * KERNELS.length);
  return machine.symbolAt(slice(table, 64 * KERNELS.indexOf(name), 64));
}

export const laneCount = (machine: Machine): number =>
  knownNumber(machine.call('@lanes', []), 'the number of lanes');

export function input(machine: Machine, values: readonly Bits[], align = 64): Bits {
  const contents = concat(values);
  const size = widthOf(contents) / 8;
  return machine.memory.allocate({ name: 'the input', size, align, contents, readOnly: true });
}

export interface Output {
  readonly address: Bits;
  /** Gives what it holds, and frees it. */
  take(): Bits;
}

export function output(machine: Machine, size = 4 * N, align = 64, contents?: Bits): Output {
  const address = machine.memory.allocate({ name: 'the output', size, align, contents });
  return {
    address,
    take() {
      const written = machine.memory.load(address, size);
      machine.memory.free(address);
      return written;
    },
  };
}

/** Calls a function with a fresh output and `operands`, and gives what it wrote. */
export function run(
  machine: Machine,
  name: string,
  operands: Bits[],
  size = 4 * N,
  align = 64,
): Bits {
  const out = output(machine, size, align);
  machine.call(name, [out.address, ...operands]);
  for (const address of operands) machine.memory.free(address);
  return out.take();
}
