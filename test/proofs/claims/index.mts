// What is proved: the contract of each kernel in backend.h.
import type { Machine } from '../machine.mts';
import { ARITHMETIC } from './arithmetic.mts';
import { ELEMENTWISE } from './elementwise.mts';
import { KECCAK } from './keccak.mts';
import { SAMPLING } from './sampling.mts';

/** Each throws unless it holds. */
const BY_KERNEL = { ...KECCAK, ...ARITHMETIC, ...ELEMENTWISE, ...SAMPLING };
export type Kernel = keyof typeof BY_KERNEL;
export const CLAIMS: Readonly<Record<Kernel, (machine: Machine) => void | Promise<void>>> =
  BY_KERNEL;
