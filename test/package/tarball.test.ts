// What the tarball holds, and that its entry points and types resolve.
import { cpSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { TARGETS } from '../../scripts/prebuilds/targets.mts';
import { prebuiltTest } from '../platforms/support';
import { install } from '../support/install';
import { run, withFolder } from '../support/process';
import { root } from '../support/resources';
import { folder, packOnce } from './support';

const packed = packOnce();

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

test('nothing in it makes a package manager run a script', () => {
  const { scripts, gypfile } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  expect(Object.keys(scripts).filter((name) => /install$|^prepare$/.test(name))).toEqual([]);
  expect(gypfile).toBe(false);
  expect(packed.files).not.toContain('binding.gyp');
});

test('it holds the examples and pages that its manual cites', () => {
  const cited = run('git', ['ls-files', 'docs', 'examples', ':(glob)*.md', ':!*/.*'])
    .trim()
    .split('\n');
  expect(packed.files).toEqual(expect.arrayContaining(cited));
  expect(packed.files.filter((file) => /node_modules|\/out\//.test(file))).toEqual([]);
});

prebuiltTest('a release holds the eight checked binaries and no other, in under 2 MB', () => {
  expect(packed.files.filter((file) => file.endsWith('.node')).toSorted()).toEqual(
    TARGETS.map(({ file }) => file).toSorted(),
  );
  expect(TARGETS).toHaveLength(8);
  expect(packed.size).toBeLessThan(2_000_000);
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

test('the addon that cmake-js builds signs and verifies', () =>
  withFolder((project) => {
    const copy = join(project, 'node_modules/mldsa');
    for (const part of ['package.json', 'dist'])
      cpSync(join(root, part), join(copy, part), { recursive: true });
    // On Windows, cmake-js passes /DELAYLOAD in this variable, which a MODULE ignores.
    const flag = `--CDCMAKE_SHARED_LINKER_FLAGS=-Wl,-Map=${join(project, 'linked.map')}`;
    run(tool('cmake-js'), ['build', '--parallel', '2', '--out', join(copy, 'build'), flag]);
    expect(existsSync(join(project, 'linked.map'))).toBe(true);
    expectToWork(project);
  }));
