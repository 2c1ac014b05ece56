// Has z3 prove each lemma of lemmas.smt2.
import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, freshFolder, run } from '../../scripts/tools.mts';

const read = (file: string): string => readFileSync(join(ROOT, 'test/proofs', file), 'utf8');

/** Gives a line for the report. */
export async function checkLemmas(): Promise<string> {
  const [preamble, ...lemmas] = read('lemmas.smt2').split(/^(?=; \[)/m);
  // The first answer is the control: z3 can find values, and the premises are no contradiction.
  const ask = (formula: string): string => `(push)(assert ${formula})(check-sat-using smt)(pop)`;
  const questions = ask('given') + ask('(and given (not claim))');
  const file = join(freshFolder('proofs lemmas'), 'questions.smt2');
  writeFileSync(
    file,
    preamble + lemmas.map((lemma) => `(push)${lemma}${questions}(pop)`).join('\n'),
  );
  const answers = (await run(['z3', '-T:600', file])).split('\n');
  for (const [i, lemma] of lemmas.entries()) {
    const pair = answers.slice(2 * i, 2 * i + 2).join(', ');
    if (pair !== 'sat, unsat') throw new Error(`z3 answers ${pair} to\n${lemma}`);
  }

  const sources = readdirSync(join(ROOT, 'test/proofs'), {
    recursive: true,
    encoding: 'utf8',
  }).filter((name) => name.endsWith('.mts'));
  const cited = new Set(
    sources.flatMap((name) => read(name).match(/(?<=(\/\/|\.) )\[\w+\](?=$| \*\/)/gm) ?? []),
  );
  const stated = lemmas.map((lemma) => lemma.split(' ')[1]);
  if ([...cited].toSorted().join() !== stated.toSorted().join()) {
    throw new Error(`the rules cite ${[...cited].join()}, but the lemmas are ${stated.join()}`);
  }
  return `z3 proves ${lemmas.length} lemmas`;
}
