// Builds the addon with the package manager's node-gyp, compiling only what has changed.
const { spawnSync } = require('node:child_process');
const { statSync } = require('node:fs');
const { join } = require('node:path');

const root = join(__dirname, '..');

/** @param {string} file @returns {number} */
function modified(file) {
  return statSync(join(root, file), { throwIfNoEntry: false })?.mtimeMs ?? 0;
}

const isConfigured =
  modified('build/config.gypi') > Math.max(modified('binding.gyp'), modified('native/sources.txt'));
const command = `node-gyp ${isConfigured ? 'build' : 'rebuild'} --jobs max --loglevel error`;
// The shell finds node-gyp.cmd on Windows.
const { status } = spawnSync(command, { cwd: root, shell: true, stdio: 'inherit' });
process.exitCode = status ?? 1;
