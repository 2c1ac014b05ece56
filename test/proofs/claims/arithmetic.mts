// The transforms, the products and the packing, against FIPS 204's algorithms on unknown inputs.
import {
  type Bits,
  item,
  lanes,
  literal,
  power,
  signed,
  tabulate,
  unsigned,
  word,
} from '../bits.mts';
import * as forms from '../forms.mts';
import { type Form, type Range, add, constant, scale, subtract, sum, variable } from '../forms.mts';
import type { Machine } from '../machine.mts';
import { Q, zeta } from '../../../scripts/tables/field.mts';
import { N, below, input as inputOf, kernel, run } from './calls.mts';

const polynomial = (name: string, range: Range): Form[] =>
  tabulate(N, (i) => variable(`${name}[${i}]`, range));

const input = (machine: Machine, values: readonly Form[], width = 32, align = 64): Bits =>
  inputOf(
    machine,
    values.map((value) => word(value, width)),
    align,
  );

const nttBound = (machine: Machine): bigint => signed(machine.call('@ntt_bound', [])).constant;

function requireZero(difference: Form, what: string): void {
  if (forms.isConstant(difference) && difference.constant === 0n) return;
  throw new Error(`${what} differs from FIPS 204 by ${forms.describe(difference)}`);
}

/** Requires each coefficient of `out` to be in `range`, and to equal `expected` modulo q. */
function requireCongruent(out: Bits, range: Range, expected: readonly Form[], factor = 1n): void {
  const reduce = forms.reducer(Q);
  for (const [i, actual] of lanes(out, 32).map(signed).entries()) {
    requireZero(reduce(subtract(scale(actual, factor), item(expected, i))), `coefficient ${i}`);
    if (forms.isWithin(actual, range)) continue;
    const found = forms.rangeOf(actual).join(', ');
    throw new Error(`coefficient ${i} may leave [${range.join(', ')}]: its range is [${found}]`);
  }
}

/** Algorithm 41. */
function specifiedNtt(coefficients: readonly Form[]): Form[] {
  const w = [...coefficients];
  for (let m = 0, length = 128; length >= 1; length /= 2) {
    for (let start = 0; start < N; start += 2 * length) {
      const z = zeta(++m);
      for (let j = start; j < start + length; j++) {
        const t = scale(item(w, j + length), z);
        [w[j], w[j + length]] = [add(item(w, j), t), subtract(item(w, j), t)];
      }
    }
  }
  return w;
}

/** Algorithm 42. */
function specifiedInverseNtt(coefficients: readonly Form[]): Form[] {
  const w = [...coefficients];
  for (let m = N, length = 1; length < N; length *= 2) {
    for (let start = 0; start < N; start += 2 * length) {
      const z = -zeta(--m);
      for (let j = start; j < start + length; j++) {
        const [t, u] = [item(w, j), item(w, j + length)];
        [w[j], w[j + length]] = [add(t, u), scale(subtract(t, u), z)];
      }
    }
  }
  return w.map((value) => scale(value, 8347681n));
}

const A = polynomial('a', below(Q));
const NTT_OF_A = specifiedNtt(A);
const SCALED_INVERSE_NTT_OF_A = specifiedInverseNtt(A).map((value) => scale(value, power(32)));

function ntt(machine: Machine): void {
  const out = run(machine, kernel(machine, 'ntt'), [input(machine, A)]);
  requireCongruent(out, below(nttBound(machine)), NTT_OF_A);
}

function inverseNtt(machine: Machine): void {
  const out = run(machine, kernel(machine, 'inverse_ntt'), [input(machine, A)]);
  requireCongruent(out, [0n, Q - 1n], SCALED_INVERSE_NTT_OF_A);
}

