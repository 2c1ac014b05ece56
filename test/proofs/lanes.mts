// What one lane of an instruction computes. operations.mts and intrinsics.mts are built from these.
import {
  type Bits,
  concat,
  item,
  known,
  tabulate,
  literal,
  modular,
  power,
  signed,
  signedRange,
  slice,
  unsigned,
  widthOf,
  word,
  zeros,
} from './bits.mts';
import * as forms from './forms.mts';
import { type Form, type Range, add, constant, isConstant, rangeOf, subtract } from './forms.mts';

function overflow(form: Form, width: number): Error {
  return new Error(`${width} bits may overflow: the range is [${rangeOf(form).join(', ')}]`);
}

export function requireSigned(form: Form, width: number): void {
  if (!forms.isWithin(form, signedRange(width))) throw overflow(form, width);
}

const isReduced = ({ definition: { kind } }: forms.Atom): boolean =>
  kind === 'floor' || kind === 'summary';

/** The result of an addition or subtraction. It must not wrap both as signed and as unsigned. */
export function total(form: Form, width: number): Bits {
  const bits = word(form, width);
  if (isConstant(form)) return bits;
  const [[low, high], half, shift] = [rangeOf(form), power(width - 1), BigInt(width)];
  if ((low + half) >> shift !== (high + half) >> shift) {
    if (low >> shift !== high >> shift) throw overflow(form, width);
    return bits;
  }
  // Once a coefficient is reduced, its range and its residue are all that later steps need. It
  // fills a lane of 32 bits, or the high half of one of 64 after a Montgomery reduction.
  const below = width - 32;
  if (below < 0 || form.terms.size === 1 || ![...form.terms.keys()].some(isReduced)) return bits;
  if (below > 0 && !isConstant(forms.dropMultiples(form, below))) return bits;
  const coefficient = forms.summarise(signed(slice(bits, below, 32)));
  return concat([word(constant(form.constant), below), word(coefficient, 32)]);
}

/** Saturation has a rule only where it changes nothing, or the value is a constant. */
export function saturate(form: Form, width: number, range: Range = signedRange(width)): Bits {
  if (forms.isWithin(form, range)) return word(form, width);
  if (!isConstant(form)) throw overflow(form, width);
  return literal(range[form.constant < range[0] ? 0 : 1], width);
}

/** 1 if a < b, else 0, for two signed or two unsigned values of `width` bits. [less] */
export function less(a: Form, b: Form, width: number): Form {
  return forms.scale(forms.floor(subtract(a, b), width), -1n);
}

/** a where `condition` is 1, and b where it is 0. */
export function choose(condition: Form, a: Bits, b: Bits): Bits {
  if (isConstant(condition)) return condition.constant === 0n ? b : a;
  const difference = subtract(modular(a), modular(b));
  return total(add(modular(b), forms.multiply(condition, difference)), widthOf(a));
}

/** As unsigned, the lower of two signed values is the greater only if their signs differ. [umin] */
export function minimumUnsigned(a: Bits, b: Bits): Bits {
  const [x, y, width] = [signed(a), signed(b), widthOf(a)];
  const gap = subtract(y, x);
  if (!isConstant(gap)) throw new Error('no rule covers the minimum of two unrelated values');
  if (gap.constant < 0n) return minimumUnsigned(b, a);
  return choose(subtract(less(x, forms.ZERO, width), less(y, forms.ZERO, width)), b, a);
}

/** Of two unrelated values, only the range of the greater is kept. [max] */
export function maximum(a: Bits, b: Bits): Bits {
  const [x, y, width] = [signed(a), signed(b), widthOf(a)];
  const isLess = less(x, y, width);
  if (isConstant(isLess)) return choose(isLess, b, a);
  const greater = (u: bigint, v: bigint): bigint => (u > v ? u : v);
  const [[lowX, highX], [lowY, highY]] = [rangeOf(x), rangeOf(y)];
  const range = [greater(lowX, lowY), greater(highX, highY)] as const;
  return word(
    forms.computed('(a maximum)', range, (evaluate) => greater(evaluate(x), evaluate(y))),
    width,
  );
}

/** An entry of a table, or zero past its end. An index that is not known needs known entries. */
export function lookUp(table: readonly Bits[], indexBits: Bits): Bits {
  const [index, width] = [unsigned(indexBits), widthOf(item(table, 0))];
  const entry = (i: bigint): Bits => table[Number(i)] ?? zeros(width);
  if (isConstant(index)) return entry(index.constant);
  const [first, last] = rangeOf(index);
  const values = tabulate(Number(last - first) + 1, (i) =>
    known(signed(entry(first + BigInt(i))), 'a table, under an index'),
  );
  const found = forms.computed('(an entry of a table)', forms.hull(values), (evaluate) =>
    item(values, Number(evaluate(index) - first)),
  );
  return word(found, width);
}

// A shift by the width or more leaves only zeros, or copies of the sign.
export function shiftLeft(a: Bits, count: number): Bits {
  const width = widthOf(a);
  return count >= width ? zeros(width) : concat([zeros(count), slice(a, 0, width - count)]);
}

export function shiftRight(a: Bits, count: number): Bits {
  const width = widthOf(a);
  return count >= width ? zeros(width) : concat([slice(a, count, width - count), zeros(count)]);
}

export function shiftRightSigned(a: Bits, count: number): Bits {
  const width = widthOf(a);
  const dropped = Math.min(count, width - 1);
  return word(signed(slice(a, dropped, width - dropped)), width);
}
