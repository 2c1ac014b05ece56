// Writes vectors/compact from the model. With --check it writes nothing, and fails if a byte of
// the committed files would change.
import assert from 'node:assert/strict';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import type { Case, Json } from '../dist/conformance/index.js';
import { Checker, writeExtended } from '../dist/conformance/index.js';
import { forgedCases } from './cases/forged.mts';
import { interfaceFlags } from './cases/inputs.mts';
import { NOTES } from './cases/notes.mts';
import { signingCases } from './cases/signing.mts';
import { genuineCases } from './cases/verifying.mts';
import { Workshop } from './cases/workshop.mts';
import type { Draft } from './cases/workshop.mts';
import { modelAdapter, nameOf } from './model/index.mts';
import { ALL_PARAMETERS } from './model/parameters.mts';

const FOLDER = new URL('compact/', import.meta.url);

/** One line for each case, so that a diff shows which cases changed. */
function layOut({ testGroups, ...head }: Json): string {
  const open = (object: Json, list: string): string =>
    `${JSON.stringify(object).slice(0, -1)},\n"${list}":[\n`;
  const groups = (testGroups as { tests: Json[] }[]).map(
    ({ tests, ...group }) =>
      `${open(group, 'tests')}${tests.map((test) => JSON.stringify(test)).join(',\n')}\n]}`,
  );
  return `${open(head, 'testGroups')}${groups.join(',\n')}\n]}\n`;
}

async function render(shop: Workshop, drafts: Draft[], purpose: string): Promise<string> {
  const { p } = shop;
  const cases = drafts.map((draft, index): Case => {
    assert(draft.task.operation !== 'keygen');
    const flags = [...draft.flags, ...interfaceFlags(p, draft.task.input)];
    return { ...draft, flags, tcId: index + 1, algorithm: nameOf(p) };
  });
  // The model made each valid signature. Of the rest it must give the verdict and the code.
  const checker = new Checker(modelAdapter(true));
  for (const testCase of cases) {
    if (testCase.task.operation === 'sign' && testCase.result === 'valid') continue;
    assert.deepEqual(
      { ...(await checker.check(testCase)), comment: testCase.comment },
      { status: 'passed', comment: testCase.comment },
    );
  }
  const used = new Set(cases.flatMap(({ flags }) => flags));
  const notes = Object.fromEntries(Object.entries(NOTES).filter(([flag]) => used.has(flag)));
  const header = [
    `Model-labelled ${purpose} cases for ${nameOf(p)}, from the mldsa package (MIT).`,
  ];
  return layOut(
    writeExtended({ revision: p.revision, parameterSet: p.set, header, notes }, cases, (bytes) =>
      shop.encode(bytes),
    ),
  );
}

const { check } = parseArgs({ options: { check: { type: 'boolean' } } }).values;
const files = new Map<string, string>();
for (const p of ALL_PARAMETERS) {
  const shop = new Workshop(p);
  const stem = `mldsa_${p.set.slice(-2)}_${p.revision}`;
  files.set(`${stem}_sign_test.json`, await render(shop, signingCases(shop), 'signing'));
  files.set(
    `${stem}_verify_test.json`,
    await render(shop, [...genuineCases(shop), ...forgedCases(shop)], 'verification'),
  );
}

if (check) {
  assert.deepEqual(readdirSync(FOLDER).toSorted(), [...files.keys()].toSorted());
  for (const [name, content] of files) {
    assert(readFileSync(new URL(name, FOLDER), 'utf8') === content, `regeneration changes ${name}`);
  }
} else {
  mkdirSync(FOLDER, { recursive: true });
  for (const [name, content] of files) writeFileSync(new URL(name, FOLDER), content);
}
const bytes = [...files.values()].reduce((sum, content) => sum + content.length, 0);
console.log(`${files.size} files, ${bytes} bytes, ${check ? 'unchanged' : 'written'}`);
