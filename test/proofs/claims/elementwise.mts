// Sums, norms, rounding and hints: z3 compares each coefficient with fips204.smt2.
import { Q } from '../../../scripts/tables/field.mts';
import {
  type Bits,
  concat,
  item,
  knownNumber,
  lanes,
  literal,
  literalValue,
  tabulate,
  zeros,
} from '../bits.mts';
import type { Range } from '../forms.mts';
import type { Machine } from '../machine.mts';
import { type Goal, type Show, prove } from '../solver.mts';
import { NO_OVERFLOW } from '../term-models.mts';
import { type Term, inputTerm, termsIn, wholeTerm } from '../terms.mts';
import { N, below, input, kernel, output, run } from './calls.mts';

const REDUCED: Range = [0n, Q - 1n];

/** For a term, the coefficients that it depends on: each as its polynomial's name and its number. */
type Place = readonly [polynomial: string, index: number];
const PLACES = new WeakMap<Term, readonly Place[]>();

function placesOf(term: Term): readonly Place[] {
  const places = PLACES.get(term) ?? [...new Set(term.operands.flatMap(termsIn).flatMap(placesOf))];
  PLACES.set(term, places);
  return places;
}

const polynomial = (name: string, range: Range): Bits[] =>
  tabulate(N, (i) => {
    const coefficient = inputTerm(`${name}[${i}]`, 32, range);
    PLACES.set(item(termsIn(coefficient), 0), [[name, i]]);
    return coefficient;
  });

/** The first wanted term on each way down from `values` to the inputs. */
function nearest(values: readonly Bits[], isWanted: (term: Term) => boolean): Term[] {
  const met = new Set(values.flatMap(termsIn));
  for (const term of met) {
    if (!isWanted(term)) for (const inner of term.operands.flatMap(termsIn)) met.add(inner);
  }
  return [...met].filter(isWanted);
}

/** The goals for an output whose coefficient i must equal `expected`. */
const equalTo = (name: string, out: Bits, expected: (show: Show, i: number) => string): Goal[] =>
  lanes(out, 32).map((actual, i) => ({
    failure: `${name}[${i}] differs from FIPS 204`,
    formula: (show) => `(= ${show(actual)} ${expected(show, i)})`,
  }));

/** Makes a claim of a function that runs a kernel and gives its goals. */
function claim(goalsOf: (machine: Machine) => Goal[]): (machine: Machine) => Promise<void> {
  return (machine) => {
    NO_OVERFLOW.length = 0;
    const goals = goalsOf(machine);
    const conditions = NO_OVERFLOW.splice(0).map((holds): Goal => ({
      failure: 'a signed operation may overflow',
      formula: (show) => `(= ${show(holds)} #b1)`,
    }));
    return prove([...conditions, ...goals]);
  };
}

/** Once with an output of its own, and once in place of a. */
function pairwise(name: string, range: Range, expected: (a: string, b: string) => string) {
  return claim((machine) => {
    const [a, b, symbol] = [
      polynomial('a', range),
      polynomial('b', below(Q)),
      kernel(machine, name),
    ];
    const apart = run(machine, symbol, [input(machine, a), input(machine, b)]);
    const shared = output(machine, 4 * N, 64, concat(a));
    machine.call(symbol, [shared.address, shared.address, input(machine, b)]);
    return [apart, shared.take()].flatMap((out) =>
      equalTo('out', out, (show, i) => expected(show(item(a, i)), show(item(b, i)))),
    );
  });
}

/**
 * An induction over the values that gather the coefficients, by a minimum or by an OR. Each says
 * whether a coefficient below it reaches the bound, and z3 proves that from those just below it.
 */
function normReaches(machine: Machine): Goal[] {
  const [a, bound] = [polynomial('a', below(Q)), inputTerm('bound', 32, [1n, Q / 2n])];
  const result = machine.call(kernel(machine, 'norm_reaches'), [input(machine, a), bound]);
  const coefficients = new Set(a.flatMap(termsIn));
  const gathers = (term: Term): boolean =>
    term.operation === 'umin' || (term.operation === 'bvor' && term.width === 32);
  const invariant = (term: Term, show: Show): string =>
    term.operation === 'umin' ? `(bvule ${show(term)} q)` : 'true';
  const meaning = (term: Term, show: Show): string => {
    if (term.operation === 'input') return `(bvuge (Norm ${show(term)}) ${show(bound)})`;
    if (term.operation === 'bvor') return `(bvslt ${show(term)} zero)`;
    const limit = `(bvadd (bvsub q (bvmul (_ bv2 32) ${show(bound)})) one)`;
    return `(bvslt (bvsub ${show(term)} ${limit}) zero)`;
  };

  const [goals, seen]: [Goal[], Set<Term>] = [[], new Set()];
  function step(operands: readonly Bits[], conclusion: (show: Show, any: string) => string): void {
    const sources = nearest(operands, (term) => gathers(term) || coefficients.has(term));
    for (const term of sources.filter((source) => !seen.has(source))) {
      seen.add(term);
      if (!gathers(term)) continue;
      step(
        term.operands,
        (show, any) => `(and ${invariant(term, show)} (= ${meaning(term, show)} ${any}))`,
      );
    }
    goals.push({
      failure: 'the verdict differs from FIPS 204',
      forgotten: sources.filter(gathers),
      formula(show) {
        const each = (say: typeof meaning): string => sources.map((t) => say(t, show)).join(' ');
        return `(=> (and true ${each(invariant)}) ${conclusion(show, `(or false ${each(meaning)})`)})`;
      },
    });
  }
  step([result], (show, any) => `(= ${show(result)} (ite ${any} one zero))`);
  const missed = [...coefficients].findIndex((coefficient) => !seen.has(coefficient));
  if (missed >= 0) throw new Error(`the verdict differs from FIPS 204: it leaves out a[${missed}]`);
  return goals;
}

