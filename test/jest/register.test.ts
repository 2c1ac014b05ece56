// Several files that import `mldsa/register` and fake the timers, under real Jest and real Vitest.
import { cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect } from 'vitest';
import { run, withFolder } from '../support/process';
import { node26, resource, root } from '../support/resources';

const runners = resource(
  'Jest and Vitest',
  join(root, 'test/jest/node_modules'),
  'run `npm run setup -- jest`',
  'vitest-oldest',
);

const IMPORTS = Object.entries({
  'mldsa/register': '',
  mldsa: 'backend, PrivateKey',
  'mldsa/webcrypto': 'toCryptoKey',
  'mldsa/composite': 'CompositePrivateKey',
  'mldsa/noble': 'ml_dsa44',
});
const HEADS = {
  cjs: IMPORTS.map(([from, names]) => `const { ${names} } = require('${from}');`),
  mjs: IMPORTS.map(([from, names]) => `import { ${names} } from '${from}';`),
};
const BODY = readFileSync(join(root, 'test/jest/with-register.cjs'), 'utf8');
const [FILES, TESTS_IN_EACH] = [3, 4];

/** `run` throws unless the runner exits with 0. */
const expectToPass = (extension, environment, node, argumentsFor) =>
  withFolder((project) => {
    // A copy, since both runners treat a linked package as the project's own source.
    const copy = join(project, 'node_modules/mldsa');
    mkdirSync(copy, { recursive: true });
    for (const part of ['package.json', 'dist'])
      cpSync(join(root, part), join(copy, part), { recursive: true });
    symlinkSync(join(root, 'build'), join(copy, 'build'), 'junction');
    writeFileSync(join(project, 'package.json'), '{}');
    for (let i = 0; i < FILES; i++)
      writeFileSync(
        join(project, `${i}.test.${extension}`),
        [...HEADS[extension], BODY].join('\n'),
      );
    const env = { ENVIRONMENT: environment, VITEST_MAX_WORKERS: undefined };
    run(node, [...argumentsFor(project), '--outputFile=report.json'], { cwd: project, env });
    const report = JSON.parse(readFileSync(join(project, 'report.json'), 'utf8'));
    expect(report.numPassedTests).toBe(FILES * TESTS_IN_EACH);
  });

describe.each(['node', 'jsdom'])('under the %s environment', (environment) => {
  for (const [age, mode] of [
    ['newest', '--runInBand'],
    ['newest', '--maxWorkers=2'],
    ['oldest', '--runInBand'],
  ]) {
    runners.test(`the ${age} Jest, ${mode}`, () =>
      expectToPass('cjs', environment, process.execPath, (project) => {
        const config = {
          testRegex: 'test\\.cjs$',
          testEnvironment: environment === 'node' ? 'node' : join(runners.path, `jsdom-${age}`),
          transform: {},
          cacheDirectory: join(project, 'cache'),
        };
        const jest = join(runners.path, `jest-${age}/bin/jest.js`);
        return [jest, '--config', JSON.stringify(config), mode, '--json', '--no-watchman'];
      }),
    );
  }

  // vmThreads gives each file a realm in one process, as Jest does. Svelte's users set `browser`.
  for (const [name, node, pool, conditions] of [
    ['vitest', node26.path, 'forks', ['browser']],
    ['vitest-oldest', process.execPath, 'vmThreads', undefined],
  ]) {
    (node26.present ? runners : node26).test(`${name}, in ${pool}`, () =>
      expectToPass('mjs', environment, node, (project) => {
        const test = { environment, pool, globals: true, maxWorkers: 1 };
        const config = JSON.stringify({ test, resolve: { conditions } });
        writeFileSync(join(project, 'vitest.config.mjs'), `export default ${config};`);
        return [join(runners.path, name, 'vitest.mjs'), 'run', '--reporter=json'];
      }),
    );
  }
});
