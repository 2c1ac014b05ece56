// Tells a wrong key from a changed message, for a signature that has ALREADY been refused. It only
// words the error: it reads public data, and a forger can make either answer come out.
//
// The verifier's w' = Az - c*t1*2^d (FIPS 204, algorithm 8) does not depend on the message. The
// signer sets a hint only where c*t0, which is small, carries w' over a rounding boundary. So under
// the signer's key the hinted coefficients lie close to a boundary (on average within 0.1 gamma2),
// and under any other they lie anywhere (0.5 gamma2).
import { createHash } from 'node:crypto';
import type { Algorithm } from '../../common/algorithms';

const Q = 8380417;
const N = 256;

/** FIPS 204, table 1. `zBits` is 1 + log2(gamma1), and `cLength` is lambda / 4. */
const PARAMETERS = {
  'ML-DSA-44': { k: 4, l: 4, tau: 39, omega: 80, zBits: 18, cLength: 32, gamma2: (Q - 1) / 88 },
  'ML-DSA-65': { k: 6, l: 5, tau: 49, omega: 55, zBits: 20, cLength: 48, gamma2: (Q - 1) / 32 },
  'ML-DSA-87': { k: 8, l: 7, tau: 60, omega: 75, zBits: 20, cLength: 64, gamma2: (Q - 1) / 32 },
} as const;

/** With this many hints, the threshold is four standard deviations from a wrong key's mean. */
const MIN_HINTS = 16;
const THRESHOLD = 0.2;

/** Enough for either sampler: running out has a probability below 2^-256. */
const XOF_LENGTH = 1024;

type Polynomial = number[];

/** Products stay below 2^47, which doubles hold exactly. */
function reduce(value: number): number {
  return ((value % Q) + Q) % Q;
}

/** zeta^i, for the 512th root of unity zeta = 1753. */
const POWERS = [1];
while (POWERS.length < 2 * N) POWERS.push(reduce(POWERS.at(-1)! * 1753));

/** Entry i of the NTT is the polynomial's value at zeta^(2 BitRev8(i) + 1) (section 7.5). */
const EXPONENTS = Array.from({ length: N }, (_, i) => {
  const reversed = [...i.toString(2).padStart(8, '0')].toReversed().join('');
  return 2 * Number.parseInt(reversed, 2) + 1;
});

function ntt(polynomial: Polynomial): Polynomial {
  return EXPONENTS.map((exponent) =>
    polynomial.reduceRight((sum, value) => reduce(sum * POWERS[exponent]! + value), 0),
  );
}

/** One coefficient of the inverse NTT. 8347681 is 1/256. */
function coefficientOf(transformed: Polynomial, index: number): number {
  const term = (value: number, i: number): number =>
    value * POWERS[(-EXPONENTS[i]! * index) & 511]!;
  return reduce(transformed.reduce((sum, value, i) => reduce(sum + term(value, i)), 0) * 8347681);
}

/** Polynomial number `index` of those packed in `bytes`, at `bits` a coefficient. */
function unpack(bytes: Uint8Array, index: number, bits: number): Polynomial {
  return Array.from({ length: N }, (_, i) => {
    const start = (index * N + i) * bits;
    const word = bytes.subarray(start >> 3, (start >> 3) + 4).reduceRight((a, b) => a * 256 + b);
    return (word >>> (start & 7)) & (2 ** bits - 1);
  });
}

function shake(strength: 128 | 256, input: Uint8Array): Buffer {
  return createHash(`shake${strength}`, { outputLength: XOF_LENGTH }).update(input).digest();
}

/** Algorithm 30, for one entry of A. */
function sampleMatrixEntry(rho: Uint8Array, row: number, column: number): Polynomial {
  const stream = shake(128, Uint8Array.of(...rho, column, row));
  const entry: Polynomial = [];
  for (let at = 0; entry.length < N; at += 3) {
    const candidate = stream.readUIntLE(at, 3) & 0x7fffff;
    if (candidate < Q) entry.push(candidate);
  }
  return entry;
}

/** Algorithm 29. */
function sampleInBall(seed: Uint8Array, tau: number): Polynomial {
  const stream = shake(256, seed);
  const c: Polynomial = Array.from({ length: N }, () => 0);
  for (let n = 0, at = 8; n < tau; n++) {
    const i = N - tau + n;
    while (stream[at]! > i) at++;
    const j = stream[at++]!;
    c[i] = c[j]!;
    c[j] = (stream[n >> 3]! >> (n & 7)) & 1 ? -1 : 1;
  }
  return c;
}

/** For each hint, how far its coefficient of w' is from a boundary, as a share of gamma2. */
function hintDistances(
  algorithm: Algorithm,
  publicKey: Uint8Array,
  signature: Uint8Array,
): number[] {
  const { k, l, tau, omega, zBits, cLength, gamma2 } = PARAMETERS[algorithm];
  const hints = signature.subarray(-(omega + k));
  const c = ntt(sampleInBall(signature.subarray(0, cLength), tau));
  const z = Array.from({ length: l }, (_, column) =>
    ntt(unpack(signature.subarray(cLength), column, zBits).map((v) => 2 ** (zBits - 1) - v)),
  );
  return Array.from({ length: k }, (_, row) => {
    const t1 = ntt(unpack(publicKey.subarray(32), row, 10).map((value) => value << 13));
    const a = z.map((_z, column) => sampleMatrixEntry(publicKey.subarray(0, 32), row, column));
    const w = t1.map((value, i) =>
      reduce(a.reduce((sum, entry, column) => sum + entry[i]! * z[column]![i]!, -c[i]! * value)),
    );
    const hinted = hints.subarray(row === 0 ? 0 : hints[omega + row - 1], hints[omega + row]);
    return [...hinted].map((i) => Math.abs((coefficientOf(w, i) % (2 * gamma2)) - gamma2) / gamma2);
  }).flat();
}

/** Whether the last bytes are running counts of hints, as in a signature and rarely by chance. */
export function endsInHintCounts(algorithm: Algorithm, signature: Uint8Array): boolean {
  const { k, omega } = PARAMETERS[algorithm];
  const counts = signature.subarray(-k);
  return counts.every((count, i) => count <= (counts[i + 1] ?? omega));
}

/** Whether a well-formed signature looks made with this key, or undefined if there is no telling. */
export function fitsKey(
  algorithm: Algorithm,
  publicKey: Uint8Array,
  signature: Uint8Array,
): boolean | undefined {
  const distances = hintDistances(algorithm, publicKey, signature);
  if (distances.length < MIN_HINTS) return undefined;
  return distances.reduce((sum, distance) => sum + distance) / distances.length < THRESHOLD;
}
