// The example's packaging, judged by the tools that a release passes through. Each is also shown an
// app with all eight binaries, which it must object to.
import { spawnSync } from 'node:child_process';
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { stageApp } from '../prebuilds/matrix.mts';
import { run, withFolder } from '../support/process';
import { root } from '../support/resources';
import { samplesOf } from '../support/samples';
import { prebuiltTest as test, tools } from './support';

/** Gives the selected binaries' names, or what `inspect(out)` gives. */
function packaged(target, { without, inspect } = {}) {
  return withFolder((folder) => {
    const [app, out] = [join(folder, 'app'), join(folder, 'out')];
    stageApp(app, join(root, 'prebuilds'));
    if (without) rmSync(join(app, 'node_modules/mldsa/prebuilds', without), { recursive: true });
    const script = 'test/platforms/electron-packaging.mjs';
    const selected = run(join(tools, 'node26/bin/node'), [script, app, out, ...target.split(' ')]);
    return inspect ? inspect(out) : selected.trim();
  });
}

test("the manual shows the example's own settings", () => {
  const { code } = samplesOf('docs/guides/electron.md').find((sample) =>
    sample.code.includes('afterCopy'),
  );
  expect(code).toBe(readFileSync(join(root, 'examples/electron/packager-options.mjs'), 'utf8'));
});

test('@electron/windows-sign is given only the binary for Windows', async () => {
  expect(await packaged('win32 x64')).toBe('win32-x64/mldsa.node');
  expect(await packaged('win32 arm64')).toBe('win32-arm64/mldsa.node');
  expect(await packaged('win32 x64 all')).toMatch(/darwin-x64.*linux-x64/);
});

test('@electron/universal merges the two halves of a Mac app', async () => {
  expect(await packaged('darwin universal')).toBe('darwin-arm64/mldsa.node darwin-x64/mldsa.node');
  await expect(packaged('darwin universal all')).rejects.toThrow(
    'not covered by the x64ArchFiles rule',
  );
});

/** What rpmbuild's scripts for stripping complain of. */
function stripForRpm(out) {
  const scripts =
    '/usr/lib/rpm/brp-strip strip && /usr/lib/rpm/brp-strip-comment-note strip objdump';
  const env = { ...process.env, RPM_BUILD_ROOT: out };
  const { status, stderr } = spawnSync(scripts, { shell: true, env, encoding: 'utf8' });
  return `${status} ${stderr}`.trim();
}

test('rpm can strip every binary of a Linux app', async () => {
  expect(await packaged('linux x64')).toBe('linux-x64/mldsa.glibc.node');
  expect(await packaged('linux x64', { inspect: stripForRpm })).toBe('0');
  expect(await packaged('linux x64 all', { inspect: stripForRpm })).toMatch(
    /strip: Unable to recogni.*linux-arm64/,
  );
});

test('packaging stops when the target has no binary', async () => {
  await expect(packaged('win32 x64', { without: 'win32-x64' })).rejects.toThrow(
    'has no binary for win32-x64',
  );
});
