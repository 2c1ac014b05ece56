// Section 7.3, on the SHAKE of node:crypto.
import { createHash } from 'node:crypto';
import { below, Reader, zBits } from './encoding.mts';
import { N, Q } from './parameters.mts';
import type { Parameters } from './parameters.mts';
import { times } from './ring.mts';
import type { Poly, Vector } from './ring.mts';

type Xof = 'shake128' | 'shake256';
const RATES = { shake128: 168, shake256: 136 };

function shake(xof: Xof, outputLength: number, input: Uint8Array): Buffer {
  return createHash(xof, { outputLength }).update(input).digest();
}

/** H of section 3.7, on the concatenation of `parts`. */
export function hash(length: number, ...parts: Uint8Array[]): Buffer {
  return shake('shake256', length, Buffer.concat(parts));
}

/** The output of a SHAKE, a byte at a time. Samplers hand it back as their trace. */
export class Stream {
  /** How many bytes were read. */
  used = 0;
  readonly rate: number;
  readonly #xof: Xof;
  readonly #seed: Uint8Array;
  #output: Uint8Array = new Uint8Array(0);

  constructor(xof: Xof, ...seed: Uint8Array[]) {
    this.rate = RATES[xof];
    this.#xof = xof;
    this.#seed = Buffer.concat(seed);
  }

  get blocks(): number {
    return Math.ceil(this.used / this.rate);
  }

  byte(): number {
    if (this.used === this.#output.length) {
      this.#output = shake(this.#xof, this.used + 5 * this.rate, this.#seed);
    }
    return this.#output[this.used++]!;
  }
}

export interface Sample {
  poly: Poly;
  stream: Stream;
  /** The candidates that RejNTTPoly turned down. */
  rejected?: number[];
}

const twoBytes = (x: number): Uint8Array => Uint8Array.of(x & 0xff, x >> 8);

/** Algorithm 29. */
export function sampleInBall(p: Parameters, cTilde: Uint8Array): Sample {
  const stream = new Stream('shake256', p.standard ? cTilde : cTilde.subarray(0, 32));
  const signs = times(8, () => stream.byte());
  const poly = new Int32Array(N);
  for (let i = N - p.tau, bit = 0; i < N; i++, bit++) {
    let j = stream.byte();
    while (j > i) j = stream.byte();
    poly[i] = poly[j]!;
    poly[j] = (signs[bit >> 3]! >> (bit & 7)) & 1 ? -1 : 1;
  }
  return { poly, stream };
}

/** Algorithms 14 and 30. */
function rejNttPoly(stream: Stream): Sample {
  const poly = new Int32Array(N);
  const rejected: number[] = [];
  for (let filled = 0; filled < N;) {
    const candidate = stream.byte() | (stream.byte() << 8) | ((stream.byte() & 0x7f) << 16);
    if (candidate < Q) poly[filled++] = candidate;
    else rejected.push(candidate);
  }
  return { poly, stream, rejected };
}

/** Algorithms 15 and 31. */
function rejBoundedPoly({ eta }: Parameters, stream: Stream): Sample {
  const poly = new Int32Array(N);
  for (let j = 0; j < N;) {
    const byte = stream.byte();
    for (const half of [byte & 15, byte >> 4]) {
      if (j < N && half < (eta === 2 ? 15 : 9)) poly[j++] = eta - (half % (2 * eta + 1));
    }
  }
  return { poly, stream };
}

/** Algorithm 32, row by row. */
export function expandA(p: Parameters, rho: Uint8Array): Sample[][] {
  const matrix = times(p.k, (r) =>
    times(p.l, (s) => rejNttPoly(new Stream('shake128', rho, Uint8Array.of(s, r)))),
  );
  return matrix;
}

/** Algorithm 33: s1, then s2. */
export function expandS(p: Parameters, seed: Uint8Array): Sample[] {
  const secrets = times(p.l + p.k, (r) =>
    rejBoundedPoly(p, new Stream(p.secretXof, seed, twoBytes(r))),
  );
  return secrets;
}

/** Algorithm 34. */
export function expandMask(p: Parameters, seed: Uint8Array, kappa: number): Vector {
  const bytes = times(p.l, (r) => hash(32 * zBits(p), seed, twoBytes(kappa + r)));
  return below(p.gamma1, new Reader(Buffer.concat(bytes)).unpack(p.l, zBits(p)));
}
