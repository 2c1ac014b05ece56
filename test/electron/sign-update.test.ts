import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { root } from '../support/resources';
import { samplesOf } from '../support/samples';
import { fromYaml, toYaml, updateFor } from './feed';
import { APP, folder, KEYS, mldsa, put, signed, textOf } from './signing';
import { tools } from './tools';

const UNSIGNED = toYaml(updateFor('signer.AppImage'));
const SIGN = `sign-update --key current.pem --app ${APP}`;

const sha256 = (data) => createHash('sha256').update(data).digest('hex');
const idOf = (key) => sha256(KEYS[key].publicKey.export('raw'));
const signersOf = (text) => fromYaml(text).mldsaSignatures.map(({ key }) => key);

test('the statement is the one that docs/maintainers/updates.md shows', () => {
  const [file, statement] = samplesOf('docs/maintainers/updates.md').map(({ code }) => code.trim());
  const [entry] = fromYaml(signed(file)).mldsaSignatures;
  expect(entry).toMatchObject({ key: idOf('current'), statement: sha256(statement) });
  KEYS.current.publicKey.verifyOrThrow(statement, Buffer.from(entry.signature, 'base64'), {
    context: 'mldsa/electron-updater/v1',
  });
});

test.each([
  ['LF and a comment', `# A comment\n${UNSIGNED}`],
  ['CRLF', UNSIGNED.replaceAll('\n', '\r\n')],
  ['a byte order mark', `\uFEFF${UNSIGNED}`],
  ['no last line break', UNSIGNED.trim()],
  ['notes that look like signatures', `${UNSIGNED}releaseNotes: |\n  mldsaSignatures:\n  - ü\n`],
])('a file with %s keeps its text, however often it is signed', (_, text) => {
  const result = signed(text, { keys: ['current', 'current'] });
  expect(result.startsWith(text)).toBe(true);
  expect(signersOf(result)).toEqual([idOf('current')]);
  expect(new Set(result.match(/\r?\n/g)).size).toBe(1);
});

test.each([
  ['JSON', JSON.stringify(fromYaml(UNSIGNED))],
  ['an end marker', `${UNSIGNED}...\n`],
])('a file with %s, which cannot be appended to, keeps its values', (_, text) => {
  expect(fromYaml(signed(text))).toEqual({
    ...fromYaml(text),
    mldsaSignatures: [expect.anything()],
  });
});

test("other keys' signatures stay while they fit the file, and go with a warning", () => {
  const both = signed(`${signed(UNSIGNED)}stagingPercentage: 10\n`, { keys: ['next'] });
  expect(signersOf(both)).toEqual([idOf('current'), idOf('next')]);
  expect(fromYaml(both).stagingPercentage).toBe(10);
  expect(signersOf(signed(both, { app: 'another' }))).toEqual([idOf('current')]);
  expect(signersOf(signed(both, { name: 'latest-mac.yml' }))).toEqual([idOf('current')]);

  put('latest-linux.yml', both.replace('2.0.0', '2.0.1'));
  expect(mldsa(`${SIGN} --quiet latest-linux.yml`).stderr).toMatch(/removed .* no longer fit/);
  expect(signersOf(textOf('latest-linux.yml'))).toEqual([idOf('current')]);
});

test('it signs several files, and says for which target', () => {
  const targets = { 'a.yml': 'win32', 'a-mac.yml': 'darwin', 'a-linux-arm64.yml': 'linux-arm64' };
  for (const name of Object.keys(targets)) put(name, UNSIGNED);
  expect(JSON.parse(mldsa(`${SIGN} --json ${Object.keys(targets).join(' ')}`).stdout)).toEqual({
    algorithm: 'ML-DSA-65',
    thumbprint: KEYS.current.publicKey.thumbprint(),
    app: APP,
    files: Object.entries(targets).map(([file, target]) => ({
      file,
      target,
      version: '2.0.0',
      signatures: 1,
    })),
  });
  expect(mldsa(`${SIGN} a.yml`).stderr).toBe(`Signed a.yml as ${APP} 2.0.0 for win32\n`);
});

test('it expands a * that the shell has left', () => {
  for (const name of ['b+.yml', 'b+-mac.yml', 'bb.yml', 'b+.yml.old']) put(name, UNSIGNED);
  const { files } = JSON.parse(mldsa(`${SIGN} --json b+*.yml`).stdout);
  expect(files.map(({ file }) => file)).toEqual(['b+-mac.yml', 'b+.yml']);
});

