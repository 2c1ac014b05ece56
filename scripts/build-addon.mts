// Builds a checkout's addon, compiling only what has changed, and lays out what a tarball needs.
import { copyFileSync, existsSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { hostBinaries, placeBinary } from '../lib/cli/compile/binaries.ts';
import { runNodeGyp } from '../lib/cli/compile/node-gyp.ts';
import { ROOT } from './tools.mts';

function modified(file: string): number {
  return statSync(join(ROOT, file), { throwIfNoEntry: false })?.mtimeMs ?? 0;
}

try {
  // A configuration that failed half-way leaves config.gypi, but none of these.
  const configured = Math.max(modified('build/Makefile'), modified('build/binding.sln'));
  const isCurrent = configured > Math.max(modified('binding.gyp'), modified('native/sources.txt'));
  runNodeGyp(ROOT, isCurrent ? 'build' : 'rebuild');
  copyFileSync(join(ROOT, 'binding.gyp'), join(ROOT, 'dist/binding.gyp'));

  // A tarball holds a binary for the machine that packed it, but none that hides a checked one.
  const { built, local, release } = hostBinaries(ROOT);
  if (existsSync(release)) rmSync(local, { force: true });
  else placeBinary(built, local);
} catch (error) {
  console.error(`mldsa: ${error instanceof Error ? error.message : error}`);
  process.exitCode = 1;
}
