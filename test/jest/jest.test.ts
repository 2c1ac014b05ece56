// The package works under real Jest, whose jsdom has other globals and other realms than Node.
import { cpSync, mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect } from 'vitest';
import { run, withFolder } from '../support/process';
import { resource, root } from '../support/resources';

const jest = resource(
  'Jest',
  join(root, 'test/jest/node_modules'),
  'run `npm run setup -- jest`',
  'jest-newest',
);

describe.each(['newest', 'oldest'])('the %s Jest', (age) => {
  jest.test('passes every case under jsdom', () =>
    withFolder((project) => {
      mkdirSync(join(project, 'node_modules'));
      symlinkSync(root, join(project, 'node_modules/mldsa'), 'junction');
      for (const file of ['jest/under-jsdom.cjs', 'api/key-pairs.cjs']) {
        cpSync(join(root, 'test', file), join(project, file));
      }
      const config = JSON.stringify({
        testRegex: 'under-jsdom\\.cjs$',
        testEnvironment: join(jest.path, `jsdom-${age}`),
        transform: {},
        cacheDirectory: join(project, 'cache'),
      });
      const command = [join(jest.path, `jest-${age}/bin/jest.js`), '--config', config];
      const flags = ['--json', '--runInBand', '--no-watchman'];
      const report = JSON.parse(run(process.execPath, [...command, ...flags], { cwd: project }));
      expect(report.numPassedTests).toBe(report.numTotalTests);
      expect(report.numPassedTests).toBeGreaterThanOrEqual(11);
    }),
  );
});
