// Builds the addon with the package manager's node-gyp, compiling only what has changed.
const { spawnSync } = require('node:child_process');
const { statSync } = require('node:fs');
const { join } = require('node:path');

const root = join(__dirname, '..');

/** @param {string} file @returns {number} */
function modified(file) {
  return statSync(join(root, file), { throwIfNoEntry: false })?.mtimeMs ?? 0;
}

/** @param {{ fromScratch?: boolean }} options @returns {boolean} whether it was built */
function buildAddon({ fromScratch = false } = {}) {
  // A configuration that failed half-way leaves config.gypi, but none of these.
  const configured = Math.max(modified('build/Makefile'), modified('build/binding.sln'));
  const isCurrent = configured > Math.max(modified('binding.gyp'), modified('native/sources.txt'));
  const step = isCurrent && !fromScratch ? 'build' : 'rebuild';
  const jobs = Number(process.env['MLDSA_JOBS']) || 'max';
  // The shell finds node-gyp.cmd on Windows.
  const command = `node-gyp ${step} --jobs ${jobs} --loglevel error`;
  return spawnSync(command, { cwd: root, shell: true, stdio: 'inherit' }).status === 0;
}

module.exports = { buildAddon };

if (require.main === module && !buildAddon()) process.exitCode = 1;
