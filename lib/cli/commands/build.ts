// `mldsa build`. It compiles the addon where no prebuilt binary fits.
import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { hostBinaries, placeBinary } from '../compile/binaries';
import { PACKAGE_ROOT } from '../package-root';
import { note, printJson, printLines } from '../terminal/console';
import { Failure } from '../failure';
import { runNodeGyp } from '../compile/node-gyp';
import type { Command } from '../arguments/options';

/** Lays out a package of its own, so that a build which fails leaves the installed one as it was. */
function stage(folder: string): void {
  const copy = (from: string, to: string): void =>
    cpSync(from, join(folder, to), { recursive: true, dereference: true });
  for (const part of ['native', 'dist', 'package.json']) copy(join(PACKAGE_ROOT, part), part);
  // At the package's root, this file would make package managers compile on every install.
  copy(join(PACKAGE_ROOT, 'dist/binding.gyp'), 'binding.gyp');
  copy(dirname(require.resolve('node-addon-api')), 'napi');
}

/** Loading runs the self-test. That is done in another process, which a bad binary may crash. */
function selfTest(folder: string): void {
  const { status, signal, stderr } = spawnSync(process.execPath, [join(folder, 'dist/index.js')]);
  if (status === 0) return;
  const reason = /^Error: (.*)/m.exec(String(stderr))?.[1] ?? `it ended with ${signal ?? status}`;
  throw new Failure('BuildFailed', `the new binary does not work, and was not kept: ${reason}`);
}

export const build: Command = {
  usage: 'mldsa build [options]',
  description: `Compiles the native addon for this machine. The package then loads that binary
in place of a prebuilt one, until it is installed again.
This needs Python 3 and a C and C++ compiler. CC and CXX choose the compilers.`,
  options: {},
  examples: ['mldsa build', 'CC=clang CXX=clang++ mldsa build'],
  worksWithoutBinary: true,
  async run(args) {
    const { built, local } = hostBinaries(PACKAGE_ROOT);
    const binary = existsSync(built) ? built : local;
    note(`Compiling the addon for ${process.platform}-${process.arch}. This can take a minute.`);
    const folder = mkdtempSync(join(tmpdir(), 'mldsa-build-'));
    try {
      stage(folder);
      runNodeGyp(folder, 'rebuild');
      selfTest(folder);
      placeBinary(join(folder, 'build/Release/mldsa.node'), binary);
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
    await (args.has('json') ? printJson({ binary }) : printLines([`Built ${binary}`]));
    return 0;
  },
};
