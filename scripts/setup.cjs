// Takes a clone in any state to a built package. It is quiet unless something fails.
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

const installed = statSync(join(root, 'node_modules/.package-lock.json'), {
  throwIfNoEntry: false,
});
if (
  installed === undefined ||
  installed.mtimeMs < statSync(join(root, 'package-lock.json')).mtimeMs
) {
  console.error('Installing dependencies and building. This takes about a minute.');
  run('npm ci --include=dev --ignore-scripts');
}
run('npm run build');
