// Runs every JavaScript sample in the docs, each in a project of its own.
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { run, withFolder } from '../support/process';
import { node26, root } from '../support/resources';
import { samplesOf } from '../support/samples';

const docs = [
  'README.md',
  ...readdirSync(join(root, 'docs'), { recursive: true }).map((file) => join('docs', file)),
].filter((file) => file.endsWith('.md'));

function runSample(node, code) {
  return withFolder((folder) => {
    const modules = join(folder, 'node_modules');
    mkdirSync(modules);
    symlinkSync(root, join(modules, 'mldsa'), 'junction');
    for (const name of ['jose', '@noble'])
      symlinkSync(join(root, 'node_modules', name), join(modules, name), 'junction');
    writeFileSync(join(folder, 'sample.mjs'), code);
    run(node, ['sample.mjs'], { cwd: folder });
  });
}

describe.each(docs)('%s', (doc) => {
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

  test('its links lead somewhere', () => {
    const links = readFileSync(join(root, doc), 'utf8').matchAll(/\]\((?!https?:|#)([^)#]+)/g);
    const broken = [...links]
      .map(([, link]) => link)
      .filter((link) => !existsSync(join(root, dirname(doc), link)));
    expect(broken).toEqual([]);
  });
});
