// Values that are held as the bit-vector operations that made them, for kernels whose logic has no
// short form. A term is an atom too, so registers and memory carry it as they carry any other.
import {
  type Bits,
  type Logic,
  type Run,
  LOGIC,
  bitwise,
  concat,
  isLiteral,
  isSame,
  literal,
  literalValue,
  pairRuns,
  unsignedRange,
  valueOf,
  widthOf,
  word,
} from './bits.mts';
import { type Form, type Range, computed, isConstant, keyOf, shared, variable } from './forms.mts';
import { shiftLeft } from './lanes.mts';

/** SMT-LIB's operations on unsigned numbers, with the width of the first. */
const MEANINGS = {
  bvadd: (a, b) => a + b,
  bvsub: (a, b) => a - b,
  bvmul: (a, b) => a * b,
  bvand: LOGIC.and,
  bvor: LOGIC.or,
  bvxor: LOGIC.xor,
  bvcomp: (a, b) => BigInt(a === b),
  bvult: (a, b) => BigInt(a < b),
  bvslt: (a, b, _, width) => BigInt(BigInt.asIntN(width, a) < BigInt.asIntN(width, b)),
  sign_extend: (a, _b, _c, width) => BigInt.asIntN(width, a),
  ite: (condition, a, b) => (condition === 1n ? a : b),
  umin: (a, b) => (a < b ? a : b),
} satisfies Record<string, (a: bigint, b: bigint, c: bigint, width: number) => bigint>;
export type Operation = keyof typeof MEANINGS;

export type Term = { readonly width: number; readonly operands: readonly Bits[] } & (
  | { readonly operation: Operation }
  | { readonly operation: 'input'; readonly name: string; readonly range: Range }
);

const TERMS = new WeakMap<Form, Term>();

export const termOf = (form: Form): Term | undefined => TERMS.get(form);
export const hasTerms = (bits: Bits): boolean =>
  bits.some(({ form }) => !isConstant(form) && TERMS.has(form));

/** The terms that the bits are cut from. */
export const termsIn = (bits: Bits): Term[] => bits.flatMap(({ form }) => termOf(form) ?? []);

/** The term that is all of `bits`, if there is one. */
export function wholeTerm(bits: Bits): Term | undefined {
  const [term] = termsIn(bits);
  return bits.length === 1 && term?.width === widthOf(bits) ? term : undefined;
}

/** Any signed or unsigned integer in the range. */
export function inputTerm(name: string, width: number, range = unsignedRange(width)): Bits {
  const form = variable(name, range);
  TERMS.set(form, { operation: 'input', width, operands: [], name, range });
  return word(form, width);
}

/** One operation on the same operands always gives one term. */
export function apply(operation: Operation, width: number, ...operands: Bits[]): Bits {
  const compute = (read: (bits: Bits) => bigint): bigint => {
    const [a = 0n, b = 0n, c = 0n] = operands.map(read);
    return BigInt.asUintN(width, MEANINGS[operation](a, b, c, widthOf(operands[0] ?? [])));
  };
  if (operands.every(isLiteral)) return literal(compute(literalValue), width);
  const make = (): Form => {
    const form = computed(`(a ${operation})`, unsignedRange(width), (evaluate) =>
      compute((bits) => valueOf(bits, evaluate)),
    );
    TERMS.set(form, { operation, width, operands });
    return form;
  };
  const runs = operands.map((bits) =>
    bits.map((run) => `${keyOf(run.form)}:${run.from}+${run.width}`),
  );
  const forms = operands.flat().map(({ form }) => form);
  return word(shared(forms, `${operation} ${width} ${runs.join(' ')}`, make), width);
}

export const signExtend = (a: Bits, width: number): Bits =>
  widthOf(a) === width ? a : apply('sign_extend', width, a);

type Pair = readonly [Run, Run];
const isZero = (run: Run): boolean => isConstant(run.form) && literalValue([run]) === 0n;

/** Only mixes unknown bits where it must: a mask, or a join of two fields, merely moves them. */
export function logic(name: Logic, a: Bits, b: Bits): Bits {
  // x86 combines 64 bits at a time, so two lanes are parted where both operands change.
  const groups: Pair[][] = [];
  for (const pair of pairRuns(a, b)) {
    const group = groups.at(-1);
    if (group?.at(-1)?.some(({ form }, side) => form === pair[side]?.form)) group.push(pair);
    else groups.push([pair]);
  }
  const moves = (run: Run): boolean => (name === 'xor' ? isZero(run) : isConstant(run.form));
  const parts = groups.map((pairs) => {
    const [x, y] = [concat(pairs.map(([run]) => [run])), concat(pairs.map(([, run]) => [run]))];
    if (pairs.every((pair) => pair.some(moves))) return bitwise(name, x, y);
    return name !== 'xor' && isSame(x, y) ? x : apply(`bv${name}`, widthOf(x), x, y);
  });
  return concat(parts);
}

/** Fields that do not meet are joined, and doubling is a shift. */
export function plus(a: Bits, b: Bits): Bits {
  if (pairRuns(a, b).every((pair) => pair.some(isZero))) return bitwise('or', a, b);
  return isSame(a, b) ? shiftLeft(a, 1) : apply('bvadd', widthOf(a), a, b);
}
