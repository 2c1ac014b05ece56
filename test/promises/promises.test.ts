// What commit 52206e8 promised: a program written against it keeps working, and what it stored opens.
// A failure here is a fault in the package. MLDSA_PACKAGE names another built checkout to test, such
// as that commit's own.
import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { run } from '../support/process';
import { root } from '../support/resources';

const here = join(root, 'test/promises');
const tested = resolve(process.env.MLDSA_PACKAGE ?? root);
const scratch = fs.mkdtempSync(join(tmpdir(), 'mldsa-promises-'));
afterAll(() => fs.rmSync(scratch, { recursive: true, force: true }));

const filesIn = (folder) =>
  fs
    .readdirSync(folder, { recursive: true })
    .map((name) => name.replaceAll('\\', '/'))
    .toSorted()
    .filter((name) => fs.statSync(join(folder, name)).isFile());

/** A user's project with a copy of the package in it. `edit` rewrites each of that copy's modules. */
function project(edit?) {
  const cwd = fs.mkdtempSync(join(scratch, 'project-'));
  const copy = join(cwd, 'node_modules/mldsa');
  const link = (target, path) => fs.existsSync(target) && fs.symlinkSync(target, path, 'junction');
  fs.cpSync(join(here, 'program'), cwd, { recursive: true });
  fs.cpSync(join(here, 'stored'), join(cwd, 'stored'), { recursive: true });
  for (const name of ['dist', 'package.json'])
    fs.cpSync(join(tested, name), join(copy, name), { recursive: true });
  for (const name of ['build', 'prebuilds', 'native', 'vectors'])
    link(join(tested, name), join(copy, name));
  for (const name of ['@types', '@noble'])
    link(join(root, 'node_modules', name), join(cwd, 'node_modules', name));
  for (const name of edit ? filesIn(join(copy, 'dist')) : []) {
    const path = join(copy, 'dist', name);
    const text = fs.readFileSync(path, 'utf8');
    if (edit(text, name) !== text) fs.writeFileSync(path, edit(text, name));
  }
  return {
    compile: (...flags) =>
      run(process.execPath, [join(root, 'node_modules/typescript/bin/tsc'), ...flags], { cwd }),
    run: (program) => run(process.execPath, [program], { cwd }),
  };
}

test('the program and the stored files are as they were first written', () => {
  const hash = createHash('sha256');
  for (const name of filesIn(here).filter((path) => /^(program|stored)\//.test(path))) {
    hash.update(`${name}\0`).update(fs.readFileSync(join(here, name)));
  }
  expect(hash.digest('hex')).toBe(
    'b2688d4f1e7f3a9cd33c79c536a5336446cafc073adce782c3661143c09ac326',
  );
});

describe('against the package', () => {
  let user;
  beforeAll(() => {
    user = project();
    user.compile('--noCheck');
  });

  test('the program has no type error', () => expect(user.compile('--noEmit')).toBe(''));
  test.each(['stored.mjs', 'api.mjs', 'require.cjs', 'command.mjs'])('%s runs', (program) => {
    expect(user.run(program)).toBe('kept\n');
  });
});

describe('controls: the program fails against a package in which', () => {
  const renaming = (from, to) => (text) => text.replaceAll(from, to);
  function expectBroken(edit, program, message) {
    const user = project(edit);
    user.compile('--noCheck');
    expect(() => user.run(program)).toThrow(message);
  }

  test('an export is renamed', () =>
    expectBroken(renaming('verifyBatch', 'verifyMany'), 'api.mjs', /'verifyBatch' not found/));

  test('a type is renamed', () => {
    const user = project(renaming('BatchItem', 'BatchEntry'));
    expect(() => user.compile('--noEmit')).toThrow(/no exported member (named )?'BatchItem'/);
  });

  test('an error code is renamed', () =>
    expectBroken(renaming('IncorrectMuLength', 'BadMu'), 'api.mjs', /IncorrectMuLength/));

  test('a flag is renamed', () =>
    expectBroken(
      renaming('public-out', 'pub-out'),
      'command.mjs',
      /unknown option "--public-out"/,
    ));

  test('JWK is dropped', () =>
    expectBroken(renaming('AKP', 'OKP'), 'stored.mjs', /private.jwk no longer opens/));

  test('the form of PKCS#8 that holds both the seed and the expanded key is dropped', () => {
    const drop = (text, name) =>
      name.endsWith('.js')
        ? text.replaceAll("form: 'both'", "form: require('node:assert').fail()")
        : text;
    expectBroken(drop, 'stored.mjs', /-both.\w+ no longer opens/);
  });
});
