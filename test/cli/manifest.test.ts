// `--manifest`, both ways against coreutils. The guide's test has OpenSSL verify the signature.
import { createHash } from 'node:crypto';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { formatLine, parseManifest } from '../../lib/cli/manifest/format';
import { key, otherKey } from '../formats/support';
import { node26, root } from '../support/resources';
import { expectFailure, workspace } from './support';

const SUMS = 'dist/SHA512SUMS';
const sign = `sign -k key.pem --manifest ${SUMS}`;
const verify = `verify -k key.pub --manifest ${SUMS}`;
const hex = (data, hash = 'sha512') => createHash(hash).update(data).digest('hex');
const contents = { a: 'a', 'sub/b': Buffer.alloc(700_000, 'several chunks'), 'sub/empty': '' };
const listOf = (files) =>
  Object.entries(files)
    .map(([name, data]) => `${hex(data)}  ${name}\n`)
    .join('');

/** A folder `dist` with a signed manifest, which `publish` replaces. */
function release(files = contents, command?) {
  const space = workspace(
    {
      'key.pem': key.export('pem'),
      'key.pub': key.publicKey.export('pem'),
      'other.pub': otherKey.publicKey.export('pem'),
    },
    command,
  );
  mkdirSync(space.path('dist/sub'), { recursive: true });
  for (const [name, data] of Object.entries(files)) space.write(`dist/${name}`, data);
  const publish = (list) => {
    space.write(SUMS, list);
    space.write(`${SUMS}.sig`, key.sign(list));
  };
  publish(`# release: 1.0\n${listOf(files)}`);
  /** The status, and what is said of each file. */
  const check = (operands = '') => {
    const { status, stdout } = space.run(`${verify} --json ${operands}`.trim());
    return [status, ...JSON.parse(stdout).files.map((each) => `${each.file} ${each.status}`)];
  };
  return { ...space, publish, check };
}

