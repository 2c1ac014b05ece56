// Keccak-f[1600] against FIPS 202, all 24 rounds at once.
//
// Every word is a sum, modulo 2, of a constant and of rotations of atoms. An atom is a word of the
// input or one of the 600 products of chi. That sum is the same however a kernel orders its work or
// puts off its rotations, so the kernel and the standard must arrive at the very same one. [words]
import {
  type Bits,
  concat,
  isLiteral,
  item,
  lanes,
  literal,
  literalValue,
  isSame,
  power,
  slice,
  tabulate,
  word,
} from '../bits.mts';
import { describe } from '../forms.mts';
import type { Machine } from '../machine.mts';
import { type Term, inputTerm, termOf, termsIn } from '../terms.mts';
import { input, kernel, laneCount, output } from './calls.mts';

const [WORDS, ROUNDS] = [25, 24];

/** Its lowest 64 bits are the constant. Each further 64 say which rotations of an atom it has. */
type Sum = bigint;

const ONES: Sum = power(64) - 1n;
const atom = (index: number): Sum => 1n << BigInt(64 * (index + 1));
const EACH_SLOT = (atom(WORDS * (ROUNDS + 1)) - 1n) / ONES;
const LOW_BITS = tabulate(64, (count) => EACH_SLOT * (power(count) - 1n));

/** To the left, by any number of bits. */
function rotate(sum: Sum, by: number): Sum {
  const count = by & 63;
  const wrapped = (sum >> BigInt(64 - count)) & item(LOW_BITS, count);
  return ((sum ^ (wrapped << BigInt(64 - count))) << BigInt(count)) | wrapped;
}

const least = (sums: readonly Sum[]): Sum => sums.reduce((a, b) => (a < b ? a : b));

/** Gives the atom for the product of two sums, which the key names. */
type Products = (key: string) => Sum;

/** a & b. Products that differ only by a rotation, or by a factor's complement, share an atom. */
function and(a: Sum, b: Sum, products: Products): Sum {
  // Any rotation is sound. This one is the same for all rotations of the pair, in either order.
  const newest = (a ^ b) >> BigInt(64 * (((a ^ b).toString(16).length - 1) >> 4));
  const turns = tabulate(64, (count) => rotate(newest, count));
  const count = turns.indexOf(least(turns));
  const [x, y] = [rotate(a, count), rotate(b, count)];
  const [flipX, flipY] = [(x & 1n) * ONES, (y & 1n) * ONES];
  const [u, v] = [x ^ flipX, y ^ flipY];
  const product = products((u < v ? [u, v] : [v, u]).map((sum) => sum.toString(32)).join());
  return rotate(product ^ (flipX && v) ^ (flipY && u) ^ (flipX & flipY), -count);
}

/** Algorithm 5. */
function rc(t: number): bigint {
  let r = 1;
  for (let i = 0; i < t % 255; i++) r = r & 0x80 ? (r << 1) ^ 0x171 : r << 1;
  return BigInt(r & 1);
}

/** Section 3.3's Rnd. Word x + 5y is the lane at (x, y), and its bit z is A[x, y, z]. */
function round(state: readonly Sum[], index: number, products: Products): Sum[] {
  const at = (a: readonly Sum[], x: number, y: number): Sum => item(a, (x % 5) + 5 * y);
  const each = (make: (x: number, y: number) => Sum): Sum[] =>
    tabulate(WORDS, (i) => make(i % 5, Math.floor(i / 5)));
  // Algorithm 1.
  const c = tabulate(5, (x) => tabulate(5, (y) => at(state, x, y)).reduce((a, b) => a ^ b));
  const theta = each((x, y) => at(state, x, y) ^ at(c, x + 4, 0) ^ rotate(at(c, x + 1, 0), 1));
  // Algorithm 2.
  const rho = [...theta];
  for (let [t, x, y] = [0, 1, 0]; t < 24; [t, x, y] = [t + 1, y, (2 * x + 3 * y) % 5]) {
    rho[x + 5 * y] = rotate(at(theta, x, y), ((t + 1) * (t + 2)) / 2);
  }
  // Algorithms 3, 4 and 6.
  const pi = each((x, y) => at(rho, x + 3 * y, x));
  const chi = each(
    (x, y) => at(pi, x, y) ^ and(at(pi, x + 1, y) ^ ONES, at(pi, x + 2, y), products),
  );
  const constant = tabulate(7, (j) => rc(j + 7 * index) << (power(j) - 1n)).reduce((a, b) => a | b);
  return chi.with(0, item(chi, 0) ^ constant);
}

