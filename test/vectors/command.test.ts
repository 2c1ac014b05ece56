// `mldsa conformance`, and what docs/vectors.md says of it.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { node26, publicVectors, root } from '../support/resources';
import { samplesOf } from '../support/samples';
import { scratchFolder } from './support';

const scratch = scratchFolder();
const read = (name) => readFileSync(join(scratch.path, name), 'utf8');
const SMALL = join(root, 'vectors/compact/mldsa_44_round3.1_verify_test.json');
mkdirSync(join(scratch.path, 'node_modules'));
symlinkSync(
  join(root, 'node_modules/@noble'),
  join(scratch.path, 'node_modules/@noble'),
  'junction',
);

function conformance(args, node = process.execPath, input?) {
  const env = { ...process.env, MLDSA_VECTORS: undefined };
  return spawnSync(node, [join(root, 'dist/cli/main.js'), 'conformance', ...args], {
    cwd: scratch.path,
    env,
    input,
    encoding: 'utf8',
  });
}

function adapter(name, body) {
  return scratch.write(
    `${name}.mjs`,
    `export default { name: 'test', algorithms: ['Dilithium2-r3.1'], ${body} };`,
  );
}

test('the samples in the manual run', () => {
  const samples = samplesOf('docs/vectors.md');
  scratch.write('adapter.mjs', samples.find(({ language }) => language === 'js').code);
  const lines = samples
    .filter(({ language }) => language === 'sh')
    .flatMap(({ code }) => code.trim().split('\n'));
  const outputs = lines.map((line) => {
    expect(line).toMatch(/^mldsa conformance/);
    const { status, stdout, stderr } = conformance(line.split(' ').slice(2));
    expect({ line, status, stderr }).toEqual({ line, status: 0, stderr: '' });
    return stdout;
  });
  expect(outputs[0]).toMatch(/^mldsa +(\d+) +\1 +0 +0$/m);
  expect(outputs[0].includes('Not run: the public suites')).toBe(
    !existsSync(join(root, 'vectors/public')),
  );
  expect(outputs[1]).toMatch(/^Skipped \d+: flagged PreHash$/m);
  expect(read('results.xml')).toContain('<skipped message="flagged InternalInterface"/>');
  expect(JSON.parse(outputs[3])).toMatchObject({ failed: 0, skipped: 0, failures: [] });
  expect(read('mine.xml')).toMatch(/<testsuites name="my verifier" tests="\d+" failures="0"/);
});