describe('sign', () => {
  test('writes the sorted list and an ordinary signature, in place of the old ones', () => {
    const { ok, read, shell } = release();
    const { stdout } = ok(`${sign} --release 2.0 -c ctx --json dist/sub dist/* ./dist/`);
    expect(read(SUMS).toString()).toBe(`# release: 2.0\n${listOf(contents)}`);
    expect(key.publicKey.verify(read(SUMS), read(`${SUMS}.sig`), { context: 'ctx' })).toBe(true);
    expect(JSON.parse(stdout)).toMatchObject({ manifestFile: SUMS, release: '2.0', listed: 3 });
    expect(shell('cd dist; sha512sum --strict -c SHA512SUMS; ls -A').stdout).toBe(
      'a: OK\nsub/b: OK\nsub/empty: OK\nSHA512SUMS\nSHA512SUMS.sig\na\nsub\n',
    );
  });

  test('spells odd names byte for byte as sha512sum does, and prints them as text', () => {
    const names = [
      ' a b ',
      '*s',
      '#',
      '..\\x',
      'l\nf',
      'c\r',
      '\x1b[2J',
      'é',
      'e\u0301',
      'ｚ',
      '😀',
    ];
    const { ok, run, shell, write } = release(Object.fromEntries(names.map((n) => [n, n])));
    ok(`${sign} --force dist`);
    const theirs = "find . -type f ! -name 'SHA*' -printf '%P\\0' | sort -z | xargs -0 sha512sum";
    const compare = `cd dist; ${theirs} | cmp - SHA512SUMS; sha512sum --strict -c SHA512SUMS`;
    expect(shell(compare, { env: { LC_ALL: 'C' } }).status).toBe(0);
    expect(ok(`${verify} dist`).stdout).toContain(`Valid: ${names.length} good`);
    for (const name of ['l\nf', '\x1b[2J']) write(`dist/${name}`, '');
    expect(run(verify).stderr).toBe('Changed: dist/\\u001b[2J\nChanged: dist/l\\u000af\n');
  });

  test('lists a link to a file as that file, a file named -, and warns of a listed key', () => {
    const { shell } = release({ '-': 'dash', a: 'a' });
    const { status, stdout, stderr } = shell(
      `ln -s a dist/link; ln -s dist current; cp key.pem dist; cd dist
      mldsa sign -q -k key.pem --manifest SHA512SUMS ../current; sha512sum --strict -c SHA512SUMS
      mldsa verify -q -k ../key.pub --manifest SHA512SUMS .`,
    );
    expect([status, stdout]).toEqual([0, './-: OK\na: OK\nkey.pem: OK\nlink: OK\n']);
    expect(stderr).toMatch(/^Warning: the key, key.pem, is among the listed files/);
  });

  test.each([
    ['mkfifo dist/sub/x', `${sign} dist`, /dist\/sub\/x: it is a named pipe/],
    ['ln -s .. dist/sub/x', `${sign} dist`, /x: it is a folder, or a link to one/],
    ['ln -s x dist/x', `${sign} dist`, /x: too many symbolic links/],
    ['ln -s /dev/zero dist/x', `${sign} dist`, /x: it is a device/],
    ['ln -s gone dist/x', `${sign} dist`, /x: no such file/],
    ['ln -s SHA512SUMS dist/x', `${sign} dist`, /also the file to list that dist\/x leads to/],
    ["touch dist/$'\\xff'", `${sign} dist`, /its name is not UTF-8/],
    ['ulimit -f 1', `${sign} dist`, /SHA512SUMS.sig: file too large/],
    ['', `${sign} dist key.pub`, /key.pub: it is outside the manifest's folder/],
    ['', `${sign} dist/gone`, /dist\/gone: no such file/],
    ['mkdir dist/none', `${sign} dist/none`, /no file to list/],
    ['', `${sign} --release $'1\\n2' dist`, /one line of text/],
    ['', 'sign -k key.pem --release 1 dist/a', /--release needs --manifest/],
    ['', 'sign -k key.pem --manifest dist/a dist/sub', /dist\/a already exists/],
    ['', 'sign -k key.pem --force --manifest key.pem dist', /it is also the key/],
    ['mkfifo dist/x', 'sign -k key.pem --manifest dist/x dist/a', /must be plain files/],
  ])('after %j, mldsa %s fails and leaves the old manifest', (before, args, cause) => {
    const { shell, read } = release();
    const state = () => [SUMS, `${SUMS}.sig`, 'dist/a', 'key.pem'].map((name) => hex(read(name)));
    const old = state();
    expectFailure(shell(`${before}\nmldsa ${args}`), cause);
    expect([state(), shell('ls -A dist').stdout.includes('.tmp')]).toEqual([old, false]);
  });
});

describe('verify', () => {
  test('names the key and the release, and ends with the counts', () => {
    const { run, ok, shell } = release();
    expect(ok(`${verify}.sig -k other.pub --release 1.0`).stdout).toBe(
      `The manifest ${SUMS}, of the release "1.0", is signed by the ML-DSA-44 key ` +
        `${key.publicKey.thumbprint()} in key.pub\nValid: 3 good, 0 changed, 0 missing, 0 unlisted\n`,
    );
    shell('echo >> dist/sub/b; mv dist/a dist/.c');
    expect(run(`${verify} -q dist`)).toMatchObject({
      status: 1,
      stderr: 'Unlisted: dist/.c\nMissing: dist/a\nChanged: dist/sub/b\n',
      stdout: 'Invalid: 1 good, 1 changed, 1 missing, 1 unlisted\n',
    });
  });

  test('with operands it checks only those, and what the manifest has under them', () => {
    const { check, shell, run } = release();
    shell('rm -r dist/sub; touch dist/new');
    expect(check()).toEqual([2, 'a good', 'sub/b missing', 'sub/empty missing']);
    expect(check(`dist/a ${SUMS} ${SUMS}.sig`)).toEqual([0, 'a good']);
    expect(check('dist/sub/ dist/z')).toEqual([
      2,
      'sub/b missing',
      'sub/empty missing',
      'z missing',
    ]);
    expect(check('dist/new key.pub')).toEqual([1, '../key.pub unlisted', 'new unlisted']);
    expectFailure(run(`${verify} -q ${SUMS}`), /no file to check/);
  });

  test('opens nothing but files, and enters no link', () => {
    const { check, shell, run } = release();
    shell(`cd dist; rm a sub/b; mkfifo a pipe; ln -s b sub/b; ln -s . loop; touch $'\\xff'`);
    const listed = ['a unreadable', 'sub/b unreadable', 'sub/empty good'];
    expect(check()).toEqual([2, ...listed]);
    expect(check('dist').filter((line) => !listed.includes(line))).toEqual([
      1,
      'loop unlisted',
      'pipe unlisted',
      '\udcff unlisted',
    ]);
    expectFailure(run('verify -k key.pub --manifest dist/pipe'), /it is a named pipe/);
  });

  test('a file or a folder that may not be read is never passed over', () => {
    const { shell } = release();
    // Root keeps its name, and loses its right to read everything.
    const asUser = process.getuid() === 0 ? 'setpriv --bounding-set=-all --inh-caps=-all' : '';
    const as = (args) => shell(`export -f mldsa; ${asUser} bash -c 'mldsa ${args}'`);
    shell('mkdir dist/shut; chmod 0 dist/a dist/shut');
    const results = [`${sign} dist/a`, `${sign} dist/shut`, `${verify} dist`].map(as);
    shell('chmod 700 dist/shut');
    expectFailure(results[0], /dist\/a: permission denied/);
    expectFailure(results[1], /dist\/shut: permission denied/);
    expect(results[2]).toMatchObject({ status: 2, stdout: expect.stringMatching(/2 unreadable/) });
  });

  test('the signature comes first, then the release, and no file is reported after either', () => {
    const { run, write, publish, shell } = release();
    expectFailure(run(`${verify} --release 1`), /release "1.0"; expected "1" \[WrongRelease/, 1);
    expectFailure(run([...verify.split(' '), '--release=']), /not empty/);
    publish(`${listOf(contents)}# release: 1.0\n`);
    expectFailure(run(`${verify} --release 1.0`), /names no release/, 1);
    write(SUMS, 'not a list');
    const result = run(verify);
    expectFailure(result, /SHA512SUMS was changed/, 1);
    expect(result.stdout).toBe('');
    publish('# nothing\n');
    expectFailure(run(verify), /lists no file/);
    expectFailure(shell(`rm ${SUMS}.sig; mldsa ${verify}`), /SHA512SUMS.sig: no such file/);
  });

  test('reads what coreutils and OpenSSL write, also from standard input', () => {
    const names = ['1', '2', '3) = 0', '4\n\\', '5\n', '6'];
    const { shell, read, publish, check } = release(Object.fromEntries(names.map((n) => [n, n])));
    shell(`cd dist; { sha256sum 1 SHA512SUMS; sha384sum -b ./2; sha512sum --tag 3* 4*
      sha256sum 5*; openssl dgst -sha256 6; } > ../list`);
    publish(read('list'));
    expect(check('dist')).toEqual([0, ...names.map((name) => `${name} good`)]);
    const piped = 'mldsa verify -k ../key.pub --manifest - -s SHA512SUMS.sig ? < <(cat ../list)';
    expect(shell(`cd dist; ${piped}`).stdout).toContain('Valid: 3 good');
  });

  test('a name may have changed its Unicode form, or come from Windows', () => {
    const { publish, check, write } = release({ 'sub/e\u0301': 'a', 'sub/b': 'b' });
    publish(listOf({ 'sub/é': 'a', '.\\sub\\b': 'b' }));
    expect(check('dist/sub')).toEqual([0, 'sub/b good', 'sub/e\u0301 good']);
    write('dist/sub/é', 'a');
    expect(check('dist')).toEqual([1, 'sub/b good', 'sub/e\u0301 unlisted', 'sub/é good']);
    publish(listOf({ 'sub/b': 'b', 'sub\\b': 'other' }));
    expect(check()).toEqual([2, 'sub/b good', 'sub\\b missing']);
  });
});

describe('the format', () => {
  const digest = hex('', 'sha256');
  const parse = (text) => parseManifest(Buffer.from(text), 'SUMS');
  const text = `# release: é 1\r\n\r\n# note\r\n ${digest.toUpperCase()} *./a//b\r\n${digest} a/b`;

  test.each([
    text,
    `\ufeff${text}`,
    Buffer.from(`\ufeff${text}`, 'utf16le'),
    Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
  ])('has comments, CRLF and byte-order marks (%#)', (saved) => {
    expect(parse(saved)).toEqual({ release: 'é 1', digests: new Map([['a/b', digest]]) });
  });

  test('gives back every name that it is given', () => {
    const pieces = ['', ...' *\\\n\r\t#-(\u2028', 'n', 'C:', ') = 0', '\\..'];
    const names = pieces.flatMap((a) => pieces.flatMap((b) => [a + b, `${a + b}x/${b}x`]));
    for (const name of names.filter(Boolean))
      expect([...parse(formatLine(name, digest)).digests.keys()]).toEqual([name]);
  });

  test.each([
    [`${hex('', 'md5')}  a`, /MD5/],
    [`SHA1 (a) = ${hex('', 'sha1')}`, /SHA-1/],
    [`SHA3-256 (a) = ${digest}`, /not a digest of SHA-256/],
    [`SHA512 (a) = ${digest}`, /not a digest of SHA-256/],
    [`${digest}0  a`, /not a digest of SHA-256/],
    ...['../a', 'a/../../b', '/etc/a', '..\\a', '\\\\host\\a', 'C:\\a', 'c:/a'].map((name) => [
      `${digest}  ${name}`,
      /leaves the manifest's folder/,
    ]),
    [`${digest}  a\n${hex('b', 'sha256')}  ./a`, /line 2 gives a a second digest/],
    [`${digest}  a\nSHA512 (a) = ${hex('')}`, /second digest/],
    [`\\${digest}  a\\t`, /unknown escape/],
    [`${digest}  ./`, /names no file/],
    [`${digest}  a\0`, /names no file/],
    [`${digest}  `, /not a checksum/],
    [`${digest}  a\nsecret`, /^(?!.*secret).*line 2 is not a checksum/],
    [Buffer.from(`${digest}  é`, 'latin1'), /not text in UTF-8/],
  ])('refuses %j', (list, cause) => expect(() => parse(list)).toThrow(cause));
});

test('the JSON of a long list is the same as if it were written at once', () => {
  const names = Array.from({ length: 2001 }, (_, i) => `f${10_000 + i}`);
  const { stdout } = release(Object.fromEntries(names.map((n) => [n, n]))).ok(`${verify} --json`);
  const result = JSON.parse(stdout);
  expect(result).toMatchObject({ good: 2001, files: names.map((file) => ({ file })) });
  expect(stdout).toBe(`${JSON.stringify(result, undefined, 2)}\n`);
});

// Of the supported releases of Node, it takes the most memory.
node26.test('100,000 files need under 200 MB', () => {
  const { peakOf, path } = release(contents, [node26.path, join(root, 'dist/cli/main.js')]);
  for (let i = 0; i < 100_000; i++) writeFileSync(path(`dist/sub/package-${i}-linux-x64.tgz`), '');
  expect(peakOf(`${sign} dist`)).toBeLessThan(200);
  expect(peakOf(`${verify} dist`)).toBeLessThan(200);
});
