// npm's install script. It compiles only where no prebuilt binary loads, so skipping it is harmless
// on every platform that has one.
const { spawnSync } = require('node:child_process');
const { existsSync } = require('node:fs');
const { join } = require('node:path');
const { buildAddon } = require('./build-addon.cjs');

const root = join(__dirname, '..');

/** In another process, since a damaged binary can crash the one that loads it. */
function addonLoads() {
  const script = "require('./dist/addon/load.js').loadAddon()";
  return spawnSync(process.execPath, ['--eval', script], { cwd: root }).status === 0;
}

/** @param {string} reason why it has to be compiled @param {boolean} fromScratch */
function compile(reason, fromScratch) {
  if (buildAddon({ fromScratch })) return;
  /** @type {Record<string, string>} */
  const toolchains = {
    linux: 'make, gcc and g++ (`apt-get install python3 make g++`, `apk add python3 make g++`)',
    darwin: "Xcode's command line tools (`xcode-select --install`)",
    win32: 'Visual Studio 2022 or later with "Desktop development with C++"',
  };
  const toolchain = toolchains[process.platform] ?? 'GNU make and a C11 and C++17 compiler';
  console.error(
    `\nmldsa could not be compiled for ${process.platform}-${process.arch} (${reason}).\n` +
      `Install Python 3 and ${toolchain}, then install mldsa again.\n` +
      "Offline, also set npm_config_nodedir to the folder that holds Node's include/node.",
  );
  process.exitCode = 1;
}

if (existsSync(join(root, 'lib/addon/load.ts'))) {
  // A checkout's prebuilt binaries may be older than its sources.
  compile('a checkout is always compiled', false);
} else if (['true', 'mldsa'].includes(process.env['npm_config_build_from_source'] ?? '')) {
  compile('build-from-source is set', true);
} else if (!addonLoads()) {
  compile('no prebuilt binary loads here', true);
}
