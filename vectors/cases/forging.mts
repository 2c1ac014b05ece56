// Signatures under a public key with t1 = 0. There w'approx = Az does not depend on c, so any z and
// any hints can be given a commitment that matches. A case made this way breaks one rule and no
// other: a verifier that lacks that rule accepts it.
import assert from 'node:assert/strict';
import type { Input, Keys } from '../../dist/conformance/index.js';
import { hintsOffset, pkEncode, sigEncode } from '../model/encoding.mts';
import { muOf } from '../model/interfaces.mts';
import { N, Q } from '../model/parameters.mts';
import { centre, each, inverseNtt, mod, power, times } from '../model/ring.mts';
import type { Vector } from '../model/ring.mts';
import { hash } from '../model/sampling.mts';
import { recommit } from '../model/scheme.mts';
import type { Verification } from '../model/scheme.mts';
import { MESSAGE, pure } from './workshop.mts';
import type { Workshop } from './workshop.mts';

export interface Forgery {
  z?: Vector;
  /** For each polynomial, the positions of its hints. */
  hints?: number[][];
  /** The hint section, where it is not the encoding of `hints`. */
  section?: number[];
  mu?: Uint8Array;
}

export class Forger {
  readonly keys: Keys & { publicKey: Uint8Array };
  readonly #shop: Workshop;

  constructor(shop: Workshop) {
    this.#shop = shop;
    const { pk, rho, t0 } = shop.baseline.pair;
    this.keys = { publicKey: shop.derive(pk, pkEncode({ rho, t1: each(t0, () => 0) })) };
  }

  /** A copy of the baseline signature's z, to change. */
  z(): Vector {
    return each(this.#shop.signed.attempts.at(-1)!.z, (x) => x);
  }

  get tr(): Uint8Array {
    return hash(this.#shop.p.tr, this.keys.publicKey);
  }

  mu(input: Input): Uint8Array {
    return muOf(this.#shop.p, this.tr, input);
  }

  forge({
    z = this.z(),
    hints = [[7]],
    section,
    mu = this.mu(pure(MESSAGE)),
  }: Forgery): Verification & { signature: Buffer } {
    const { p, signed } = this.#shop;
    const h = times(p.k, (i) => Int32Array.from(times(N, (j) => (hints[i]?.includes(j) ? 1 : 0))));
    const trace = recommit(p, this.keys.publicKey, mu, {
      cTilde: new Uint8Array(p.commitment),
      z,
      h,
    });
    const signature = sigEncode(p, { cTilde: trace.expected, z, h });
    if (section) signature.set(section, hintsOffset(p));
    return { ...trace, signature: this.#shop.derive(signed.signature, signature) };
  }

  /** Changes one coefficient of z so that one of w'approx is `value`, and gives that one `hint`. */
  forgeWithW(value: number, hint: 0 | 1): Buffer {
    const { gamma1, beta } = this.#shop.p;
    const { a, wApprox } = this.forge({});
    // Adding d to z[0][0] adds d A[i][0] to row i. About one d in 32 is small enough.
    for (const [i, row] of a.entries()) {
      for (const [j, step] of inverseNtt(row[0]!.poly).entries()) {
        const z = this.z();
        z[0]![0] = centre(z[0]![0]! + mod((value - wApprox[i]![j]!) * power(step, Q - 2)), Q);
        if (Math.abs(z[0]![0]) >= gamma1 - beta) continue;
        const forged = this.forge({ z, hints: times(i + 1, (r) => (r === i && hint ? [j] : [])) });
        assert.equal(forged.wApprox[i]![j], value);
        return forged.signature;
      }
    }
    throw new Error(`no z gives ${value} in w'approx`);
  }
}