/** Algorithms 44 and 45, for each count and each choice of the a[j] that may be large. */
function dot(machine: Machine): void {
  const large = below(nttBound(machine));
  const rows = (name: string, range: Range): Form[][] =>
    tabulate(8, (j) => polynomial(`${name}[${j}]`, range));
  const [smallA, largeA, b] = [rows('a', below(Q)), rows('a', large), rows('b', large)];
  for (let count = 1; count <= 8; count++) {
    for (let chosen = 0; chosen < count; chosen++) {
      const a = tabulate(count, (j) => item(j === chosen ? largeA : smallA, j));
      const operands = [a, b.slice(0, count)].map((vector) => input(machine, vector.flat()));
      operands.push(literal(count, 64));
      const expected = tabulate(N, (i) =>
        sum(a.map((row, j) => forms.multiply(item(row, i), item(item(b, j), i)))),
      );
      requireCongruent(
        run(machine, kernel(machine, 'dot'), operands),
        below(Q),
        expected,
        power(32),
      );
    }
  }
}

/** The exponents are unknowns too. Byte 512 - e + i is eta plus (X^e s)[i]. [rotation] */
function challengeProduct(machine: Machine): void {
  // Table 1's pairs of tau and eta.
  for (const [tau, eta] of [
    [39, 2n],
    [49, 4n],
    [60, 2n],
  ] as const) {
    const bytes = new Map<string, Form>();
    const byteAt = (offset: Form): Form => {
      const key = forms.keyOf(offset);
      const byte = bytes.get(key) ?? variable(`s[${forms.describe(offset)}]`, [0n, 2n * eta]);
      bytes.set(key, byte);
      return byte;
    };
    const exponents = tabulate(tau, (t) => variable(`e[${t}]`, [0n, 511n]));
    const rotations = machine.memory.allocate({
      name: 'the rotations',
      size: 3 * N,
      align: 64,
      byteAt: (offset) => word(byteAt(offset), 8),
    });
    const operands = [input(machine, exponents, 16), literal(tau, 64), rotations, literal(eta, 32)];
    for (const [i, actual] of lanes(run(machine, '@challenge_product', operands), 32).entries()) {
      const terms = exponents.map((e) => byteAt(subtract(constant(2 * N + i), e)));
      const expected = add(sum(terms), constant(-eta), BigInt(tau));
      requireZero(subtract(signed(actual), expected), `coefficient ${i}`);
    }
  }
}

const BITS = tabulate(N * 20, (i) => variable(`bit[${i}]`, [0n, 1n]));

/** Algorithm 10, on each `width` of the unknown bits in turn. */
const integers = (count: number, width: number): Form[] =>
  tabulate(count, (n) => sum(tabulate(width, (i) => scale(item(BITS, n * width + i), power(i)))));

/**
 * Algorithms 16 to 19: the coefficients and the bytes that stand for one string of bits. `top` is
 * zero or half the range of the codes, or eta where the width is that of s1 and s2.
 */
const ENCODINGS = [3, 4, 6, 10, 13, 18, 20].flatMap((bits) => {
  const [codes, bytes] = [integers(N, bits), integers(32 * bits, 8)];
  const etas = { 3: [2], 4: [4] }[bits] ?? [];
  return [0, 2 ** (bits - 1), ...etas].map((top) => {
    const coefficients = top === 0 ? codes : codes.map((code) => subtract(constant(top), code));
    return { bits, top, coefficients, bytes };
  });
});

function pack(machine: Machine): void {
  for (const { bits, top, coefficients, bytes } of ENCODINGS) {
    const operands = [input(machine, coefficients), literal(bits, 32), literal(top, 32)];
    for (const [i, byte] of lanes(run(machine, '@pack', operands, 32 * bits, 1), 8).entries()) {
      requireZero(subtract(unsigned(byte), item(bytes, i)), `at ${bits} bits, byte ${i}`);
    }
  }
}

function unpack(machine: Machine): void {
  for (const { bits, top, coefficients, bytes } of ENCODINGS) {
    const operands = [input(machine, bytes, 8, 1), literal(bits, 32), literal(top, 32)];
    for (const [i, actual] of lanes(run(machine, '@unpack', operands), 32).entries()) {
      requireZero(
        subtract(signed(actual), item(coefficients, i)),
        `at ${bits} bits, coefficient ${i}`,
      );
    }
  }
}

export const ARITHMETIC = {
  ntt,
  inverse_ntt: inverseNtt,
  dot,
  challenge_product: challengeProduct,
  pack,
  unpack,
};
