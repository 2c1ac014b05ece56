// Runs every JavaScript sample in the docs, each in a project of its own.
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { run, withFolder } from '../support/process';
import { node26, root } from '../support/resources';
import { samplesOf } from '../support/samples';
import { pages } from './pages';

const LIBRARIES = ['jose', '@noble', '@peculiar', 'reflect-metadata'];

function runSample(node, code) {
  return withFolder((folder) => {
    const modules = join(folder, 'node_modules');
    mkdirSync(modules);
    symlinkSync(root, join(modules, 'mldsa'), 'junction');
    for (const name of LIBRARIES)
      symlinkSync(join(root, 'node_modules', name), join(modules, name), 'junction');
    writeFileSync(join(folder, 'sample.mjs'), code);
    run(node, ['sample.mjs'], { cwd: folder });
  });
}

const isTested = ({ language, note }) => language === 'js' || note?.startsWith('tested in ');

describe.each(pages.filter((page) => samplesOf(page).some(isTested)))('%s', (doc) => {
  for (const { language, code, note, line } of samplesOf(doc)) {
    const title = `the sample at line ${line}`;
    const testedIn = note?.match(/^tested in (\S+)/)?.[1];
    if (testedIn !== undefined) {
      test(`${title} is left to a test that reads this page`, () => {
        expect(readFileSync(join(root, testedIn), 'utf8')).toContain(doc.split(/[\\/]/).pop());
      });
    } else if (language === 'js' && note === 'node 26') {
      node26.test(`${title} runs on Node 26`, () => runSample(node26.path, code));
    } else if (language === 'js') {
      test(`${title} runs`, () => runSample(process.execPath, code));
    }
  }
});
