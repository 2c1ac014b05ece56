// Electron itself runs only in the workflow. Here its programs run against a stand-in.
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { stageApp } from '../prebuilds/matrix.mts';
import { run, withFolder } from '../support/process';
import { publicVectors, root } from '../support/resources';
import { prebuiltTest as test } from './support';

function withApp(use) {
  return withFolder((app) => {
    stageApp(app, join(root, 'prebuilds'));
    cpSync(
      join(root, 'test/platforms/electron-stand-in.cjs'),
      join(app, 'node_modules/electron/index.js'),
    );
    use(app, (...args) => run(process.execPath, args, { cwd: app }));
  });
}

test('the example signs a file in one process and verifies it in another', () =>
  withApp((app, node) => {
    for (const file of ['main.cjs', 'signer.cjs'])
      cpSync(join(root, 'examples/electron', file), join(app, file));
    expect(node('main.cjs', '--file=package.json')).toMatch(
      /^Signed and verified package\.json with ML-DSA-65/,
    );
    expect(() => node('main.cjs', '--file=absent')).toThrow(/ended with 1\nENOENT/);
  }));

for (const flags of [[], ['--utility']]) {
  test(`the probe runs in the ${flags.length > 0 ? 'utility' : 'main'} process`, () =>
    withApp((app, node) => {
      const output = join(app, 'seen.json');
      const vectors = { folder: publicVectors.path, suites: ['pr112-standard'] };
      writeFileSync(join(app, 'job.json'), JSON.stringify({ vectors, output }));
      node('electron.cjs', ...flags, 'job.json');
      expect(JSON.parse(readFileSync(output, 'utf8')).vectors.counts.passed).toBe(429);
      expect(() => node('electron.cjs', ...flags, 'absent.json')).toThrow('ENOENT');
    }));
}
