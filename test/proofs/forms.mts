// Integers that depend on a kernel's inputs, held exactly: a constant plus multiples of atoms.
// Nothing here wraps or rounds. Names in [brackets] are lemmas in lemmas.smt2.

/** The least and the greatest value. */
export type Range = readonly [bigint, bigint];

type Definition =
  | { readonly kind: 'free'; readonly name: string }
  | { readonly kind: 'product'; readonly left: Atom; readonly right: Atom }
  /** floor(of / 2^shift), so that of = 2^shift * atom + remainder. */
  | { readonly kind: 'floor'; readonly of: Form; readonly shift: bigint; readonly remainder: Atom }
  /** Equal to `of`, but bounds see only its range. This keeps forms short. */
  | { readonly kind: 'summary'; readonly of: Form }
  /** A function of other forms. Only an evaluation sees more of it than its range. */
  | { readonly kind: 'function'; readonly name: string; readonly compute: Compute };

export type Evaluate = (form: Form) => bigint;
type Compute = (evaluate: Evaluate) => bigint;

/** An unknown integer. A definition uses only atoms with lower ids. */
export interface Atom {
  readonly id: number;
  readonly range: Range;
  readonly definition: Definition;
  /** Atoms defined from this one, so that one definition always gives one atom. */
  derived: Map<string, Atom> | undefined;
  form: Form | undefined;
}

export interface Form {
  readonly constant: bigint;
  /** No coefficient is zero. */
  readonly terms: ReadonlyMap<Atom, bigint>;
  range: Range | undefined;
}

const NO_TERMS: ReadonlyMap<Atom, bigint> = new Map();
let atomCount = 0;

function newAtom(range: Range, definition: Definition): Atom {
  return { id: atomCount++, range, definition, derived: undefined, form: undefined };
}

function derive(from: Atom, key: string, make: () => Atom): Atom {
  from.derived ??= new Map();
  const atom = from.derived.get(key) ?? make();
  from.derived.set(key, atom);
  return atom;
}

function newForm(value: bigint, terms: ReadonlyMap<Atom, bigint>): Form {
  return { constant: value, terms, range: undefined };
}

const ofAtom = (atom: Atom): Form =>
  (atom.form ??= newForm(0n, new Map<Atom, bigint>().set(atom, 1n)));
export const constant = (value: bigint | number): Form => newForm(BigInt(value), NO_TERMS);
export const isConstant = (form: Form): boolean => form.terms.size === 0;

/** Any integer in the range. */
export const variable = (name: string, range: Range): Form =>
  ofAtom(newAtom(range, { kind: 'free', name }));

export const computed = (name: string, range: Range, compute: Compute): Form =>
  ofAtom(newAtom(range, { kind: 'function', name, compute }));

/** The one atom that `key` names among those defined from `forms`, which are not all constant. */
export function shared(forms: readonly Form[], key: string, make: () => Form): Form {
  const atomsOf = (form: Form): Atom[] => [...form.terms.keys()];
  const newest = (atoms: Atom[]): Atom => atoms.reduce((a, b) => (a.id > b.id ? a : b));
  return ofAtom(derive(newest(forms.flatMap(atomsOf)), key, () => newest(atomsOf(make()))));
}

export const summarise = (form: Form): Form =>
  ofAtom(newAtom(rangeOf(form), { kind: 'summary', of: form }));

/** a + factor * b. */
export function add(a: Form, b: Form, factor = 1n): Form {
  if (a === ZERO && factor === 1n) return b;
  const value = b.constant === 0n ? a.constant : a.constant + factor * b.constant;
  if (isConstant(b) || factor === 0n) return value === a.constant ? a : newForm(value, a.terms);
  const terms = new Map<Atom, bigint>();
  for (const [atom, coefficient] of a.terms) terms.set(atom, coefficient);
  for (const [atom, coefficient] of b.terms) {
    const total = (terms.get(atom) ?? 0n) + factor * coefficient;
    if (total === 0n) terms.delete(atom);
    else terms.set(atom, total);
  }
  return newForm(value, terms);
}

export const ZERO = constant(0);
export const subtract = (a: Form, b: Form): Form => add(a, b, -1n);
export const scale = (a: Form, factor: bigint): Form => add(ZERO, a, factor);
export const sum = (forms: readonly Form[]): Form => forms.reduce((a, b) => add(a, b), ZERO);

export function hull(values: readonly bigint[]): Range {
  return [values.reduce((a, b) => (a < b ? a : b)), values.reduce((a, b) => (a > b ? a : b))];
}

