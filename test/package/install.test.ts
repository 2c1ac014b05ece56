// The package as users get it when it has to be compiled, and the clone as developers get it.
import { cpSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { backend } from 'mldsa';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { install, pack } from '../support/install';
import { run, withFolder } from '../support/process';
import { root } from '../support/resources';

let folder, packed;
beforeAll(() => {
  folder = mkdtempSync(join(tmpdir(), 'mldsa-'));
  packed = pack(folder);
});
afterAll(() => rmSync(folder, { recursive: true, force: true }));

const USE = `
  const key = PrivateKey.generate('ML-DSA-65');
  const signature = key.sign('hello');
  console.log(key.publicKey.verify('hello', signature), key.publicKey.verify('other', signature), typeof signInternal);`;

function expectToWork(project) {
  writeFileSync(
    join(project, 'a.mjs'),
    `import { PrivateKey } from 'mldsa'; import { signInternal } from 'mldsa/hazmat';${USE}`,
  );
  writeFileSync(
    join(project, 'a.cjs'),
    `const { PrivateKey } = require('mldsa'), { signInternal } = require('mldsa/hazmat');${USE}`,
  );
  for (const file of ['a.mjs', 'a.cjs'])
    expect(run(process.execPath, [file], { cwd: project })).toBe('true false function\n');
}

const tool = (name) => join(root, 'node_modules/.bin', name);

test('the tarball holds no tests, no sources of tools and no build folder', () => {
  expect(packed.files).toContain('native/sources.txt');
  expect(
    packed.files.filter((file) =>
      /^(test|bench|build|out|lib|native\/test|vectors\/public)\//.test(file),
    ),
  ).toEqual([]);
});

test('publint and arethetypeswrong are clean', () => {
  expect(run(tool('publint'), ['run', '--strict', packed.tarball])).toContain('All good');
  expect(run(tool('attw'), [packed.tarball])).toContain('No problems found');
});

test('from the tarball, it works through import and require, with types', () => {
  const project = install(folder, packed.tarball);
  expectToWork(project);
  writeFileSync(
    join(project, 'a.mts'),
    `import { type Algorithm, MlDsaError, PrivateKey, verifyBatch } from 'mldsa';
     import { LegacyPublicKey } from 'mldsa/legacy';
     import { verifyInternal } from 'mldsa/hazmat';
     const algorithm: Algorithm = 'ML-DSA-44';
     using key = PrivateKey.generate(algorithm);
     const signature: Buffer = key.sign('a', { context: 'b' });
     const verdicts: boolean[] = await verifyBatch([{ publicKey: key.publicKey, message: 'a', signature }]);
     // @ts-expect-error
     key.sign('a', { ctx: 'b' });
     // @ts-expect-error
     PrivateKey.generate('ML-DSA-66');
     console.log(verdicts, MlDsaError, LegacyPublicKey, verifyInternal);`,
  );
  const flags = [
    '--strict',
    '--noEmit',
    '--module',
    'node16',
    '--target',
    'es2022',
    '--types',
    'node',
  ];
  run(tool('tsc'), [...flags, '--typeRoots', join(root, 'node_modules/@types'), 'a.mts'], {
    cwd: project,
  });
});

test('from a git URL, it works through import and require', () =>
  withFolder((own) => expectToWork(install(own, `git+${pathToFileURL(root)}`))));

test('in a fresh clone, npm start alone installs, builds and runs the example', () =>
  withFolder((clone) => {
    run('git', ['clone', '--quiet', root, clone]);
    const output = run('npm', ['start'], { cwd: clone });
    expect(output).toContain('The file verifies: true\nAnother message verifies: false');
    expect(output).toContain(`Back end: ${backend}`);
  }));

test('the addon that cmake-js builds signs and verifies', () =>
  withFolder((project) => {
    const copy = join(project, 'node_modules/mldsa');
    for (const part of ['package.json', 'dist'])
      cpSync(join(root, part), join(copy, part), { recursive: true });
    run(tool('cmake-js'), ['build', '--parallel', '2', '--out', join(copy, 'build')]);
    expectToWork(project);
  }));
