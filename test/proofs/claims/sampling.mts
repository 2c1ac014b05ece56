// The samplers' choice of values. Their branches and addresses follow the verdicts, so one run fixes
// which candidates FIPS 204 accepts. Each candidate is then any value that has its verdict.
import { Q } from '../../../scripts/tables/field.mts';
import {
  type Bits,
  concat,
  isSame,
  item,
  knownNumber,
  lanes,
  literal,
  power,
  signed,
  slice,
  tabulate,
  word,
} from '../bits.mts';
import { type Form, type Range, evaluator, keyOf, variable } from '../forms.mts';
import type { Machine } from '../machine.mts';
import { N, input, kernel, output } from './calls.mts';

interface Sampler {
  readonly kernel: string;
  readonly name: string;
  /** The arguments after the block. */
  readonly operands: readonly Bits[];
  /** For each place in the block, any candidate that is rejected and any that is accepted. */
  readonly candidates: readonly (readonly [rejected: Bits, accepted: Bits])[];
  /** Whether `value` is the coefficient for the accepted candidate in this place. */
  isCoefficient(value: Form, place: number): boolean;
}

/** Algorithms 14 and 30: 23 bits are the coefficient if they are below q, and one is ignored. */
function uniform(): Sampler {
  const values = tabulate(56, (i) => variable(`z[${i}]`, [0n, Q - 1n]));
  const triple = (z: Form): Bits => concat([word(z, 23), word(variable('a top bit', [0n, 1n]), 1)]);
  return {
    kernel: 'sample_uniform_vartime',
    name: 'a block',
    operands: [],
    candidates: values.map((z, i) => [triple(variable(`z[${i}]`, [Q, power(23) - 1n])), triple(z)]),
    isCoefficient: (value, place) => keyOf(value) === keyOf(item(values, place)),
  };
}

/** Algorithms 15 and 31. A coefficient must depend on its nibble alone, and is tried at each value. */
function bounded(length: number, eta: bigint): Sampler {
  const limit = eta === 2n ? 15n : 9n;
  const nibble = (i: number, range: Range): Bits => word(variable(`b[${i}]`, range), 4);
  const nibbles = tabulate(Number(limit), BigInt);
  return {
    kernel: 'sample_bounded',
    name: `${length} bytes for eta = ${eta}`,
    operands: [literal(length, 64), literal(eta, 32)],
    candidates: tabulate(2 * length, (i) => [nibble(i, [limit, 15n]), nibble(i, [0n, limit - 1n])]),
    isCoefficient: (value, place) =>
      nibbles.every((b) => {
        const evaluate = evaluator((_, name) => {
          if (name === `b[${place}]`) return b;
          throw new Error(
            `the coefficient for b[${place}] differs from FIPS 204: it reads ${name}`,
          );
        });
        return evaluate(value) === (eta === 2n ? 2n - (b % 5n) : 4n - b);
      }),
  };
}

const EARLIER = tabulate(N, (i) => word(variable(`c[${i}]`, [-power(31), power(31) - 1n]), 32));

type Verdicts = (place: number) => boolean;

function requireSampled(
  machine: Machine,
  sampler: Sampler,
  filled: number,
  accepts: Verdicts,
): void {
  const verdicts = tabulate(sampler.candidates.length, accepts);
  try {
    const chosen = sampler.candidates.map((pair, i) => item(pair, Number(verdicts[i])));
    const [block, out] = [input(machine, chosen, 1), output(machine, 4 * N, 64, concat(EARLIER))];
    const operands = [out.address, literal(filled, 64), block, ...sampler.operands];
    const count = knownNumber(machine.call(kernel(machine, sampler.kernel), operands), 'a count');
    machine.memory.free(block);
    const places = verdicts.flatMap((accepted, i) => (accepted ? [i] : [])).slice(0, N - filled);
    if (count !== filled + places.length)
      throw new Error(`the count ${count} differs from FIPS 204`);
    const wrong = lanes(slice(out.take(), 0, 32 * count), 32).findIndex((actual, i) =>
      i < filled
        ? !isSame(actual, item(EARLIER, i))
        : !sampler.isCoefficient(signed(actual), item(places, i - filled)),
    );
    if (wrong >= 0) throw new Error(`coefficient ${wrong} differs from FIPS 204`);
  } catch (error) {
    const pattern = verdicts.map(Number).join('');
    if (error instanceof Error)
      error.message += `\n    on ${sampler.name}, from coefficient ${filled}, with the verdicts ${pattern}`;
    throw error;
  }
}

const FEW_PATTERNS: Verdicts[] = [() => true, () => false, (i) => i % 2 === 0, (i) => i % 2 === 1];

/** Each place with each verdict: at the start, and as the room left falls below each register's. */
function requireEachPlace(machine: Machine, sampler: Sampler): void {
  for (const accepts of FEW_PATTERNS) requireSampled(machine, sampler, 0, accepts);
  for (const room of [57, 33, 32, 17, 16, 15, 9, 8, 7, 1, 0]) {
    requireSampled(machine, sampler, N - room, () => true);
    requireSampled(machine, sampler, N - room, (i) => i % 3 !== room % 3);
  }
}

/** Each eight verdicts in a row, as they index a table. The odd factor spreads the dense ones. */
function requireEachMask(machine: Machine, sampler: Sampler): void {
  for (let first = 0; first < 256; first += sampler.candidates.length / 8) {
    requireSampled(machine, sampler, 0, (i) => (((first + (i >> 3)) * 77) >> (i & 7)) % 2 === 1);
  }
}

/** So no fault hides in a branch that the runs pass by. Two functions are only entries.c's doing. */
function requireAllRun(machine: Machine): void {
  const names = machine.partlyRun().filter((name) => !/_(declassify|backend)$/.test(name));
  if (names.length > 0) throw new Error(`no run reaches a branch of ${names.join(', ')}`);
}

function sampleUniform(machine: Machine): void {
  const sampler = uniform();
  requireEachPlace(machine, sampler);
  requireEachMask(machine, sampler);
  // The quick ways must notice a lone rejection, in a first block and in a fifth.
  for (const filled of [0, 224]) {
    for (let place = 0; place < Math.min(56, N - filled); place++) {
      requireSampled(machine, sampler, filled, (i) => i !== place);
    }
  }
  requireAllRun(machine);
}

function sampleBounded(machine: Machine): void {
  for (const length of [136, 168]) {
    for (const eta of [2n, 4n]) requireEachPlace(machine, bounded(length, eta));
  }
  requireEachMask(machine, bounded(136, 2n));
  requireAllRun(machine);
}

export const SAMPLING = { sample_uniform_vartime: sampleUniform, sample_bounded: sampleBounded };
