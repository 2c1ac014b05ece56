// Section 6. Each algorithm returns its steps with its result.
import {
  pkDecode,
  pkEncode,
  sigDecode,
  sigEncode,
  skDecode,
  skEncode,
  w1Encode,
} from './encoding.mts';
import type { PrivateKey, Signature } from './encoding.mts';
import { D, Q, Refusal } from './parameters.mts';
import type { Parameters } from './parameters.mts';
import { centre, dot, each, mod, norm, ntt, sumOf, zip } from './ring.mts';
import type { Vector } from './ring.mts';
import { highBits, lowBits, makeHint, power2Round, useHint } from './rounding.mts';
import { expandA, expandMask, expandS, hash, sampleInBall } from './sampling.mts';
import type { Sample } from './sampling.mts';

export interface KeyPair extends PrivateKey {
  pk: Buffer;
  sk: Buffer;
  a: Sample[][];
}

/** One pass of the signing loop, carried to its end whatever the checks say. */
export interface Attempt extends Signature {
  c: Sample;
  w: Vector;
  /** w - c s2. */
  r: Vector;
  r0: Vector;
  ct0: Vector;
  sizes: Record<Check, number>;
  /** Empty for the attempt that is accepted. */
  failed: Check[];
}

export type Check = 'z' | 'r0' | 'ct0' | 'hints';

const polys = (samples: Sample[]): Vector => samples.map(({ poly }) => poly);
const same = (a: Uint8Array, b: Uint8Array): boolean => Buffer.compare(a, b) === 0;

/** Lines 3 and 5 to 10 of algorithm 6: all that follows from rho, K, s1 and s2. */
export function completeKey(
  p: Parameters,
  { rho, key, s1, s2 }: Omit<PrivateKey, 'tr' | 't0'>,
): KeyPair {
  const a = expandA(p, rho);
  const s1Hat = s1.map(ntt);
  const t = zip(
    a.map((row) => dot(polys(row), s1Hat)),
    s2,
    (x, y) => mod(x + y),
  );
  const t0 = each(t, (x) => power2Round(x)[1]);
  const pk = pkEncode({ rho, t1: each(t, (x) => power2Round(x)[0]) });
  const parts = { rho, key, tr: hash(p.tr, pk), s1, s2, t0 };
  return { ...parts, pk, sk: skEncode(p, parts), a };
}

/** Lines 1 and 4 of algorithm 6. */
export function expandSeed(
  p: Parameters,
  seed: Uint8Array,
): Pick<PrivateKey, 'rho' | 'key'> & { s: Sample[] } {
  if (seed.length !== 32) throw new Refusal('IncorrectPrivateKeyLength');
  const domain = p.standard ? [p.k, p.l] : [];
  const seeds = hash(64 + p.secretSeed, seed, Uint8Array.from(domain));
  const s = expandS(p, seeds.subarray(32, -32));
  return { rho: seeds.subarray(0, 32), key: seeds.subarray(-32), s };
}

/** Algorithm 6. */
export function keyGen(p: Parameters, seed: Uint8Array): KeyPair & { s: Sample[] } {
  const { rho, key, s } = expandSeed(p, seed);
  const [s1, s2] = [polys(s.slice(0, p.l)), polys(s.slice(p.l))];
  return { ...completeKey(p, { rho, key, s1, s2 }), s };
}

/** Decodes a private key. `strict` also holds t0 and tr to the rest, which FIPS 204 does not ask. */
export function importKey(p: Parameters, sk: Uint8Array, strict: boolean): KeyPair {
  const given = skDecode(p, sk);
  if (norm(given.s1) > p.eta) throw new Refusal('InvalidPrivateKey');
  if (norm(given.s2) > p.eta) throw new Refusal('InvalidPrivateKey');
  const derived = completeKey(p, given);
  if (strict && norm(zip(given.t0, derived.t0, (x, y) => x - y)) > 0)
    throw new Refusal('InvalidPrivateKey');
  if (strict && !same(given.tr, derived.tr)) throw new Refusal('InvalidPrivateKey');
  return { ...derived, ...given, sk: Buffer.from(sk) };
}

/** Lines 12 to 15 of algorithm 7. */
export function commit(
  p: Parameters,
  aHat: Vector[],
  mu: Uint8Array,
  y: Vector,
): { w: Vector; cTilde: Buffer } {
  const yHat = y.map(ntt);
  const w = aHat.map((row) => dot(row, yHat));
  const w1 = each(w, (x) => highBits(x, p.gamma2));
  return { w, cTilde: hash(p.commitment, mu, w1Encode(p, w1)) };
}

