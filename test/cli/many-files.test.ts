import { CompositePrivateKey } from 'mldsa/composite';
import { describe, expect, test } from 'vitest';
import { SignatureList } from '../../lib/cli/signatures/signature-list';
import { expandWildcards } from '../../lib/cli/files/wildcards';
import { encrypt, key, otherKey, pem } from '../formats/support';
import { expectFailure, workspace } from './support';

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
    status: 2,
    stderr: expect.stringMatching(/all.json has no signature .* for c/),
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

test('large and small files are read at once on few descriptors, and reported in order', () => {
  const contentOf = (i) => Buffer.alloc(i % 4 ? 40_000 : 600_000 - 1000 * i, `file ${i}`);
  const names = Array.from({ length: 200 }, (_, i) => `f${1000 + i}`);
  const { shell, write } = workspace(keys);
  for (const [i, name] of names.entries()) {
    write(name, contentOf(i));
    write(`${name}.sig`, key.sign(contentOf(i === 100 || i === 7 ? 0 : i)));
  }
  const { status, stdout } = shell('ulimit -n 64; mldsa verify -k key.pub f???? 2>&1');
  expect([status, linesOf(stdout).map((line) => /^\w+: \w+/.exec(line)[0])]).toEqual([
    1,
    names.map((name, i) => `${i === 100 || i === 7 ? 'Invalid' : 'Valid'}: ${name}`),
  ]);
});

test('pipes that one writer fills in turn are read in turn', () => {
  const { shell, read } = workspace({ 'key.pem': key.export('pem') });
  const pipes = 'a b c d e f g h';
  const feed = `for p in ${pipes}; do printf $p > $p; done`;
  const { status } = shell(`mkfifo ${pipes}; timeout 60 sh -c '${feed}' & mldsa sign -k key.pem ?`);
  expect([status, key.publicKey.verify('h', read('h.sig'))]).toEqual([0, true]);
});

describe('several keys', () => {
  const hybrid = CompositePrivateKey.generate('MLDSA44-Ed25519-SHA512');
  const large = Buffer.alloc(17 * 2 ** 20, 'too large to hold');
  const rotation = {
    ...mixed,
    'new.pub': otherKey.publicKey.export('pem'),
    'hybrid.pub': hybrid.publicKey.export('pem'),
    medium: large.subarray(0, 100_000),
    'medium.sig': hybrid.sign(large.subarray(0, 100_000)),
    'large.sig': key.sign(large),
  };
  const verify = 'verify -k new.pub -k hybrid.pub --key key.pub';

  test('any one may have signed, and it is named', () => {
    const { run, ok } = workspace(rotation);
    expect(JSON.parse(run(`${verify} --json medium good bad`).stdout).files).toMatchObject([
      { valid: true, keyFile: 'hybrid.pub', algorithm: hybrid.algorithm },
      { valid: true, keyFile: 'key.pub', ...identity },
      { valid: false, keyFile: 'key.pub', cause: 'message' },
    ]);
    expect(ok(`${verify} -s large.sig -`, { input: large }).stdout).toBe(
      `Valid: standard input is signed by the ML-DSA-44 key ${identity.thumbprint} in key.pub\n`,
    );
  });

  test('a composite key signs each of several files with its own bytes', () => {
    const contents = { a: Buffer.alloc(50_000, 'a'), b: Buffer.alloc(50_000, 'b'), c: 'c', d: 'd' };
    const { ok, read } = workspace({ ...contents, key: hybrid.export('pem') });
    ok('sign -k key a b c d');
    for (const [name, content] of Object.entries(contents))
      expect(hybrid.publicKey.verify(content, read(`${name}.sig`))).toBe(true);
  });

  test('a signature by none of them is invalid, and a key that cannot be read is a failure', () => {
    const { run } = workspace(rotation);
    expectFailure(run('verify -k new.pub -k hybrid.pub good'), /none of the 2 keys/, 1);
    expectFailure(run(`${verify} -s large.sig -`, { input: large.subarray(1) }), /changed/, 1);
    expectFailure(run('verify -k key.pub -k gone.pub good'), /cannot read gone.pub/);
  });
});

