// Consistent ML-DSA-44 keys for which ct0 meets its bound, as about one attempt in 10^11 does.
//
// With external mu, the first attempt's c depends on rho and K alone. One coefficient of ct0 is then
// a signed sum of 39 coefficients of t0, which are nearly linear in s1 modulo 2^13. A
// generalised birthday search finds a sparse s1 that brings the sum close, and s2 does the rest.
import type { Input } from '../../dist/conformance/index.js';
import { sign } from '../model/interfaces.mts';
import { D, N, Q } from '../model/parameters.mts';
import type { Parameters } from '../model/parameters.mts';
import { centre, each, inverseNtt, norm, times } from '../model/ring.mts';
import { completeKey } from '../model/scheme.mts';
import type { KeyPair } from '../model/scheme.mts';
import { nearMiss } from './goals.mts';

/** s1 as a sum of terms. Term t adds +1 (t even) or -1 to coefficient t >> 1. */
export type Terms = number[];

const signOf = (term: number): number => (term & 1 ? -1 : 1);

/** Values modulo 2^13 are held in the top bits of 16, where they wrap by themselves. */
const SHIFT = 16 - D;

/** Sums of terms, found by the top three bits of what they add to six taps. */
class Table {
  readonly #buckets = times(8 ** 6, (): number[] => []);
  readonly #firstTap: number;

  constructor(firstTap: number) {
    this.#firstTap = firstTap;
  }

  #bucket(effect: Int16Array, factor: number, offset: number): number[] {
    let key = 0;
    for (let i = 0; i < 6; i++)
      key = (key << 3) | (((offset + factor * effect[this.#firstTap + i]!) >> 13) & 7);
    return this.#buckets[key]!;
  }

  add(effect: Int16Array, packed: number): void {
    this.#bucket(effect, 1, 0).push(packed);
  }

  /** The entries that, added to `effect`, bring each of the six taps to within 1024 of `goal`. */
  completing(effect: Int16Array, goal: number): number[] {
    return this.#bucket(effect, -1, goal << SHIFT);
  }
}

export const canReachCt0Bound = (p: Parameters): boolean =>
  p.standard && p.tau * 2 ** (D - 1) >= p.gamma2;

export class LargeCt0 {
  readonly name = 'large ct0';
  readonly input: Input;
  readonly #p: Parameters;
  readonly #blank: KeyPair;
  /** ct0[0][0] is the sum of `sign` times t0[0][`at`]. */
  readonly #taps: { at: number; sign: number }[];

  constructor(p: Parameters, pair: KeyPair) {
    this.#p = p;
    this.#blank = completeKey(p, {
      ...pair,
      s1: each(pair.s1, () => 0),
      s2: each(pair.s2, () => 0),
    });
    for (let byte = 0; ; byte++) {
      this.input = { interface: 'externalMu', mu: Buffer.alloc(64, byte) };
      const { c, sizes } = sign(p, this.#blank, this.input).attempts[0]!;
      // No s1 and s2 can make this attempt fail on z or r0.
      if (sizes.z >= p.gamma1 - 2 * p.beta || sizes.r0 >= p.gamma2 - 2 * p.beta) continue;
      this.#taps = [...c.poly.entries()]
        .filter(([, x]) => x !== 0)
        .map(([i, x]) => ({ at: (N - i) % N, sign: i === 0 ? x : -x }));
      return;
    }
  }

  /** The key whose first attempt has `target` in ct0, if the trace confirms that. */
  keyFor(terms: Terms, target: number): KeyPair | undefined {
    const p = this.#p;
    const [s1, s2] = [each(this.#blank.s1, () => 0), each(this.#blank.s2, () => 0)];
    for (const term of terms)
      s1[Math.floor(term / 2 / N)]![(term >> 1) % N]! += Math.sign(target) * signOf(term);
    if (norm(s1) > p.eta) return undefined;
    const t0 = completeKey(p, { ...this.#blank, s1, s2 }).t0[0]!;
    let missing = this.#taps.reduce((rest, tap) => rest - tap.sign * t0[tap.at]!, target);
    for (const tap of this.#taps) {
      const step = Math.max(-p.eta, Math.min(p.eta, missing));
      s2[0]![tap.at] = tap.sign * step;
      missing -= step;
    }
    const pair = completeKey(p, { ...this.#blank, s1, s2 });
    const first = sign(p, pair, this.input).attempts[0]!;
    const isAsMeant =
      Math.abs(target) < p.gamma2 ? first.failed.length === 0 : nearMiss([first], 'ct0', p.gamma2);
    return isAsMeant && first.ct0[0]![0] === target && first.sizes.ct0 === Math.abs(target)
      ? pair
      : undefined;
  }

  holds(terms: Terms): boolean {
    const { gamma2 } = this.#p;
    return [gamma2 - 1, gamma2, -gamma2].every((target) => this.keyFor(terms, target));
  }

  /** What each term adds to each tap. */
  #effects(): Int16Array[] {
    return this.#blank.a[0]!.flatMap(({ poly }) => {
      const a = inverseNtt(poly);
      return times(2 * N, (term) =>
        Int16Array.from(this.#taps, (tap) => {
          const from = tap.at - (term >> 1);
          const coefficient = from < 0 ? -a[from + N]! : a[from]!;
          return centre(tap.sign * signOf(term) * coefficient, Q) << SHIFT;
        }),
      );
    });
  }

  /** Yields sums of eight terms that come within s2's reach of gamma2. */
  *candidates(): Generator<Terms> {
    const { tau, gamma2, beta } = this.#p;
    const effects = this.#effects();
    const count = effects.length;
    // Up to four terms are packed in one number, as its digits in base `count`.
    const unpack = (packed: number, length: number): Terms =>
      times(length, (i) => Math.floor(packed / count ** i) % count);
    function effectOf(packed: number, length: number, into: Int16Array): Int16Array {
      into.fill(0);
      for (let rest = packed, n = 0; n < length; n++, rest = Math.floor(rest / count)) {
        const effect = effects[rest - count * Math.floor(rest / count)]!;
        for (let i = 0; i < tau; i++) into[i]! += effect[i]!;
      }
      return into;
    }
    const [left, right] = [new Int16Array(tau), new Int16Array(tau)];

    const pairs = new Table(0);
    for (let y = 0; y < count; y++)
      for (let x = 0; x < y; x++) pairs.add(effectOf(x + count * y, 2, left), x + count * y);
    function* quads(goal: number, firstPairs: number): Generator<number> {
      for (let pair = 0; pair < firstPairs; pair++) {
        for (const other of pairs.completing(effectOf(pair, 2, left), goal))
          yield pair + count ** 2 * other;
      }
    }

    // One half leaves taps 0 to 5 alone and the other makes them large. Joined, so are 6 to 11.
    const halves = new Table(6);
    for (const quad of quads(0, 2 ** 17)) halves.add(effectOf(quad, 4, right), quad);
    for (const quad of quads(3000, count ** 2)) {
      for (const half of halves.completing(effectOf(quad, 4, right), 3200)) {
        effectOf(half, 4, left);
        let sum = 0;
        for (let i = 0; i < tau; i++) sum += ((left[i]! + right[i]!) << 16) >> (16 + SHIFT);
        if (Math.abs(sum - gamma2) <= beta) yield [...unpack(quad, 4), ...unpack(half, 4)];
      }
    }
  }
}