function attempt(
  p: Parameters,
  aHat: Vector[],
  secretsHat: Vector[],
  mu: Uint8Array,
  y: Vector,
): Attempt {
  const { w, cTilde } = commit(p, aHat, mu, y);
  const c = sampleInBall(p, cTilde);
  const cHat = [ntt(c.poly)];
  const [cs1, cs2, ct0] = secretsHat.map((vector) =>
    each(
      vector.map((poly) => dot(cHat, [poly])),
      (x) => centre(x, Q),
    ),
  ) as [Vector, Vector, Vector];
  const z = zip(y, cs1, (a, b) => a + b);
  const r = zip(w, cs2, (a, b) => mod(a - b));
  const r0 = each(r, (x) => lowBits(x, p.gamma2));
  const h = zip(ct0, r, (a, b) => makeHint(0 - a, mod(a + b), p.gamma2));

  const sizes = { z: norm(z), r0: norm(r0), ct0: norm(ct0), hints: sumOf(h) };
  const failed: Check[] = [];
  if (sizes.z >= p.gamma1 - p.beta) failed.push('z');
  if (sizes.r0 >= p.gamma2 - p.beta) failed.push('r0');
  if (sizes.ct0 >= p.gamma2) failed.push('ct0');
  if (sizes.hints > p.omega) failed.push('hints');
  return { cTilde, z, h, c, w, r, r0, ct0, sizes, failed };
}

/** Appendix C allows a bound of at least 814 attempts. */
const MAX_ATTEMPTS = 1000;

export interface Signing {
  signature: Buffer;
  attempts: Attempt[];
}

/** Algorithm 7, from mu on. */
export function signMu(
  p: Parameters,
  pair: KeyPair,
  mu: Uint8Array,
  rnd: Uint8Array = new Uint8Array(32),
): Signing {
  if (mu.length !== p.wide) throw new Refusal('IncorrectMuLength');
  if (rnd.length !== 32) throw new Refusal('IncorrectRandomLength');
  const aHat = pair.a.map(polys);
  const secretsHat = [pair.s1, pair.s2, pair.t0].map((vector) => vector.map(ntt));
  const maskSeed = p.hedged ? hash(p.wide, pair.key, rnd, mu) : hash(p.wide, pair.key, mu);
  const attempts: Attempt[] = [];
  for (let kappa = 0; attempts.length < MAX_ATTEMPTS; kappa += p.l) {
    const last = attempt(p, aHat, secretsHat, mu, expandMask(p, maskSeed, kappa));
    attempts.push(last);
    if (last.failed.length === 0) return { signature: sigEncode(p, last), attempts };
  }
  throw new Error(`no signature after ${attempts.length} attempts`);
}

export interface Verification {
  a: Sample[][];
  c: Sample;
  wApprox: Vector;
  /** The commitment that the verifier computes. */
  expected: Buffer;
}

/** Lines 1, 5 and 8 to 12 of algorithm 8. */
export function recommit(
  p: Parameters,
  pk: Uint8Array,
  mu: Uint8Array,
  { cTilde, z, h }: Signature,
): Verification {
  const { rho, t1 } = pkDecode(p, pk);
  const a = expandA(p, rho);
  const c = sampleInBall(p, cTilde);
  const factors = [...z, c.poly.map((x) => -x)].map(ntt);
  const t1Hat = each(t1, (x) => x * 2 ** D).map(ntt);
  const wApprox = a.map((row, i) => dot([...polys(row), t1Hat[i]!], factors));
  const w1 = zip(h, wApprox, (hint, x) => useHint(hint, x, p.gamma2));
  return { a, c, wApprox, expected: hash(p.commitment, mu, w1Encode(p, w1)) };
}

/** Algorithm 8, from mu on. It returns only if the signature is valid. */
export function verifyMu(p: Parameters, pk: Uint8Array, mu: Uint8Array, sig: Uint8Array): void {
  if (p.wide !== mu.length) throw new Refusal('IncorrectMuLength');
  const signature = sigDecode(p, sig);
  if (norm(signature.z) >= p.gamma1 - p.beta) throw new Refusal('InfinityNormViolation');
  const { expected } = recommit(p, pk, mu, signature);
  if (!same(signature.cTilde, expected)) throw new Refusal('InvalidSignature');
}
