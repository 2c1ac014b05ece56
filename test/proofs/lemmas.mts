// Has z3 prove each lemma of lemmas.smt2.
import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, freshFolder, run } from '../../scripts/tools.mts';

const read = (file: string): string => readFileSync(join(ROOT, 'test/proofs', file), 'utf8');

/** Gives a line for the report. */
export async function checkLemmas(): Promise<string> {
  const [preamble, ...lemmas] = read('lemmas.smt2').split(/^(?=; \[)/m);
  const file = join(freshFolder('proofs lemmas'), 'lemma.smt2');
  // The first answer is the control: z3 can find values, and the premises are no contradiction.
  const questions = ['given', '(and given (not claim))'];
  for (const lemma of lemmas) {
    const script = questions.map((q) => `${preamble}${lemma}(assert ${q})(check-sat)(reset)\n`);
    writeFileSync(file, script.join(''));
    const answers = await run(['z3', '-T:60', file]);
    if (answers !== 'sat\nunsat\n') throw new Error(`z3 does not prove\n${lemma}${answers}`);
  }

  const sources = readdirSync(join(ROOT, 'test/proofs')).filter((name) => name.endsWith('.mts'));
  const cited = new Set(
    sources.flatMap((name) => read(name).match(/(?<=(\/\/|\.) )\[\w+\](?=$| \*\/)/gm) ?? []),
  );
  const stated = lemmas.map((lemma) => lemma.split(' ')[1]);
  if ([...cited].toSorted().join() !== stated.toSorted().join()) {
    throw new Error(`the rules cite ${[...cited].join()}, but the lemmas are ${stated.join()}`);
  }
  return `z3 proves ${lemmas.length} lemmas`;
}
