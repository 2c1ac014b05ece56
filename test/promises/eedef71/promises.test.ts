// What commit eedef71 promised beyond 52206e8: a program written against it keeps working, and what it
// stored opens. A failure here is a fault in the package. MLDSA_PACKAGE names another built checkout.
import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { run } from '../../support/process';
import { root } from '../../support/resources';

const here = join(root, 'test/promises/eedef71');
const cwd = fs.mkdtempSync(join(tmpdir(), 'mldsa-promises-'));
const node = (...args) => run(process.execPath, args, { cwd });
const tsc = (flag) => node(join(root, 'node_modules/typescript/bin/tsc'), flag);

beforeAll(() => {
  fs.cpSync(join(here, 'program'), cwd, { recursive: true });
  fs.cpSync(join(here, 'stored'), join(cwd, 'stored'), { recursive: true });
  fs.mkdirSync(join(cwd, 'node_modules'));
  const links = {
    mldsa: process.env.MLDSA_PACKAGE ?? root,
    '@types': join(root, 'node_modules/@types'),
  };
  for (const [name, target] of Object.entries(links))
    fs.symlinkSync(resolve(target), join(cwd, 'node_modules', name), 'junction');
  tsc('--noCheck');
});
afterAll(() => fs.rmSync(cwd, { recursive: true, force: true }));

test('the program and the stored files are as they were first written', () => {
  const hash = createHash('sha256');
  const names = fs.readdirSync(here, { recursive: true }).map((name) => name.replaceAll('\\', '/'));
  for (const name of names.toSorted()) {
    if (/^(program|stored)\//.test(name) && fs.statSync(join(here, name)).isFile())
      hash.update(`${name}\0`).update(fs.readFileSync(join(here, name)));
  }
  expect(hash.digest('hex')).toBe(
    '917a53e32d0bfbb9ca345602242f5e9f09fbf11f6028c15a51ecb24f985393a2',
  );
});

test('the program has no type error', () => expect(tsc('--noEmit')).toBe(''));

test.each(['stored.mjs', 'api.mjs', 'command.mjs'])('%s runs', (program) => {
  expect(node(program)).toBe('kept\n');
});

test('control: the program notices a stored signature that no longer verifies', () => {
  const path = join(cwd, 'stored/composite/MLDSA44-Ed25519-SHA512/context.sig');
  const signature = fs.readFileSync(path);
  fs.writeFileSync(
    path,
    signature.map((byte, i) => (i === 2440 ? byte ^ 1 : byte)),
  );
  expect(() => node('stored.mjs')).toThrow(/Ed25519-SHA512.private.der no longer opens/);
  fs.writeFileSync(path, signature);
});
