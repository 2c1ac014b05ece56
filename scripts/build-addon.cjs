// Builds a checkout's addon, compiling only what has changed, and lays out what a tarball needs.
const { copyFileSync, existsSync, rmSync, statSync } = require('node:fs');
const { join } = require('node:path');
const { hostBinaries, placeBinary } = require('../dist/cli/build.js');
const { runNodeGyp } = require('../dist/cli/node-gyp.js');

const root = join(__dirname, '..');

/** @param {string} file @returns {number} */
function modified(file) {
  return statSync(join(root, file), { throwIfNoEntry: false })?.mtimeMs ?? 0;
}

try {
  // A configuration that failed half-way leaves config.gypi, but none of these.
  const configured = Math.max(modified('build/Makefile'), modified('build/binding.sln'));
  const isCurrent = configured > Math.max(modified('binding.gyp'), modified('native/sources.txt'));
  runNodeGyp(root, isCurrent ? 'build' : 'rebuild');
  copyFileSync(join(root, 'binding.gyp'), join(root, 'dist/binding.gyp'));

  // A tarball holds a binary for the machine that packed it, but none that hides a checked one.
  const { built, local, release } = hostBinaries();
  if (existsSync(release)) rmSync(local, { force: true });
  else placeBinary(built, local);
} catch (error) {
  console.error(`mldsa: ${error instanceof Error ? error.message : error}`);
  process.exitCode = 1;
}
