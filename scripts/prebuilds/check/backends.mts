import { readFileSync } from 'node:fs';

/** The fastest first. */
const BACKENDS = ['avx512', 'avx2', 'neon', 'portable'];

/** The only one that may go untested: many CPUs lack it, and qemu does too. */
export const RARE_BACKEND = 'avx512';

/** The back ends that a binary holds, whether or not a CPU at hand can run them. */
export function backendsIn(binary: string): string[] {
  const bytes = readFileSync(binary);
  // Each back end's table points to its name.
  return BACKENDS.filter((name) => bytes.includes(`${name}\0`));
}