/** Algorithm 7, and the products that it makes. */
function specify(): { state: Sum[]; atoms: ReadonlyMap<string, Sum> } {
  const atoms = new Map<string, Sum>();
  const products: Products = (key) => {
    const product = atoms.get(key) ?? atom(WORDS + atoms.size);
    atoms.set(key, product);
    return product;
  };
  let state = tabulate(WORDS, atom);
  for (let index = 0; index < ROUNDS; index++) state = round(state, index, products);
  return { state, atoms };
}

let specified: ReturnType<typeof specify> | undefined;

/** Requires the words `after` to be the permutation of the words `before`. */
function requirePermuted(before: readonly Bits[], after: readonly Bits[], lane: number): void {
  const { state, atoms } = (specified ??= specify());
  const sums = new Map(before.map((bits, w) => [item(termsIn(bits), 0), atom(w)]));
  function refuse(reason: string): never {
    throw new Error(`lane ${lane} differs from FIPS 202: ${reason}`);
  }
  const products: Products = (key) => atoms.get(key) ?? refuse('chi is given other words');
  function define(term: Term): Sum {
    if (term.operation === 'input') refuse(`it reads ${term.name}`);
    if (!/^bv(xor|and|or)$/.test(term.operation)) refuse(`no rule covers a ${term.operation}`);
    const [a = 0n, b = 0n] = term.operands.map(sumOf);
    if (term.operation === 'bvxor') return a ^ b;
    return and(a, b, products) ^ (term.operation === 'bvor' ? a ^ b : 0n);
  }
  function sumOf(bits: Bits): Sum {
    if (isLiteral(bits)) return literalValue(bits);
    const { form, from } = item(bits, 0);
    const [term, whole] = [termOf(form), word(form, 64)];
    if (term?.width !== 64 || !isSame(bits, slice(concat([whole, whole]), from, 64))) {
      refuse(`no rule covers a word that has only a part of ${describe(form)}`);
    }
    const sum = sums.get(term) ?? define(term);
    sums.set(term, sum);
    return rotate(sum, -from);
  }
  const wrong = after.findIndex((bits, w) => sumOf(bits) !== state[w]);
  if (wrong >= 0) refuse(`word ${wrong} is another sum`);
}

const statesOf = (count: number): Bits[] =>
  tabulate(WORDS * count, (i) =>
    inputTerm(`word ${Math.floor(i / count)} of lane ${i % count}`, 64),
  );

const wordsOfLane = (words: readonly Bits[], count: number, lane: number): Bits[] =>
  words.filter((_, i) => i % count === lane);

function permutes(machine: Machine, name: string, count: number, align: number): void {
  const before = statesOf(count);
  const states = output(machine, 8 * before.length, align, concat(before));
  machine.call(kernel(machine, name), [states.address]);
  const after = lanes(states.take(), 64);
  for (let lane = 0; lane < count; lane++) {
    requirePermuted(wordsOfLane(before, count, lane), wordsOfLane(after, count, lane), lane);
  }
}

/** With rows that touch, with the stride of lanes.h, and with one that aligns nothing. */
function readLanes(machine: Machine): void {
  const count = laneCount(machine);
  const states = statesOf(count);
  for (const [rate, stride] of [136, 168].flatMap((r) =>
    [r, 192, 201].map((s) => [r, s] as const),
  )) {
    const size = (count - 1) * stride + rate;
    const before = tabulate(size, (i) => inputTerm(`out[${i}]`, 8));
    const out = output(machine, size, 1, concat(before));
    const operands = [out.address, literal(stride, 64), input(machine, states), literal(rate, 64)];
    machine.call(kernel(machine, 'read_lanes'), operands);
    const rows = tabulate(count, (lane) => lanes(concat(wordsOfLane(states, count, lane)), 8));
    for (const [i, byte] of lanes(out.take(), 8).entries()) {
      const [lane, offset] = [Math.floor(i / stride), i % stride];
      if (isSame(byte, offset < rate ? item(item(rows, lane), offset) : item(before, i))) continue;
      throw new Error(`at a rate of ${rate}, byte ${offset} of lane ${lane} differs from FIPS 202`);
    }
  }
}

export const KECCAK = {
  keccak: (machine: Machine): void => permutes(machine, 'keccak', 1, 8),
  keccak_lanes: (machine: Machine): void =>
    permutes(machine, 'keccak_lanes', laneCount(machine), 64),
  read_lanes: readLanes,
};