test('a failed case gives status 1, and names itself', () => {
  const args = [SMALL, '--adapter', adapter('lax', 'verify: async () => true')];
  const { status, stdout } = conformance(args);
  expect(status).toBe(1);
  expect(stdout).toMatch(/^FAILED .* #3 \(another message\): an invalid signature was accepted$/m);
  expect(stdout).toMatch(/^and \d+ more/m);
  const { failed, failures } = JSON.parse(conformance([...args, '--json']).stdout);
  expect(failures).toHaveLength(failed);
});

test('a CommonJS adapter may be a function, and a misspelt flag is pointed out', () => {
  const source =
    "exports.default = async () => ({ name: 'cjs', algorithms: ['Dilithium2-r3.1'], verify: () => false });";
  const { status, stdout } = conformance([
    SMALL,
    '--adapter',
    scratch.write('adapter.cjs', source),
    '--skip-flag',
    'ValidSignature,Tpyo',
  ]);
  expect(status).toBe(0);
  expect(stdout).toMatch(/^cjs\n[^]*^No case has the flag Tpyo\.$/m);
});

test("a file's text stays text, on the terminal and in XML", () => {
  const file = JSON.parse(readFileSync(SMALL, 'utf8'));
  Object.assign(file.testGroups[0].tests[0], {
    comment: '\u001b[2J"/><x>&\ud800',
    result: 'invalid',
  });
  const { stdout } = conformance([scratch.write('hostile.json', file), '--junit', 'hostile.xml']);
  expect(stdout).toContain('\\u001b[2J');
  expect(stdout).not.toContain('\u001b');
  expect(read('hostile.xml')).toContain(
    'name="1: \ufffd[2J&#34;/&#62;&#60;x&#62;&#38;\ufffd"><failure message=',
  );
});

test('a report replaces a file only with --force, and never an input', () => {
  const taken = scratch.write('taken.xml', 'kept');
  expect(conformance([SMALL, '--junit', taken])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('--force'),
  });
  expect(conformance([taken, '--junit', taken, '--force'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('also an input'),
  });
  expect(read('taken.xml')).toBe('kept');
  expect(conformance([SMALL, '--junit', taken, '--force']).status).toBe(0);
  expect(conformance([SMALL, '--junit', '-']).stdout).toBe(read('taken.xml'));
});

test.each([
  [/unknown option "--bogus"/, () => ['--bogus']],
  [/--vectors needs a value/, () => ['--vectors', '']],
  [/cannot read nothing.json \(ENOENT\)/, () => ['nothing.json']],
  [/cannot read .*wycheproof/, () => ['--vectors', 'nowhere', '--suite', 'wycheproof']],
  [/only one input/, () => ['-', '-']],
  [/no suite "acvp"/, () => [SMALL, '--suite', 'acvp']],
  [/--expand runs nothing/, () => ['--expand', 'x', SMALL]],
  [/no adapter "nobel"/, () => [SMALL, '--adapter', 'nobel']],
  [/cannot load the adapter .*SyntaxError/, () => [SMALL, '--adapter', adapter('broken', '(')]],
  [/it has none of/, () => [SMALL, '--adapter', adapter('misspelt', 'verfy() {}')]],
  [
    /algorithms must be a list/,
    () => [SMALL, '--adapter', adapter('odd', "verify() {}, algorithms: ['RSA']")],
  ],
  [/no case ran: the adapter lacks/, () => [SMALL, '--adapter', 'noble']],
  [
    /never answered/,
    () => [SMALL, '--adapter', adapter('silent', 'verify: () => new Promise(() => {})')],
  ],
])('anything else gives status 2 and one line: %s', (message, args) => {
  const { status, stdout, stderr } = conformance(args());
  expect({ status, stdout }).toEqual({ status: 2, stdout: '' });
  expect(stderr).toMatch(/^mldsa: .*\n$/);
  expect(stderr).toMatch(message);
});

test('a file may be standard input, and --quiet prints nothing if all pass', () => {
  const input = Buffer.from(`\ufeff${readFileSync(SMALL, 'utf8')}`, 'utf16le');
  expect(conformance(['-', '--quiet'], undefined, input)).toMatchObject({ status: 0, stdout: '' });
  expect(conformance(['-'], undefined, '').stderr).toMatch(/standard input is not JSON/);
});

test('--help names every suite', () => {
  const { status, stdout } = conformance(['--help']);
  expect(status).toBe(0);
  for (const [, suite] of readFileSync(join(root, 'vectors/pins.json'), 'utf8').matchAll(
    /"suite": "(.*)"/g,
  )) {
    expect(stdout).toContain(suite);
  }
});

describe.each([
  ['noble', 1, { test, path: process.execPath }],
  ['node:crypto', 2, node26],
])('the scores of %s are those in the manual', (name, column, node) => {
  const rows = readFileSync(join(root, 'docs/maintainers/vectors.md'), 'utf8')
    .split('## Scores')[1]
    .matchAll(/^\| `(.*?)` *\| (.*?) *\| (.*?) *\|$/gm);
  const published = Object.fromEntries([...rows].map((row) => [row[1], row[1 + column]]));
  const { mldsa, ...publicScores } = published;

  function expectScores(scores, ...args) {
    const { stdout } = conformance(
      ['--adapter', name, '--json', '--suite', Object.keys(scores).join(), ...args],
      node.path,
    );
    const measured = Object.entries(JSON.parse(stdout).suites).map(
      ([suite, { passed, failed, skipped }]) => [suite, `${passed} / ${failed} / ${skipped}`],
    );
    expect(Object.fromEntries(measured)).toEqual(scores);
  }

  node.test('on our own vectors', () => expectScores({ mldsa }));
  (publicVectors.present ? node : publicVectors).test('on the public suites', () =>
    expectScores(publicScores, '--vectors', publicVectors.path),
  );
});
