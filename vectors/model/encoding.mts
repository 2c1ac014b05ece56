// Sections 7.1 and 7.2.
import { D, N, Q, Refusal } from './parameters.mts';
import type { Parameters } from './parameters.mts';
import { each, times } from './ring.mts';
import type { Vector } from './ring.mts';

export interface PublicKey {
  rho: Uint8Array;
  t1: Vector;
}

export interface PrivateKey {
  rho: Uint8Array;
  key: Uint8Array;
  tr: Uint8Array;
  s1: Vector;
  s2: Vector;
  t0: Vector;
}

export interface Signature {
  cTilde: Uint8Array;
  z: Vector;
  h: Vector;
}

const bitLength = (x: number): number => 32 - Math.clz32(x);
const T1_BITS = bitLength(Q - 1) - D;
const T0_TOP = 2 ** (D - 1);
const etaBits = (p: Parameters): number => bitLength(2 * p.eta);
export const zBits = (p: Parameters): number => bitLength(2 * p.gamma1 - 1);

const publicKeyLength = (p: Parameters): number => 32 + 32 * p.k * T1_BITS;
const privateKeyLength = (p: Parameters): number =>
  64 + p.tr + 32 * ((p.k + p.l) * etaBits(p) + p.k * D);
export const hintsOffset = (p: Parameters): number => p.commitment + 32 * p.l * zBits(p);
const signatureLength = (p: Parameters): number => hintsOffset(p) + p.omega + p.k;

/** A read outside the input is a crash here, as it is under a sanitizer. */
function byteAt(bytes: Uint8Array, index: number): number {
  if (index >= bytes.length) throw new RangeError('read past the end of the input');
  return bytes[index]!;
}

/** Algorithm 16, on each polynomial. */
function pack(vector: Vector, bits: number): Uint8Array {
  const bytes = new Uint8Array(32 * bits * vector.length);
  let [at, held, buffer] = [0, 0, 0];
  for (const poly of vector) {
    for (let j = 0; j < N; j++) {
      buffer |= (poly[j]! & ((1 << bits) - 1)) << held;
      for (held += bits; held >= 8; held -= 8, buffer >>>= 8) bytes[at++] = buffer;
    }
  }
  return bytes;
}

/** Reads a byte string from front to back. */
export class Reader {
  readonly #bytes: Uint8Array;
  #at = 0;

  constructor(bytes: Uint8Array) {
    this.#bytes = bytes;
  }

  take(length: number): Uint8Array {
    return this.#bytes.subarray(this.#at, (this.#at += length));
  }

  /** Algorithm 18, on `count` polynomials. */
  unpack(count: number, bits: number): Vector {
    return times(count, () => {
      const poly = new Int32Array(N);
      for (let j = 0, held = 0, buffer = 0; j < N; j++, held -= bits, buffer >>>= bits) {
        for (; held < bits; held += 8) buffer |= byteAt(this.#bytes, this.#at++) << held;
        poly[j] = buffer & ((1 << bits) - 1);
      }
      return poly;
    });
  }
}

/** Algorithms 17 and 19 store the distance below the top of the range. It is its own inverse. */
export const below = (top: number, vector: Vector): Vector => each(vector, (x) => top - x);

/** Algorithm 20. */
export function hintBitPack(p: Parameters, h: Vector): Uint8Array {
  const y = new Uint8Array(p.omega + p.k);
  let index = 0;
  for (const [i, poly] of h.entries()) {
    for (let j = 0; j < N; j++) if (poly[j] !== 0) y[index++] = j;
    y[p.omega + i] = index;
  }
  return y;
}

/** Algorithm 21. */
export function hintBitUnpack(p: Parameters, y: Uint8Array): Vector | undefined {
  const h = times(p.k, () => new Int32Array(N));
  let index = 0;
  for (const [i, poly] of h.entries()) {
    const end = byteAt(y, p.omega + i);
    if (end < index) return undefined;
    if (end > p.omega) return undefined;
    for (const first = index; index < end; index++) {
      const position = byteAt(y, index);
      if (index > first && byteAt(y, index - 1) >= position) return undefined;
      poly[position] = 1;
    }
  }
  for (let i = index; i < p.omega; i++) if (byteAt(y, i) !== 0) return undefined;
  return h;
}

/** Algorithm 22. */
export function pkEncode({ rho, t1 }: PublicKey): Buffer {
  return Buffer.concat([rho, pack(t1, T1_BITS)]);
}

/** Algorithm 23. */
export function pkDecode(p: Parameters, pk: Uint8Array): PublicKey {
  if (pk.length !== publicKeyLength(p)) throw new Refusal('IncorrectPublicKeyLength');
  const reader = new Reader(pk);
  return { rho: reader.take(32), t1: reader.unpack(p.k, T1_BITS) };
}

/** Algorithm 24. */
export function skEncode(p: Parameters, { rho, key, tr, s1, s2, t0 }: PrivateKey): Buffer {
  const secrets = pack(below(p.eta, [...s1, ...s2]), etaBits(p));
  return Buffer.concat([rho, key, tr, secrets, pack(below(T0_TOP, t0), D)]);
}

/** Algorithm 25. */
export function skDecode(p: Parameters, sk: Uint8Array): PrivateKey {
  if (sk.length !== privateKeyLength(p)) throw new Refusal('IncorrectPrivateKeyLength');
  const reader = new Reader(sk);
  return {
    rho: reader.take(32),
    key: reader.take(32),
    tr: reader.take(p.tr),
    s1: below(p.eta, reader.unpack(p.l, etaBits(p))),
    s2: below(p.eta, reader.unpack(p.k, etaBits(p))),
    t0: below(T0_TOP, reader.unpack(p.k, D)),
  };
}

/** Algorithm 26. */
export function sigEncode(p: Parameters, { cTilde, z, h }: Signature): Buffer {
  return Buffer.concat([cTilde, pack(below(p.gamma1, z), zBits(p)), hintBitPack(p, h)]);
}

/** Algorithm 27. */
export function sigDecode(p: Parameters, sig: Uint8Array): Signature {
  if (sig.length !== signatureLength(p)) throw new Refusal('IncorrectSignatureLength');
  const reader = new Reader(sig);
  const cTilde = reader.take(p.commitment);
  const z = below(p.gamma1, reader.unpack(p.l, zBits(p)));
  const h = hintBitUnpack(p, reader.take(p.omega + p.k));
  if (h === undefined) throw new Refusal('InvalidHintsEncoding');
  return { cTilde, z, h };
}

/** Algorithm 28. */
export function w1Encode(p: Parameters, w1: Vector): Uint8Array {
  return pack(w1, bitLength((Q - 1) / (2 * p.gamma2) - 1));
}
