// Arithmetic in Z_q[X]/(X^256 + 1). Products stay below 2^53, so doubles hold them exactly.
import { N, Q } from './parameters.mts';

export type Poly = Int32Array;
export type Vector = Poly[];

export const times = <T,>(count: number, make: (index: number) => T): T[] =>
  Array.from({ length: count }, (_, index) => make(index));

/** Into [0, q). Here and below, `| 0` only keeps the engine in fast integers. */
export const mod = (x: number): number => (x - Math.floor(x / Q) * Q) | 0;

/** mod+- of section 2.3: into (-m/2, m/2]. */
export function centre(x: number, m: number): number {
  const remainder = (x - Math.floor(x / m) * m) | 0;
  return 2 * remainder > m ? remainder - m : remainder;
}

export function power(base: number, exponent: number): number {
  if (exponent === 0) return 1;
  const half = power(mod(base * base), exponent >> 1);
  return exponent & 1 ? mod(half * base) : half;
}

const reverseByte = (byte: number): number =>
  times(8, (bit) => ((byte >> bit) & 1) << (7 - bit)).reduce((a, b) => a | b);

const ZETAS = Int32Array.from(times(N, (m) => power(1753, reverseByte(m))));
const ONE_OVER_N = power(N, Q - 2);

/** Algorithm 41. Sums grow by at most q a layer and are reduced at the end. */
export function ntt(poly: Poly): Poly {
  const w = poly.slice();
  for (let length = 128, m = 1; length >= 1; length >>= 1) {
    for (let start = 0; start < N; start += 2 * length) {
      const zeta = ZETAS[m++]!;
      for (let j = start; j < start + length; j++) {
        const t = mod(zeta * w[j + length]!);
        w[j + length] = w[j]! - t;
        w[j] = w[j]! + t;
      }
    }
  }
  for (let j = 0; j < N; j++) w[j] = mod(w[j]!);
  return w;
}

/** Algorithm 42, for coefficients in (-q, q): a sum of all 256 then fits in 32 bits. */
export function inverseNtt(poly: Poly): Poly {
  const w = poly.slice();
  for (let length = 1, m = N - 1; length < N; length <<= 1) {
    for (let start = 0; start < N; start += 2 * length) {
      const zeta = -ZETAS[m--]!;
      for (let j = start; j < start + length; j++) {
        const t = w[j]!;
        w[j] = t + w[j + length]!;
        w[j + length] = mod(zeta * (t - w[j + length]!));
      }
    }
  }
  for (let j = 0; j < N; j++) w[j] = mod(ONE_OVER_N * mod(w[j]!));
  return w;
}

/** The sum of the products of two vectors in the NTT domain, brought back out of it. */
export function dot(aHat: Vector, bHat: Vector): Poly {
  const sum = new Int32Array(N);
  for (const [i, a] of aHat.entries()) {
    const b = bHat[i]!;
    for (let j = 0; j < N; j++) sum[j] = mod(sum[j]! + a[j]! * b[j]!);
  }
  return inverseNtt(sum);
}

/** Applies `f` to each pair of corresponding coefficients. */
export function zip(a: Vector, b: Vector, f: (x: number, y: number) => number): Vector {
  return a.map((poly, i) => {
    const other = b[i]!;
    const result = new Int32Array(N);
    for (let j = 0; j < N; j++) result[j] = f(poly[j]!, other[j]!);
    return result;
  });
}

export const each = (vector: Vector, f: (x: number) => number): Vector => zip(vector, vector, f);

/** The infinity norm of a vector with centred coefficients. */
export function norm(vector: Vector): number {
  let largest = 0;
  for (const poly of vector) {
    for (let j = 0; j < N; j++) largest = Math.max(largest, Math.abs(poly[j]!));
  }
  return largest;
}

export function sumOf(vector: Vector): number {
  let sum = 0;
  for (const poly of vector) for (let j = 0; j < N; j++) sum += poly[j]!;
  return sum;
}
