import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { nearest } from '../../lib/cli/arguments/nearest';
import { key } from '../formats/support';
import { root } from '../support/resources';
import { expectFailure, workspace } from './support';

const manual = () => readFileSync(join(root, 'docs/cli.md'), 'utf8');

test('--version and --help', () => {
  const { ok, run } = workspace();
  const { version } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  expect(ok('--version').stdout).toBe(`${version}\n`);
  expect(JSON.parse(ok('--json --version').stdout)).toEqual({ version });
  expect(ok('help sign').stdout).toMatch(/^Usage: mldsa sign/);
  expect(run([])).toMatchObject({ status: 2, stdout: '', stderr: ok('--help').stdout });
});

test("each command's examples run, and the manual has each of its options", () => {
  const { ok, shell } = workspace({ 'release.tar': 'content' });
  for (const name of ['keygen', 'pubkey', 'sign', 'verify', 'inspect', 'convert']) {
    const [options, examples] = ok([name, '--help']).stdout.split('Examples:\n');
    for (const option of options.match(/--[a-z-]+/g)) expect(manual()).toContain(option);
    // Those that prompt are tried on a terminal.
    const { status, stderr } = shell(examples.replace(/.*--encrypt.*/g, ''));
    expect(status, stderr).toBe(0);
  }
});

test('conformance is listed and reached, and its failures exit 2', () => {
  const { ok, run } = workspace();
  expect(ok('--help').stdout).toMatch(/^ {2}conformance /m);
  expect(ok('help conformance').stdout).toMatch(/^Usage: mldsa conformance/);
  expectFailure(run('conformance missing.json'), /missing.json/);
});

test.each([
  ['sing', /unknown command "sing"; did you mean sign\?/],
  ['conformance .', /\. is a folder: name the vector files in it/],
  ['keygen -out key.pem', /unknown option "-out"; did you mean --out\?/],
  ['conformance --adaptor noble', /did you mean --adapter\?/],
  ['pubkey a b', /too many arguments/],
  ['constructor', /unknown command/],
  ['sign --ctx a', /unknown option "--ctx"/],
  ['sign --key', /--key needs a value/],
  ['sign --context --json data', /--context needs a value/],
  ['sign -k a -k b data', /--key is given twice/],
  ['keygen --force=no', /--force takes no value/],
  ['keygen --out=', /needs a file name/],
  ['keygen --passphrase=hunter2', /^(?!.*hunter2).*never an argument/],
])('mldsa %s is a usage error', (args, message) => expectFailure(workspace().run(args), message));

test.each([
  ['--contxet', 'context'],
  ['--KEY', 'key'],
  ['--sig', 'signature'],
  ['--output', 'out'],
  ['--algo', 'algorithm'],
  ['--zebra', undefined],
  ['-x', undefined],
])('the nearest option to %s is %s', (typed, meant) => {
  expect(
    nearest(typed, ['key', 'key-env', 'out', 'context', 'context-hex', 'signature', 'algorithm']),
  ).toBe(meant);
});

test('a key given in place of a file name is not printed', () => {
  const secrets = [key.export('pem'), JSON.stringify(key.export('jwk'))];
  const bare = [key.export('der').toString('base64'), key.export('seed').toString('hex')];
  for (const text of [...secrets, ...bare]) {
    const result = workspace().run(['inspect', text]);
    expectFailure(result, /file/);
    expect(result.stderr).not.toContain(text.slice(-60, -30));
  }
});

test('with --json an error is JSON too, and a name cannot drive the terminal', () => {
  const name = 'a\u001b[2J\u009b\u202e';
  const result = workspace().run(['inspect', '--json', name]);
  expectFailure(result, /a\\u001b\[2J\\u009b\\u202e/);
  expect(result.stdout).toMatch(/^[ -~\n]+$/);
  const message = `cannot read ${name}: no such file or directory`;
  expect(JSON.parse(result.stdout)).toEqual({ error: { code: 'ENOENT', message } });
});

test('a binary that cannot load exits 2, and not 1', () => {
  const result = workspace().run('keygen -o -', { env: { MLDSA_BACKEND: 'abacus' } });
  expectFailure(result, /abacus/);
});

test('with no binary the help works, and a command that needs one gives the remedy', () => {
  const copy = workspace();
  for (const name of ['dist', 'package.json']) {
    cpSync(join(root, name), copy.path(name), { recursive: true });
  }
  const { ok, run, list } = workspace({}, [process.execPath, copy.path('dist/cli/main.js')]);
  for (const args of ['--help', '--version', 'keygen -h', 'verify -h', 'conformance -h']) ok(args);
  expectFailure(run('keygen -o key.pem'), /^mldsa has no binary for .*(rebuild|mldsa build)/);
  expect(list()).toEqual([]);
});
