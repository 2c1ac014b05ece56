// The contents of a register or of memory: runs of bits, each cut from a form in two's complement.
// Moving bits only cuts and joins runs. Arithmetic reads them as a form again.
import * as forms from './forms.mts';
import { type Form, add, constant, floor, isConstant, subtract } from './forms.mts';

/** Bits `from` to `from + width - 1` of a form. */
export interface Run {
  readonly form: Form;
  readonly from: number;
  readonly width: number;
}

/** The lowest bits come first. */
export type Bits = readonly Run[];

export const word = (form: Form, width: number): Bits => (width ? [{ form, from: 0, width }] : []);
export const literal = (value: bigint | number, width: number): Bits =>
  word(constant(value), width);
export const zeros = (width: number): Bits => word(forms.ZERO, width);
export const widthOf = (bits: Bits): number => bits.reduce((total, run) => total + run.width, 0);
const POWERS: bigint[] = [];
export const power = (exponent: number): bigint => (POWERS[exponent] ??= 1n << BigInt(exponent));

/** Bits about which nothing is known. A proof fails, with `name`, if an output depends on them. */
export const unknown = (name: string, width: number): Bits =>
  word(forms.variable(`(${name})`, unsignedRange(width)), width);

export function item<T>(items: readonly T[], index: number): T {
  const found = items[index];
  if (found === undefined) throw new Error(`there is no item ${index} among ${items.length}`);
  return found;
}

export function tabulate<T>(length: number, make: (index: number) => T): T[] {
  const items = [];
  for (let index = 0; index < length; index++) items.push(make(index));
  return items;
}

export function concat(parts: readonly Bits[]): Bits {
  const runs: Run[] = [];
  let last: Run | undefined;
  for (const part of parts) {
    for (const run of part) {
      if (last?.form === run.form && last.from + last.width === run.from) {
        last = { form: last.form, from: last.from, width: last.width + run.width };
        runs[runs.length - 1] = last;
      } else runs.push((last = run));
    }
  }
  return runs;
}

function cut(run: Run, start: number, width: number): Run {
  return width === run.width ? run : { form: run.form, from: run.from + start, width };
}

export function slice(bits: Bits, start: number, width: number): Bits {
  const runs = [];
  let at = -start;
  for (const run of bits) {
    const [first, end] = [Math.max(at, 0), Math.min(at + run.width, width)];
    if (first < end) runs.push(cut(run, first - at, end - first));
    at += run.width;
  }
  if (at < width) throw new Error('bits are read from beyond a value');
  return runs;
}

export function lanes(bits: Bits, width: number): Bits[] {
  const all: Bits[] = [];
  let lane: Run[] = [];
  let room = width;
  for (const run of bits) {
    for (let used = 0; used < run.width;) {
      const taken = Math.min(room, run.width - used);
      lane.push(cut(run, used, taken));
      used += taken;
      room -= taken;
      if (room > 0) continue;
      all.push(lane);
      lane = [];
      room = width;
    }
  }
  return all;
}

/** A form that equals the bits modulo 2^width. [bits] */
export function modular(bits: Bits): Form {
  let total = forms.ZERO;
  let at = 0;
  let left = bits.length;
  for (const { form, from, width } of bits) {
    let value = floor(form, from);
    if (--left > 0) value = add(value, floor(form, from + width), -power(width));
    total = at === 0 ? value : add(total, value, power(at));
    at += width;
  }
  if (!isConstant(total)) return forms.dropMultiples(total, at);
  const reduced = BigInt.asIntN(at, total.constant);
  return reduced === total.constant ? total : constant(reduced);
}

/** The integer in `range`, which has 2^width values, that the bits stand for. [window] */
function inWindow(bits: Bits, range: forms.Range): Form {
  const form = modular(bits);
  if (forms.isWithin(form, range)) return form;
  const width = widthOf(bits);
  return add(form, floor(add(form, constant(-range[0])), width), -power(width));
}

const [SIGNED, UNSIGNED]: [forms.Range[], forms.Range[]] = [[], []];
export const signedRange = (width: number): forms.Range =>
  (SIGNED[width] ??= [-power(width - 1), power(width - 1) - 1n]);
