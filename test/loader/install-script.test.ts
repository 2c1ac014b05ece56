// When the install script compiles. node-gyp is a stand-in here; test/package runs the real one.
import { readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { expect, test } from 'vitest';
import { run, withFolder } from '../support/process';
import { BUILT, layOut, PREBUILT, sourceBuild } from './support';

const addon = { copy: sourceBuild };

/** Gives what node-gyp was told to do. */
function install(files, { status = 0, fromSource = '' } = {}) {
  return withFolder((folder) => {
    layOut(folder, {
      'bin/node-gyp': `#!/bin/sh\necho "node-gyp $1"; exit ${status}\n`,
      'bin/node-gyp.cmd': `@echo node-gyp %1\r\n@exit /b ${status}\r\n`,
      ...files,
    });
    const PATH = [join(folder, 'bin'), process.env.PATH].join(delimiter);
    const env = { PATH, npm_config_build_from_source: fromSource };
    return run(process.execPath, ['scripts/install.cjs'], { cwd: folder, env }).trim();
  });
}

test.each([
  ['a prebuilt binary loads', { [PREBUILT]: addon }, ''],
  ['it was compiled before', { [BUILT]: addon }, ''],
  ['another package is to be compiled', { [PREBUILT]: addon }, 'sqlite3'],
])('it does nothing when %s', async (_, files, fromSource) => {
  expect(await install(files, { fromSource })).toBe('');
});

test.each([
  ['there is no binary', {}, ''],
  [
    'the binary is cut short',
    { [PREBUILT]: readFileSync(sourceBuild, 'ascii').slice(0, 5000) },
    '',
  ],
  ['in a checkout', { [PREBUILT]: addon, 'lib/addon/load.ts': '' }, ''],
  ['all are to be compiled', { [PREBUILT]: addon }, 'true'],
  ['mldsa is to be compiled', { [PREBUILT]: addon }, 'mldsa'],
])('it compiles when %s', async (_, files, fromSource) => {
  expect(await install(files, { fromSource })).toBe('node-gyp rebuild');
});

test('when compiling fails too, it fails and names the platform and the remedy', async () => {
  await expect(install({}, { status: 1 })).rejects.toThrow(
    new RegExp(`compiled for ${process.platform}-${process.arch} .*\nInstall Python 3 and`),
  );
});
