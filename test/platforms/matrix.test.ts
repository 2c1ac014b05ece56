// test:prebuilds is shown each kind of binary that it must fail.
import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { sha256 } from '../../scripts/prebuilds/stamp.mts';
import { objection } from '../prebuilds/matrix.mts';
import { withFolder } from '../support/process';
import { copyPrebuilds, prebuiltTest as test, runTool } from './support';

const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'));

/** Runs one small suite on a copy of the binaries, after `damage(binary, stamp)`. */
function runAfter(damage, target = 'linux-x64-glibc') {
  return withFolder((folder) => {
    const prebuilds = copyPrebuilds(folder);
    const binary = join(prebuilds, 'linux-x64/mldsa.glibc.node');
    damage(binary, binary.replace(/node$/, 'json'));
    const json = join(folder, 'report.json');
    const options = ['--suite', 'pr112-standard', '--prebuilds', prebuilds, '--json', json];
    return {
      ...runTool('test/prebuilds/main.mts', ['--here', target, ...options]),
      ...readJson(json),
    };
  });
}

const amend = (stamp, fields) =>
  writeFileSync(stamp, JSON.stringify({ ...readJson(stamp), ...fields }));

function append(binary) {
  writeFileSync(binary, '\0', { flag: 'a' });
}

test('a sound binary passes, and the report says which file that was', async () => {
  let digest;
  const { status, rows, allVectors, output } = await runAfter(
    (binary) => (digest = sha256(readFileSync(binary))),
  );
  expect({ status, allVectors }).toEqual({ status: 0, allVectors: false });
  expect(rows.at(-1)).toMatchObject({
    backend: 'portable',
    status: 'passed',
    native: true,
    path: expect.stringMatching(/prebuilds\/linux-x64\/mldsa\.glibc\.node$/),
    sha256: digest,
    counts: { total: 429, passed: 429 },
  });
  expect(output).toContain(digest.slice(0, 12));
});

for (const [fault, damage, reason] of [
  ['missing', (binary) => rmSync(binary), 'is missing'],
  ['corrupted', append, 'is corrupted'],
  ['stale', (_, stamp) => amend(stamp, { sources: sha256('older') }), 'is stale'],
  [
    'unloadable, though stamped',
    (binary, stamp) => {
      cpSync(binary.replace('linux-x64', 'linux-arm64'), binary);
      amend(stamp, { sha256: sha256(readFileSync(binary)) });
    },
    'cannot load',
  ],
]) {
  test(`a binary that is ${fault} fails`, async () => {
    const { status, rows } = await runAfter(damage);
    expect(status).toBe(1);
    expect(rows).toMatchObject([{ status: 'failed', reason: expect.stringContaining(reason) }]);
  });
}

test('a run that loads another file than the target fails', async () => {
  const { status, output } = await runAfter(() => {}, 'linux-x64-musl');
  expect(status).toBe(1);
  expect(output).toContain('the file was prebuilds/linux-x64/mldsa.glibc.node, not');
});

test('only a full count, on the expected bytes and back end, is a pass', () => {
  const expected = { file: 'a.node', sha256: 'aa', backend: 'avx2' };
  const judge = (counts, fields) =>
    objection(
      {
        ...expected,
        ...fields,
        vectors: { counts: { failed: 0, skipped: 0, ...counts }, failures: [] },
      },
      expected,
    );
  expect(judge({ total: 2, passed: 2 })).toBeUndefined();
  expect(judge({ total: 2, passed: 1, failed: 1 })).toContain('1 of 2 cases failed');
  expect(judge({ total: 2, passed: 1, skipped: 1 })).toContain('1 were skipped');
  expect(judge({ total: 0, passed: 0 })).toBeDefined();
  expect(judge({ total: 2, passed: 2 }, { sha256: 'bb' })).toContain('sha256 was bb');
  expect(judge({ total: 2, passed: 2 }, { backend: 'portable' })).toContain('backend was portable');
});
