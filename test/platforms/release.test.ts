// The release gate, on made-up reports and a copy of the binaries.
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { backendsIn } from '../../scripts/prebuilds/check/backends.mts';
import { sha256 } from '../../scripts/prebuilds/stamp.mts';
import { binaryOf, TARGETS } from '../../scripts/prebuilds/targets.mts';
import { withFolder } from '../support/process';
import { copyPrebuilds, prebuiltTest as test, runTool } from './support';

/** `change` may alter a report in which everything passed, whose last row is of win32-arm64. */
function gate(change) {
  return withFolder((folder) => {
    const prebuilds = copyPrebuilds(folder);
    rmSync(join(prebuilds, 'report.json'), { force: true });
    const rows = TARGETS.flatMap((target) =>
      backendsIn(binaryOf(target)).map((backend) => ({
        target: target.name,
        runtime: 'node',
        how: 'natively',
        native: true,
        backend,
        status: backend === 'avx512' ? 'not run' : 'passed',
        sha256: sha256(readFileSync(binaryOf(target))),
      })),
    );
    const report = { allVectors: true, rows };
    change({ report, row: rows.at(-1), prebuilds });
    writeFileSync(join(folder, 'made-up.json'), JSON.stringify(report));
    const result = runTool('scripts/prebuilds/release.mts', [
      '--package',
      folder,
      join(folder, 'made-up.json'),
    ]);
    return { ...result, hasEvidence: existsSync(join(prebuilds, 'report.json')) };
  });
}

test('it lets through binaries that all passed natively, and adds the evidence', async () => {
  expect(await gate(() => {})).toMatchObject({ status: 0, hasEvidence: true });
});

for (const [fault, change, message] of [
  ['an untested back end', ({ report }) => report.rows.pop(), 'not passed natively on portable'],
  ['a back end that did not run', ({ row }) => (row.status = 'not run'), 'not passed natively'],
  ['a pass under emulation alone', ({ row }) => (row.native = false), 'not passed natively'],
  [
    'a failure beside a pass',
    ({ report, row }) => report.rows.push({ ...row, status: 'failed' }),
    'failed a run',
  ],
  ['a pass of other bytes', ({ row }) => (row.sha256 = sha256('other')), 'tested as another file'],
  ['a part of the vectors', ({ report }) => (report.allVectors = false), 'only some'],
  [
    'a stray binary',
    ({ prebuilds }) => writeFileSync(join(prebuilds, 'x.node'), ''),
    'belongs to no target',
  ],
]) {
  test(`it refuses ${fault}`, async () => {
    const output = expect.stringContaining(message);
    expect(await gate(change)).toEqual({ status: 1, hasEvidence: false, output });
  });
}