function power2round(machine: Machine): Goal[] {
  const [r, r1, r0] = [polynomial('r', REDUCED), output(machine), output(machine)];
  machine.call(kernel(machine, 'power2round'), [r1.address, r0.address, input(machine, r)]);
  return [
    ...equalTo('r1', r1.take(), (show, i) => `(Power2RoundHigh ${show(item(r, i))})`),
    ...equalTo('r0', r0.take(), (show, i) => `(Power2RoundLow ${show(item(r, i))})`),
  ];
}

/** The constants that params.c has for rounding, each with 2 * gamma2 from table 1. */
function roundings(machine: Machine): [constants: Bits, alpha: string][] {
  const distinct = new Map<string, [Bits, string]>();
  for (let set = 0; set < knownNumber(machine.call('@set_count', []), 'a count'); set++) {
    const address = machine.call('@rounding_of', [literal(set, 32)]);
    const alpha = `(_ bv${(2n * (Q - 1n)) / (set % 3 === 0 ? 88n : 32n)} 32)`;
    const size = knownNumber(machine.call('@rounding_size', []), 'a size');
    const constants = machine.memory.load(address, size);
    distinct.set(`${alpha} ${literalValue(constants)}`, [constants, alpha]);
  }
  return [...distinct.values()];
}

const decomposed = (name: string, algorithm: string) =>
  claim((machine) =>
    roundings(machine).flatMap(([constants, alpha]) => {
      const r = polynomial('r', REDUCED);
      const operands = [input(machine, r), input(machine, [constants], 4)];
      const out = run(machine, kernel(machine, name), operands);
      return equalTo('out', out, (show, i) => `(${algorithm} ${show(item(r, i))} ${alpha})`);
    }),
  );

/** Sorts the parts of a sum by the coefficient that each depends on, so no question has them all. */
function partsOf(sum: Bits): (readonly ['bvadd' | 'bvsub', Bits])[][] {
  const parts = tabulate(N, (): ['bvadd' | 'bvsub', Bits][] => []);
  function sort(bits: Bits, isAdded: boolean): void {
    const term = wholeTerm(bits);
    const indexes = new Set(
      termsIn(bits)
        .flatMap(placesOf)
        .map(([, index]) => index),
    );
    if (term !== undefined && /^bv(add|sub)$/.test(term.operation) && indexes.size > 1) {
      sort(item(term.operands, 0), isAdded);
      sort(item(term.operands, 1), isAdded === (term.operation === 'bvadd'));
    } else {
      const [index = 0] = indexes;
      item(parts, index).push([isAdded ? 'bvadd' : 'bvsub', bits]);
    }
  }
  sort(sum, true);
  return parts;
}

/** Algorithm 39, with a for r and b for r + z. */
function makeHint(machine: Machine): Goal[] {
  return roundings(machine).flatMap(([constants, alpha]) => {
    const [a, b, h] = [
      polynomial('a', REDUCED),
      polynomial('b', REDUCED),
      output(machine, N / 8, 4),
    ];
    const operands = [
      h.address,
      input(machine, a),
      input(machine, b),
      input(machine, [constants], 4),
    ];
    const parts = partsOf(machine.call(kernel(machine, 'make_hint'), operands));
    const hints = concat(lanes(h.take(), 1).flatMap((hint) => [hint, zeros(31)]));
    const counted = (show: Show, i: number): string =>
      item(parts, i).reduce((total, [sign, part]) => `(${sign} ${total} ${show(part)})`, 'zero');
    // What a hint takes from one coefficient alone must be its HighBits, which is then forgotten.
    const goals = lanes(hints, 32).flatMap((hint, i): Goal[] => {
      const failure = `h[${i}] differs from FIPS 204`;
      const halves = nearest([hint], (term) => placesOf(term).length === 1);
      const places = halves.flatMap(placesOf).map(([name, index]) => `${name}[${index}]`);
      if (places.toSorted().join() !== `a[${i}],b[${i}]`)
        throw new Error(`${failure}: it reads ${places.join(', ')}`);
      const isHigh = halves.map((half): Goal => {
        const r = item(item(placesOf(half), 0)[0] === 'a' ? a : b, i);
        return { failure, formula: (show) => `(= ${show(half)} (HighBits ${show(r)} ${alpha}))` };
      });
      function formula(show: Show): string {
        const [x, y] = halves.map(show);
        return `(=> (and (bvult ${x} q) (bvult ${y} q)) (= ${show(hint)} (ite (= ${x} ${y}) zero one)))`;
      }
      return [...isHigh, { failure, formula, forgotten: halves }];
    });
    return [...goals, ...equalTo('the count of h', hints, counted)];
  });
}

export const ELEMENTWISE = {
  add: pairwise('add', below(Q), (a, b) => `(bvadd ${a} ${b})`),
  add_mod: pairwise('add_mod', REDUCED, (a, b) => `(ModQ (bvadd ${a} ${b}))`),
  subtract_mod: pairwise('subtract_mod', REDUCED, (a, b) => `(ModQ (bvsub ${a} ${b}))`),
  norm_reaches: claim(normReaches),
  power2round: claim(power2round),
  high_bits: decomposed('high_bits', 'HighBits'),
  low_bits: decomposed('low_bits', 'LowBits'),
  make_hint: claim(makeHint),
};
