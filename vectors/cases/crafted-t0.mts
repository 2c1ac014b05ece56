// Private keys whose t0 is chosen, and does not belong to s1 and s2. Neither mu nor c depends on
// t0, so it can steer ct0 and the hints at will.
import { skEncode } from '../model/encoding.mts';
import { N } from '../model/parameters.mts';
import type { Parameters } from '../model/parameters.mts';
import { each } from '../model/ring.mts';
import type { Poly, Vector } from '../model/ring.mts';
import type { Attempt, KeyPair } from '../model/scheme.mts';

export function withT0(p: Parameters, pair: KeyPair, t0: Vector): KeyPair {
  return { ...pair, t0, sk: skEncode(p, { ...pair, t0 }) };
}

/** Sets tau coefficients of t0 so that the first coefficient of the last polynomial of c t0 is `target`. */
export function aimCt0(p: Parameters, pair: KeyPair, c: Poly, target: number): KeyPair {
  const t0 = each(pair.t0, (x) => x);
  let [remaining, terms] = [target, p.tau];
  for (const [i, sign] of c.entries()) {
    if (sign === 0) continue;
    const share = Math.round(remaining / terms--);
    // X^i X^(N - i) = -1.
    t0.at(-1)![(N - i) % N] = (i === 0 ? sign : -sign) * share;
    remaining -= share;
  }
  return withT0(p, pair, t0);
}

/** With every |t0| this large, nearly all attempts have too many hints. */
const LARGE_T0 = { 'ML-DSA-44': 3700, 'ML-DSA-65': 4095, 'ML-DSA-87': 3850 };

export function withLargeT0(p: Parameters, pair: KeyPair): KeyPair {
  return withT0(
    p,
    pair,
    each(pair.t0, (x) => (x < 0 ? -1 : 1) * LARGE_T0[p.set]),
  );
}

/** Below 814, the least bound on the loop that FIPS 204 allows. */
export const HUNDREDS_OF_ATTEMPTS = {
  name: 'hundreds of attempts',
  holds: (attempts: Attempt[]): boolean => attempts.length > 256 && attempts.length < 400,
};
