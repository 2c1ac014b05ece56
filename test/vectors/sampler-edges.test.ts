// Counts the SHAKE output that key generation reads for the seeds in our vectors and Wycheproof's.
// The count follows FIPS 204, and shares no code with the model that chose our seeds.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { loadCases, ownFiles } from '../../dist/conformance';
import { publicVectors } from '../support/resources';

const Q = 8380417;
const SETS = { 44: { k: 4, l: 4, eta: 2 }, 65: { k: 6, l: 5, eta: 4 }, 87: { k: 8, l: 7, eta: 2 } };

/** Wycheproof's cases that fall short of their edge: the set, the tcId and what it names. */
const MISSED = [
  [44, 57, 'rej_ntt_poly', 783, 'bytes'],
  [44, 58, 'expand_a', 12330, 'bytes'],
  [44, 59, 'expand_s', 16, 'blocks'],
  [44, 60, 'rej_bounded_poly', 149, 'bytes'],
  [44, 61, 'expand_s', 1125, 'bytes'],
  [65, 60, 'rej_ntt_poly', 783, 'bytes'],
  [65, 61, 'expand_a', 23103, 'bytes'],
  [65, 62, 'rej_bounded_poly', 3, 'blocks'],
  [65, 63, 'expand_s', 23, 'blocks'],
  [65, 64, 'rej_bounded_poly', 277, 'bytes'],
  [65, 65, 'expand_s', 2649, 'bytes'],
  [87, 53, 'rej_ntt_poly', 783, 'bytes'],
  [87, 54, 'expand_a', 43101, 'bytes'],
  [87, 55, 'expand_s', 30, 'blocks'],
  [87, 56, 'rej_bounded_poly', 149, 'bytes'],
  [87, 57, 'expand_s', 2093, 'bytes'],
];

const shake = (bits, input, suffix) =>
  createHash(`shake${bits}`, { outputLength: 1008 })
    .update(input)
    .update(Uint8Array.from(suffix))
    .digest();

/** How much of `output` gives 256 coefficients, if `step` bytes give `accepted(bytes)` of them. */
function consumed(output, rate, step, accepted) {
  let bytes = 0;
  for (let count = 0; count < 256; bytes += step) count += accepted(output.readUIntLE(bytes, step));
  return { bytes, blocks: Math.ceil(bytes / rate) };
}

function reads(set, seed, sampler, unit) {
  const { k, l, eta } = SETS[set];
  const seeds = shake(256, seed, [k, l]);
  const limit = eta === 2 ? 15 : 9;
  const uniform = (_, i) =>
    consumed(shake(128, seeds.subarray(0, 32), [i % l, Math.floor(i / l)]), 168, 3, (bits) =>
      Number(bits % 2 ** 23 < Q),
    )[unit];
  const bounded = (_, i) =>
    consumed(
      shake(256, seeds.subarray(32, 96), [i, 0]),
      136,
      1,
      (byte) => Number((byte & 15) < limit) + Number(byte >> 4 < limit),
    )[unit];
  const streams = ['expand_a', 'rej_ntt_poly'].includes(sampler)
    ? Array.from({ length: k * l }, uniform)
    : Array.from({ length: k + l }, bounded);
  return sampler.startsWith('expand') ? streams.reduce((a, b) => a + b) : Math.max(...streams);
}

describe.each([44, 65, 87])('ML-DSA-%i', (set) => {
  const missed = MISSED.filter(([one]) => one === set);
  const seeds = loadCases(
    ownFiles().find(({ name }) => name === `mldsa_${set}_fips204_sign_test.json`),
  )
    .filter(({ result, flags }) => result === 'valid' && flags.includes('ManySteps'))
    .map(({ keys }) => keys.seed);

  test.each(missed.map((edge) => edge.slice(2)))(
    'one of our cases makes %s read at least %i %s',
    (sampler, amount, unit) => {
      const most = Math.max(...seeds.map((seed) => reads(set, seed, sampler, unit)));
      expect(most).toBeGreaterThanOrEqual(amount);
    },
  );

  publicVectors.test("those are the edges that Wycheproof's cases name and miss", () => {
    const path = join(publicVectors.path, `wycheproof/mldsa_${set}_sign_seed_test.json`);
    const named = JSON.parse(readFileSync(path, 'utf8')).testGroups.flatMap(
      ({ privateSeed, tests }) =>
        tests.flatMap(({ tcId, comment }) => {
          const [, sampler, amount, unit] =
            /^(rej_\w+|expand_[as]) .*requires (\d+) SHAKE (\w+)$/.exec(comment) ?? [];
          if (sampler === undefined) return [];
          const actual = reads(set, Buffer.from(privateSeed, 'hex'), sampler, unit);
          return [
            { edge: [set, tcId, sampler, Number(amount), unit], isShort: actual < Number(amount) },
          ];
        }),
    );
    expect(named).toHaveLength(8);
    expect(named.filter(({ isShort }) => isShort).map(({ edge }) => edge)).toEqual(missed);
  });
});
