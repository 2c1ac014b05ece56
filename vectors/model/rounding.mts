// Section 7.4. Every r is in [0, q).
import { D, Q } from './parameters.mts';
import { centre, mod } from './ring.mts';

/** Algorithm 35. */
export function power2Round(r: number): [r1: number, r0: number] {
  const r0 = centre(r, 2 ** D);
  return [(r - r0) / 2 ** D, r0];
}

/** Algorithms 36 and 37. */
export function highBits(r: number, gamma2: number): number {
  const rounded = r - centre(r, 2 * gamma2);
  return rounded === Q - 1 ? 0 : rounded / (2 * gamma2);
}

/** Algorithms 36 and 38. */
export function lowBits(r: number, gamma2: number): number {
  const r0 = centre(r, 2 * gamma2);
  return r - r0 === Q - 1 ? r0 - 1 : r0;
}

/** Algorithm 39. */
export function makeHint(z: number, r: number, gamma2: number): number {
  return highBits(r, gamma2) === highBits(mod(r + z), gamma2) ? 0 : 1;
}

/** Algorithm 40. */
export function useHint(hint: number, r: number, gamma2: number): number {
  const m = (Q - 1) / (2 * gamma2);
  const r1 = highBits(r, gamma2);
  if (hint === 0) return r1;
  return lowBits(r, gamma2) > 0 ? (r1 + 1) % m : (r1 - 1 + m) % m;
}
