import { expect, test } from 'vitest';
import { encrypt, key, pem } from '../formats/support';
import { workspace } from './support';

const locked = pem('ENCRYPTED PRIVATE KEY', encrypt(key.export('der'), 'secret'));
const keys = { 'locked.pem': locked, 'key.pub': key.publicKey.export('pem') };
const identity = { algorithm: 'ML-DSA-44', thumbprint: key.publicKey.thumbprint() };
const mixed = {
  ...keys,
  good: 'a',
  'good.sig': key.sign('a'),
  bad: 'b',
  'bad.sig': key.sign('a'),
  unsigned: 'c',
};
const linesOf = (text) => text.trimEnd().split('\n');

test('sign and verify give a line for each of many files', () => {
  const names = Array.from({ length: 15 }, (_, i) => `file${i}`);
  const { ok, read } = workspace({
    ...keys,
    ...Object.fromEntries(names.map((name) => [name, name])),
  });
  const signed = ok(['sign', '-k', 'locked.pem', '--passphrase-file', '-', ...names], {
    input: 'secret',
  });
  expect(linesOf(signed.stderr)).toEqual(
    names.map((name) => `Wrote the ML-DSA-44 signature to ${name}.sig`),
  );
  for (const name of names) expect(key.publicKey.verify(name, read(`${name}.sig`))).toBe(true);
  const { stdout, stderr } = ok(['verify', '-k', 'key.pub', ...names]);
  expect([linesOf(stdout).map((line) => line.split(' ')[1]), stderr]).toEqual([names, '']);
});

test("verify takes a file's signature out of what sign --json printed for several", () => {
  const { ok, run, shell } = workspace({
    'key.pem': key.export('pem'),
    ...keys,
    a: 'a',
    ü: 'b',
    c: 'a',
  });
  shell('mldsa sign -k key.pem --json a ü > all.json');
  for (const name of ['a', './a', 'ü', 'a ü'])
    expect(ok(`verify -k key.pub -s all.json ${name}`).stdout).toMatch(/^Valid/);
  expect(ok('inspect all.json').stdout).toMatch(/signature\n.*ML-DSA-44/);
  expect(run('verify -k key.pub -s all.json c')).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/not one whole signature/),
  });
});

test('verify goes on past a bad file, and exits 1 if one is invalid, or else 2', () => {
  const { run } = workspace(mixed);
  const { status, stdout, stderr } = run('verify -k key.pub bad unsigned good');
  expect([status, stdout]).toEqual([1, expect.stringMatching(/^Valid: good .*\n$/)]);
  expect(stderr).toMatch(/^mldsa: cannot read unsigned.sig.*\nInvalid: bad: bad was changed.*\n$/);
  expect(run('verify -k key.pub unsigned good').status).toBe(2);
});

test('with --json each file has a member of `files`, in order', () => {
  const { run } = workspace(mixed);
  expect(JSON.parse(run('verify -k key.pub --json good unsigned bad').stdout)).toEqual({
    valid: false,
    files: [
      { file: 'good', valid: true, ...identity },
      { file: 'unsigned', error: { code: 'ENOENT', message: expect.any(String) } },
      expect.objectContaining({ file: 'bad', valid: false, cause: 'message' }),
    ],
  });
  expect(JSON.parse(run('verify -k key.pub --json good unsigned').stdout).valid).toBe(false);
  expect(JSON.parse(run('verify -k key.pub --json good good').stdout).valid).toBe(true);
});

test('inspect gives a line for each, and reads the passphrase once', () => {
  const { run } = workspace(mixed);
  const args = 'inspect locked.pem good good.sig locked.pem --passphrase-file -';
  const { status, stdout, stderr } = run(args, { input: 'secret' });
  const line = `locked.pem: private key, ML-DSA-44, encrypted PKCS#8, seed, PEM, ${identity.thumbprint}`;
  expect(linesOf(stdout)).toEqual([line, 'good.sig: signature, ML-DSA-44, binary', line]);
  expect([status, stderr]).toEqual([2, expect.stringMatching(/^mldsa: good: .*\n$/)]);
});

test('--quiet leaves only failures and warnings', () => {
  const { ok, run } = workspace(mixed);
  for (const args of ['keygen -q -o new.pem', '--quiet sign -k new.pem unsigned']) {
    expect(ok(args)).toMatchObject({ stdout: '', stderr: '' });
  }
  expect(run('verify -q -k key.pub good bad')).toMatchObject({
    status: 1,
    stdout: '',
    stderr: expect.stringMatching(/^Invalid: bad: .*\n$/),
  });
  expect(ok('verify -q -k new.pem unsigned').stderr).toMatch(
    /^Warning: new.pem holds a private key.*\n$/,
  );
});