function productOf(left: Atom, right: Atom): Atom {
  if (left.id < right.id) return productOf(right, left);
  return derive(left, `*${right.id}`, () => {
    const corners = left.range.flatMap((x) => right.range.map((y) => x * y)); // [product]
    return newAtom(hull(corners), { kind: 'product', left, right });
  });
}

export function multiply(a: Form, b: Form): Form {
  if (isConstant(b)) return scale(a, b.constant);
  let product = add(scale(a, b.constant), newForm(0n, b.terms), a.constant);
  for (const [left, x] of a.terms) {
    for (const [right, y] of b.terms) product = add(product, ofAtom(productOf(left, right)), x * y);
  }
  return product;
}

/** The same for equal forms, and different for different ones. */
export function keyOf(form: Form): string {
  const terms = [...form.terms].map(([atom, coefficient]) => `${coefficient}*${atom.id}`);
  return `${terms.toSorted().join()},${form.constant}`;
}

/** Leaves out the terms that are multiples of 2^width. */
export function dropMultiples(form: Form, width: number): Form {
  for (const coefficient of form.terms.values()) {
    if (BigInt.asUintN(width, coefficient) !== 0n) continue;
    const kept = [...form.terms].filter(([, c]) => BigInt.asUintN(width, c) !== 0n);
    return newForm(form.constant, new Map(kept));
  }
  return form;
}

/** floor(form / 2^bits). Forms that agree modulo 2^bits share an atom, which can then cancel. */
export function floor(form: Form, bits: number): Form {
  if (bits === 0) return form;
  const shift = BigInt(bits);
  if (isConstant(form)) return constant(form.constant >> shift);
  const [low, high] = rangeOf(form);
  if (low >> shift === high >> shift) return constant(low >> shift); // [monotone]

  // form = 2^bits * whole + rest, with the coefficients of rest as small as can be. [split]
  const [wholeTerms, restTerms] = [new Map<Atom, bigint>(), new Map<Atom, bigint>()];
  for (const [atom, coefficient] of form.terms) {
    const sign = coefficient < 0n ? 1n : -1n;
    const small = sign * BigInt.asIntN(bits, sign * coefficient);
    if (small !== 0n) restTerms.set(atom, small);
    if (small !== coefficient) wholeTerms.set(atom, (coefficient - small) >> shift);
  }
  const whole = newForm(form.constant >> shift, wholeTerms);
  return add(whole, floorOfRest(newForm(BigInt.asUintN(bits, form.constant), restTerms), shift));
}

const hasTwoValues = ({ range }: Atom): boolean => range[1] - range[0] === 1n;

function floorOfRest(rest: Form, shift: bigint): Form {
  const [low, high] = rangeOf(rest);
  if (low >> shift === high >> shift) return constant(low >> shift);
  const newest = [...rest.terms.keys()].reduce((a, b) => (a.id > b.id ? a : b));
  if (rest.terms.size === 1 && hasTwoValues(newest)) {
    // Any function of an atom with two values is a line. [line]
    const at = (x: bigint): bigint => (rest.constant + x * coefficientOf(rest, newest)) >> shift;
    const [first, second] = newest.range;
    const slope = at(second) - at(first);
    return add(constant(at(first) - slope * first), ofAtom(newest), slope);
  }
  return ofAtom(
    derive(newest, `${keyOf(rest)}>>${shift}`, () => {
      const remainder = newAtom([0n, (1n << shift) - 1n], { kind: 'free', name: 'a remainder' });
      return newAtom([low >> shift, high >> shift], { kind: 'floor', of: rest, shift, remainder });
    }),
  );
}

const coefficientOf = (form: Form, atom: Atom): bigint => form.terms.get(atom) ?? 0n;

const intersect = (a: Range, b: Range): Range => [
  a[0] > b[0] ? a[0] : b[0],
  a[1] < b[1] ? a[1] : b[1],
];

/** Bounds that treat the atoms as independent. [term] */
function interval(form: Form): Range {
  let [low, high] = [form.constant, form.constant];
  for (const [{ range }, coefficient] of form.terms) {
    low += coefficient * range[coefficient > 0n ? 0 : 1];
    high += coefficient * range[coefficient > 0n ? 1 : 0];
  }
  return [low, high];
}

type Floor = Atom & { readonly definition: { readonly kind: 'floor' } };
const isFloor = (atom: Atom): atom is Floor => atom.definition.kind === 'floor';

function newestFloor(form: Form): Floor | undefined {
  let newest: Floor | undefined;
  for (const atom of form.terms.keys()) {
    if (isFloor(atom) && atom.id > (newest?.id ?? -1)) newest = atom;
  }
  return newest;
}