describe('operands', () => {
  const release = () => {
    const space = workspace({ ...keys, 'key.pem': key.export('pem') });
    space.shell('mkdir -p out; echo a > out/a.zip; echo b > out/b.msi');
    return space;
  };
  const filesOf = ({ stdout }) => JSON.parse(stdout).files.map(({ file }) => file);

  test('a wildcard is expanded as a shell would, unless a file has that name', () => {
    const { shell, folder } = workspace();
    shell("mkdir -p x/y; touch a.zip .b.zip 'c(1).zip' x/d.zip x/y/e.zip x/y/e.zipped 'x/?'");
    const expand = (pattern) =>
      expandWildcards(`${folder}/${pattern}`).map((path) => path.slice(folder.length + 1));
    expect(['*.zip', '.*', 'c(?)*', '*/?.zip', '**/?.zip', 'x/?', 'z/*'].map(expand)).toEqual([
      ['a.zip', 'c(1).zip'],
      ['.b.zip'],
      ['c(1).zip'],
      ['x/d.zip'],
      ['a.zip', 'x/d.zip', 'x/y/e.zip'],
      ['x/?'],
      ['z/*'],
    ]);
  });

  test('a wildcard may take the .sig files too, and a .sig file stands for its file', () => {
    const { ok, run, write } = release();
    for (const command of ['sign -k key.pem', 'sign -k key.pem', 'verify -k key.pub'])
      expect(filesOf(ok(`${command} --json out/*`))).toEqual(['out/a.zip', 'out/b.msi']);
    write('out/b.msi', 'changed');
    expectFailure(run('verify -k key.pub out/b.msi.sig'), /out\/b.msi was changed/, 1);
    expectFailure(run('verify -k key.pub out/*.exe'), /none that the wildcard matches/);
  });

  test('a .sig file is a file like any other if it is signed itself, or is no signature', () => {
    const { ok, run } = workspace({ ...mixed, 'good.sig.sig': key.sign('c'), 'unsigned.sig': 'x' });
    ok('verify -k key.pub good');
    expectFailure(run('verify -k key.pub good.sig'), /good.sig was changed/, 1);
    expectFailure(run('sign -k locked.pem unsigned unsigned.sig'), /also a file to sign/);
  });

  test('a list from Windows is used in another folder, and only a changed file is invalid', () => {
    const { ok, shell, write } = release();
    const list = ok('sign -k key.pem --json out/*').stdout;
    write(
      'out/all.json',
      list.replaceAll('"out/', '"C:\\\\build\\\\out\\\\') + ' '.repeat(2 ** 20),
    );
    const verify = 'mldsa verify --json -k ../key.pub -s ../out/all.json *';
    expect(filesOf(shell(`cd out; ${verify}`))).toEqual(['a.zip', 'b.msi']);
    const { status, stdout } = shell(`cp -r out new; cd new; echo > b.msi; echo > c; ${verify}`);
    expect([status, JSON.parse(stdout).files]).toMatchObject([
      1,
      [
        { file: 'a.zip', valid: true },
        { file: 'all.json', error: { code: 'SignatureNotFound' } },
        { file: 'b.msi', valid: false },
        { file: 'c', error: { code: 'SignatureNotFound' } },
      ],
    ]);
  });

  test("one file's JSON is not taken for the signature of another beside it", () => {
    const { shell } = release();
    const sign = 'mldsa sign -k key.pem --json out/a.zip > a.json';
    expectFailure(shell(`${sign}; mldsa verify -k key.pub -s a.json out/*`), /for out\/b.msi/);
  });

  test.each([
    ['linux/app', 'linux/app', true],
    ['/mnt/win/app', '.\\win\\app', true],
    ['/a/e\u0301', 'é', true],
    ['/old/notes', 'docs/notes', false],
    ['/mac/app', undefined, undefined],
    ['other', undefined, undefined],
  ])('in a list, %j is %j', (given, listed, isCertain) => {
    const names = ['linux/app', '.\\win\\app', 'é', 'docs/notes'];
    const found = new SignatureList(names.map((file) => ({ file, signature: file }))).find(given);
    expect([found?.signature, found?.isCertain]).toEqual([listed, isCertain]);
  });
});