test.skipIf(process.platform === 'win32')('a file keeps its mode, and a link stays a link', () => {
  put('real.yml', UNSIGNED);
  fs.chmodSync(join(folder, 'real.yml'), 0o660);
  fs.symlinkSync('real.yml', join(folder, 'link.yml'));
  expect(mldsa(`${SIGN} link.yml`).status).toBe(0);
  expect(signersOf(textOf('real.yml'))).toEqual([idOf('current')]);
  expect(fs.statSync(join(folder, 'real.yml')).mode & 0o777).toBe(0o660);
});

test.each([
  ['broken YAML', 'version: [2', /usable channel file: .*\(\d+:\d+\)$/],
  ['a field twice', `${UNSIGNED}version: 3.0.0\n`, /duplicated mapping key/],
  ['two documents', `${UNSIGNED}---\n${UNSIGNED}`, /single document/],
  ['nothing', '', /usable channel file/],
  ['UTF-16', Buffer.from(`\uFEFF${UNSIGNED}`, 'utf16le'), /utf-8/],
  ['a private key', KEYS.next.export('pem'), /not a plain mapping$/],
  ['a number for a version', UNSIGNED.replace('2.0.0', '2.0'), /no version/],
  ['a date in a signed field', `${UNSIGNED}sha2: 2026-01-01`, /JSON cannot express/],
  ['no download', 'version: 2.0.0', /lists no files, and has no path/],
  ['a file with no digest', UNSIGNED.replace(/ +sha512.*\n/, ''), /files has no sha512/],
  [
    'a package with no digest',
    `${UNSIGNED}packages: { x64: { path: a } }`,
    /packages has no sha512/,
  ],
])('a channel file with %s is one line of error, and no file is changed', (_, content, message) => {
  put('good.yml', UNSIGNED);
  put('bad.yml', content);
  const before = fs.readdirSync(folder);
  const { status, stderr } = mldsa(`${SIGN} good.yml bad.yml`);
  expect(status).toBe(2);
  expect(stderr).toMatch(/^.*bad\.yml.*\n$/);
  expect(stderr.trim()).toMatch(message);
  expect(textOf('good.yml')).toBe(UNSIGNED);
  expect(fs.readFileSync(join(folder, 'bad.yml'))).toEqual(Buffer.from(content));
  expect(fs.readdirSync(folder)).toEqual(before);
});

test.each([
  [`${SIGN} absent.yml`, /cannot read absent\.yml/],
  [`${SIGN} absent*.yml`, /cannot read absent\*\.yml/],
  [`${SIGN} current.pem`, /does not end in \.yml/],
  [`${SIGN} -`, /does not end in \.yml/],
  ['sign-update --key current.pem good.yml', /--app is required/],
  [`sign-update --app ${APP} good.yml`, /--key is required/],
  [`sign-update --key current.pub --app ${APP} good.yml`, /public key/],
])('%s fails', (args, message) => {
  put('good.yml', UNSIGNED);
  put('current.pub', KEYS.current.publicKey.export('pem'));
  expect(mldsa(args)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
  expect(textOf('good.yml')).toBe(UNSIGNED);
});

describe('js-yaml is an optional peer', () => {
  /** Gives the command of a copy of the package that has only `peer` beside it. */
  function installedWith(peer) {
    const modules = join(fs.mkdtempSync(join(folder, 'project-')), 'node_modules');
    for (const part of ['package.json', 'dist', 'build/Release/mldsa.node']) {
      fs.cpSync(join(root, part), join(modules, 'mldsa', part), { recursive: true });
    }
    if (peer) fs.symlinkSync(join(tools, peer), join(modules, 'js-yaml'), 'junction');
    put('latest.yml', UNSIGNED);
    return join(modules, 'mldsa/dist/cli/main.js');
  }

  test('without it, only sign-update fails, and says what to install', () => {
    const command = installedWith();
    expect(mldsa('pubkey current.pem', command).status).toBe(0);
    expect(mldsa('sign-update --help', command).status).toBe(0);
    const { status, stderr } = mldsa(`${SIGN} latest.yml`, command);
    expect([status, stderr]).toEqual([
      2,
      expect.stringContaining('npm install --save-dev js-yaml'),
    ]);
  });

  test.each(['js-yaml-3', 'js-yaml-4'])(
    '%s signs what the newest signs, and runs no code',
    (peer) => {
      const command = installedWith(peer);
      put('latest.yml', `${UNSIGNED}<<: { minimumSystemVersion: 1.0.0 }\n`);
      expect(mldsa(`${SIGN} latest.yml`, command).status).toBe(0);
      const both = signed(textOf('latest.yml'), { name: 'latest.yml', keys: ['next'] });
      expect(signersOf(both)).toEqual([idOf('current'), idOf('next')]);
      put('latest.yml', `${UNSIGNED}a: !!js/function 'function () {}'`);
      expect(mldsa(`${SIGN} latest.yml`, command).stderr).toContain('unknown tag');
    },
  );
});