/** Bounds for each value of `sign` apart, as in x + (x < 0 ? q : 0). [cases] */
function rangeByCases(form: Form, sign: Floor): Range {
  const { of, shift } = sign.definition;
  const step = coefficientOf(form, sign);
  // form = step * sign + ratio * of + rest, whichever ratio is chosen.
  const [ratio = 0n] = [...of.terms].map(([atom, c]) => coefficientOf(form, atom) / c);
  const rest = rangeOf(add(add(form, ofAtom(sign), -step), of, -ratio));
  return hull(
    sign.range.flatMap((value) => {
      const ends = intersect(rangeOf(of), [value << shift, ((value + 1n) << shift) - 1n]);
      return ends.flatMap((x) => rest.map((y) => step * value + ratio * x + y));
    }),
  );
}

/**
 * Bounds that hold for every input. Each floor in turn is replaced by (of - remainder) / 2^shift,
 * so that the large terms of a Barrett or Montgomery reduction cancel. [remainder]
 */
export function rangeOf(form: Form): Range {
  if (form.range !== undefined) return form.range;
  if (isConstant(form)) return [form.constant, form.constant];
  let range = interval(form);
  let atom = newestFloor(form);
  if (atom !== undefined && hasTwoValues(atom)) range = intersect(range, rangeByCases(form, atom));
  // scaled = form * 2^total.
  for (let scaled = form, total = 0n; atom !== undefined; atom = newestFloor(scaled)) {
    const { of, shift, remainder } = atom.definition;
    const zero = add(subtract(of, ofAtom(remainder)), ofAtom(atom), -(1n << shift));
    scaled = add(scale(scaled, 1n << shift), zero, coefficientOf(scaled, atom));
    total += shift;
    const [low, high] = interval(scaled);
    range = intersect(range, [-(-low >> total), high >> total]); // [unscale]
  }
  form.range = range;
  return range;
}

export function isWithin(form: Form, range: Range): boolean {
  const found = rangeOf(form);
  return range[0] <= found[0] && found[1] <= range[1];
}

/** Gives a function that reduces a form modulo `modulus`, with every summary written out. */
export function reducer(modulus: bigint): (form: Form) => Form {
  const written = new Map<Atom, Form>();
  return function reduce(form: Form): Form {
    const totals = new Map<Atom, bigint>();
    let value = form.constant;
    for (const [atom, factor] of form.terms) {
      const { definition } = atom;
      if (factor % modulus === 0n) continue;
      const part =
        written.get(atom) ?? (definition.kind === 'summary' ? reduce(definition.of) : ofAtom(atom));
      written.set(atom, part);
      value += factor * part.constant;
      for (const [inner, c] of part.terms)
        totals.set(inner, (totals.get(inner) ?? 0n) + factor * c);
    }
    for (const [atom, total] of totals) {
      if (total % modulus === 0n) totals.delete(atom);
      else totals.set(atom, total % modulus);
    }
    return newForm(value % modulus, totals);
  };
}

/** Gives a function that evaluates a form on one input, and throws if it leaves its bounds. */
export function evaluator(choose: (range: Range, name: string) => bigint): Evaluate {
  const values = new Map<Atom, bigint>();
  function valueOf(atom: Atom): bigint {
    const value = values.get(atom) ?? define(atom);
    values.set(atom, value);
    return value;
  }
  function define({ definition, range }: Atom): bigint {
    if (definition.kind === 'free') return choose(range, definition.name);
    if (definition.kind === 'function') return definition.compute(evaluate);
    if (definition.kind === 'product') return valueOf(definition.left) * valueOf(definition.right);
    return evaluate(definition.of) >> (definition.kind === 'floor' ? definition.shift : 0n);
  }
  function evaluate(form: Form): bigint {
    let value = form.constant;
    for (const [atom, coefficient] of form.terms) value += coefficient * valueOf(atom);
    const [low, high] = rangeOf(form);
    if (value < low || value > high) throw new Error(`${value} is outside [${low}, ${high}]`);
    return value;
  }
  return evaluate;
}

function nameOf({ definition }: Atom): string {
  if ('name' in definition) return definition.name;
  if (definition.kind === 'product')
    return `${nameOf(definition.left)} ${nameOf(definition.right)}`;
  return definition.kind === 'floor' ? `(a quotient by 2^${definition.shift})` : '(a sum)';
}

/** The first few terms, for a message. */
export function describe(form: Form): string {
  const terms = [...form.terms].map(([atom, coefficient]) => `${coefficient} ${nameOf(atom)}`);
  if (form.constant !== 0n || terms.length === 0) terms.push(`${form.constant}`);
  return terms.slice(0, 3).join(' + ') + (terms.length > 3 ? ' + ...' : '');
}