export const unsignedRange = (width: number): forms.Range =>
  (UNSIGNED[width] ??= [0n, power(width) - 1n]);

export const signed = (bits: Bits): Form => inWindow(bits, signedRange(widthOf(bits)));
export const unsigned = (bits: Bits): Form => inWindow(bits, unsignedRange(widthOf(bits)));

/** The value of a form that must be the same for every input, such as a branch's condition. */
export function known(form: Form, what: string): bigint {
  if (isConstant(form)) return form.constant;
  throw new Error(`no rule covers ${what} that depends on the input: ${forms.describe(form)}`);
}

export const knownNumber = (bits: Bits, what: string): number =>
  Number(known(unsigned(bits), what));

export const LOGIC = {
  and: (a: bigint, b: bigint): bigint => a & b,
  or: (a: bigint, b: bigint): bigint => a | b,
  xor: (a: bigint, b: bigint): bigint => a ^ b,
};
export type Logic = keyof typeof LOGIC;

/** `run` combined with a run whose bits all equal `bit`. */
function withUniform(logic: Logic, run: Run, bit: bigint): Bits {
  const [fromZero, fromOne] = [LOGIC[logic](0n, bit), LOGIC[logic](1n, bit)];
  if (fromZero === fromOne) return literal(-fromZero, run.width);
  return [fromOne === 1n ? run : { ...run, form: subtract(constant(-1), run.form) }]; // [not]
}

/** Halves two runs of one width until, in each part, one of them is all zeros or all ones. */
function combine(logic: Logic, a: Run, b: Run): Bits {
  if (isConstant(b.form) && !isConstant(a.form)) return combine(logic, b, a);
  const { width } = a;
  if (isConstant(b.form)) {
    return literal(
      LOGIC[logic](a.form.constant >> BigInt(a.from), b.form.constant >> BigInt(b.from)),
      width,
    );
  }
  for (const [mask, other] of isConstant(a.form)
    ? ([[a, b]] as const)
    : ([
        [a, b],
        [b, a],
      ] as const)) {
    const value = modular([mask]);
    if (isConstant(value) && (value.constant === 0n || value.constant === -1n)) {
      return withUniform(logic, other, -value.constant);
    }
  }
  if (width === 1) {
    const same = logic !== 'xor' && forms.keyOf(modular([a])) === forms.keyOf(modular([b]));
    return same ? [a] : unknown(`no rule covers the ${logic} of two bits of input`, 1);
  }
  const half = width >> 1;
  return concat([
    combine(logic, cut(a, 0, half), cut(b, 0, half)),
    combine(logic, cut(a, half, width - half), cut(b, half, width - half)),
  ]);
}

/** Two values of one width, cut wherever either has a new run. */
export function pairRuns(a: Bits, b: Bits): [Run, Run][] {
  const pairs: [Run, Run][] = [];
  let at = 0;
  for (const run of a) {
    let used = 0;
    for (const other of slice(b, at, run.width)) {
      pairs.push([cut(run, used, other.width), other]);
      used += other.width;
    }
    at += run.width;
  }
  return pairs;
}

export const bitwise = (logic: Logic, a: Bits, b: Bits): Bits =>
  concat(pairRuns(a, b).map(([x, y]) => combine(logic, x, y)));

/** The bits as an unsigned number, at one input. */
export function valueOf(bits: Bits, evaluate: forms.Evaluate): bigint {
  let value = 0n;
  for (const { form, from, width } of bits.toReversed()) {
    value = (value << BigInt(width)) | BigInt.asUintN(width, evaluate(form) >> BigInt(from));
  }
  return value;
}

export const isLiteral = (bits: Bits): boolean => bits.every(({ form }) => isConstant(form));
export const literalValue = (bits: Bits): bigint => valueOf(bits, (form) => known(form, 'a value'));

/** Whether two values of one width are cut from the same bits of the same forms. */
export const isSame = (a: Bits, b: Bits): boolean =>
  pairRuns(a, b).every(([x, y]) => x.form === y.form && x.from === y.from);
