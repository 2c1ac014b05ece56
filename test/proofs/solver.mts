// Has z3 prove statements about terms. Names are left out of a question, so the 256 coefficients of
// a kernel ask the same one, and a coefficient that is treated otherwise asks its own.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, attempt, freshFolder } from '../../scripts/tools.mts';
import { type Bits, type Run, item, literalValue, widthOf } from './bits.mts';
import { describe, isConstant } from './forms.mts';
import { type Term, termOf } from './terms.mts';

/** Gives the SMT-LIB for some bits, or for a term. */
export type Show = (value: Bits | Term) => string;

export interface Goal {
  /** What is wrong if the formula does not hold. */
  readonly failure: string;
  readonly formula: (show: Show) => string;
  /** Terms that stand for any value here, whatever they were made from. */
  readonly forgotten?: readonly Term[];
}

const number = (value: bigint, width: number): string =>
  `(_ bv${BigInt.asUintN(width, value)} ${width})`;

function expression(term: Term, [a = '', ...rest]: readonly string[]): string {
  const { operation, width, operands } = term;
  const others = rest.join(' ');
  if (operation === 'umin') return `(ite (bvult ${a} ${others}) ${a} ${others})`;
  if (operation === 'ite') return `(ite (= ${a} #b1) ${others})`;
  if (operation.endsWith('lt')) return `(ite (${operation} ${a} ${others}) #b1 #b0)`;
  if (operation !== 'sign_extend') return `(${operation} ${a} ${others})`;
  return `((_ sign_extend ${width - widthOf(item(operands, 0))}) ${a})`;
}

/** Gives the question, and the name of each input in it. */
function questionOf({ formula, forgotten = [] }: Goal): [string, Map<string, string>] {
  const [names, inputs, lines] = [new Map<Term, string>(), new Map<string, string>(), ['']];
  function define(term: Term): string {
    const isFree = term.operation === 'input' || forgotten.includes(term);
    const body = isFree ? '' : expression(term, term.operands.map(show));
    const name = `t${names.size}`;
    names.set(term, name);
    lines.push(`(declare-const ${name} (_ BitVec ${term.width}))`);
    // With define-fun, z3 4.8 takes minutes over some of these.
    if (!isFree) lines.push(`(assert (= ${name} ${body}))`);
    if (term.operation === 'input') {
      const [low, high] = term.range.map((end) => number(end, term.width));
      const order = term.range[0] < 0n ? 'bvsle' : 'bvule';
      lines.push(`(assert (and (${order} ${low} ${name}) (${order} ${name} ${high})))`);
      inputs.set(name, term.name);
    }
    return name;
  }
  function showRun(run: Run): string {
    if (isConstant(run.form)) return number(literalValue([run]), run.width);
    const term = termOf(run.form);
    if (term === undefined) throw new Error(`no rule covers an output of ${describe(run.form)}`);
    if (run.width === term.width && run.from === 0) return show(term);
    return `((_ extract ${run.from + run.width - 1} ${run.from}) ${show(term)})`;
  }
  function show(value: Bits | Term): string {
    if ('operation' in value) return names.get(value) ?? define(value);
    return value.map(showRun).reduce((low, high) => `(concat ${high} ${low})`);
  }
  const claim = formula(show);
  return [`${lines.join('\n')}\n(assert (not ${claim}))\n(check-sat)\n(get-model)\n`, inputs];
}

const STANDARD = readFileSync(join(ROOT, 'test/proofs/fips204.smt2'), 'utf8');
const answers = new Map<string, Promise<string>>();
let folder: string | undefined;

async function ask(question: string): Promise<string> {
  const file = join((folder ??= freshFolder('proofs questions')), `${answers.size}.smt2`);
  writeFileSync(file, STANDARD + question);
  // z3 ends with an error where it has no model to print.
  return (await attempt(['z3', '-T:300', file])).output;
}

/** Throws, with an input that shows it, unless every goal holds for every input. */
export async function prove(goals: readonly Goal[]): Promise<void> {
  for (const goal of goals) {
    const [question, inputs] = questionOf(goal);
    if (!answers.has(question)) answers.set(question, ask(question));
    const answer = (await answers.get(question)) ?? '';
    // An error in the question would be printed first.
    if (answer.startsWith('unsat\n')) continue;
    if (!answer.startsWith('sat\n')) throw new Error(`z3 answers ${answer}`);
    const example = [...answer.matchAll(/define-fun (t\d+) \(\) \(_ BitVec 32\)\s+#x(\w+)/g)]
      .filter(([, name = '']) => inputs.has(name))
      .map(
        ([, name = '', digits = '']) => `${inputs.get(name)} = ${Number.parseInt(digits, 16) | 0}`,
      );
    throw new Error(`${goal.failure}, as when ${example.toSorted().join(', ')}`);
  }
}
