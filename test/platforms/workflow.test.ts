// The workflow cannot run here. CI lints it, and this compares it with the lists that it repeats.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { BUILD_PACKAGES, RUN_PACKAGES } from '../../scripts/prebuilds/requirements.mts';
import { TARGETS } from '../../scripts/prebuilds/targets.mts';
import { root } from '../support/resources';

const read = (path) => readFileSync(join(root, path), 'utf8');
const workflow = read('.github/workflows/platforms.yml');
const all = (pattern) => [...workflow.matchAll(pattern)].map((match) => match[1]);

test('every action is pinned by commit, and only publishing may write', () => {
  expect(all(/uses: (.*)/g).filter((action) => !/@[0-9a-f]{40} # v/.test(action))).toEqual([]);
  expect(all(/(\S+): write/g)).toEqual(['id-token']);
  expect(workflow).toMatch(/^ {2}publish:\n(?: {4}.*\n)* {6}id-token: write/m);
});

test('it has a real runner for each target', () => {
  expect(all(/\{ target: (\S+),/g).toSorted()).toEqual(TARGETS.map(({ name }) => name).toSorted());
});

test('the npm scripts that it runs exist', () => {
  const { scripts } = JSON.parse(read('package.json'));
  const used = all(/npm run (?:--silent )?([\w:]+)/g);
  expect(used.length).toBeGreaterThan(5);
  expect(used.filter((name) => !(name in scripts))).toEqual([]);
});

test.each(['.github/workflows/platforms.yml', 'docs/maintainers/releasing.md'])(
  '%s installs every Debian package',
  (path) => {
    const installed = read(path)
      .match(/--no-install-recommends ((?:\\\n|.)*)/)[1]
      .split(/\s+/);
    expect(installed).toEqual(expect.arrayContaining([...BUILD_PACKAGES, ...RUN_PACKAGES]));
  },
);
