// Takes a clone in any state to a built package. It is quiet unless something fails.
// With arguments, it instead installs the heavy test-only packages of those folders under test/.
const { spawnSync } = require('node:child_process');
const { statSync } = require('node:fs');
const { join } = require('node:path');

const root = join(__dirname, '..');

/** @param {string} command */
function run(command) {
  const { status, stdout, stderr } = spawnSync(command, {
    cwd: root,
    shell: true,
    encoding: 'utf8',
  });
  if (status === 0) return;
  process.stderr.write(`${stdout}${stderr}\n\`${command}\` failed\n`);
  process.exit(1);
}

function build() {
  const installed = statSync(join(root, 'node_modules/.package-lock.json'), {
    throwIfNoEntry: false,
  });
  if (
    installed === undefined ||
    installed.mtimeMs < statSync(join(root, 'package-lock.json')).mtimeMs
  ) {
    console.error('Installing dependencies and building. This takes about a minute.');
    // `npm pack --dry-run` hands its flag down.
    run('npm ci --include=dev --ignore-scripts --dry-run=false');
  }
  run('npm run build');
}

const folders = process.argv.slice(2);
if (folders.length === 0) build();
// --force lets in the runtimes for other platforms, which run under emulation.
for (const name of folders)
  run(`npm ci --prefix test/${name} --force --ignore-scripts --no-bin-links`);
