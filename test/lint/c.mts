// Runs clang-format and clang-tidy on all C and C++. Arguments narrow it to some files or folders.
// With --write, it only formats.
import { execFileSync, spawnSync } from 'node:child_process';
import { parseArgs } from 'node:util';

const { values, positionals } = parseArgs({
  options: { write: { type: 'boolean' } },
  allowPositionals: true,
});

const files = execFileSync(
  'git',
  ['ls-files', '--cached', '--others', '--exclude-standard', ...positionals],
  { encoding: 'utf8' },
)
  .split('\n')
  .filter((file) => /\.(c|cc|h)$/.test(file));

function run(tool: string, args: readonly string[]): void {
  const { status, error, stdout, stderr } = spawnSync(tool, args, {
    encoding: 'utf8',
    maxBuffer: 1 << 28,
  });
  if (error !== undefined) throw new Error(`${tool} is needed: install it`, { cause: error });
  if (status === 0) return;
  process.stderr.write(stdout + stderr);
  process.exitCode = 1;
}

/** Code for Arm or for Windows is compiled only when the target is. */
function targetFlags(file: string): string[] {
  if (/windows/.test(file)) return ['--target=x86_64-w64-mingw32'];
  return /neon|arm64/.test(file) ? ['--target=aarch64-linux-gnu'] : [];
}

const INCLUDES = [
  '-Inative',
  '-isystem',
  'node_modules/node-addon-api',
  '-isystem',
  'node_modules/node-api-headers/include',
];

run('clang-format-19', [...(values.write ? ['-i'] : ['--dry-run', '--Werror']), ...files]);
for (const file of values.write ? [] : files.filter((name) => !name.endsWith('.h'))) {
  const language = file.endsWith('.c') ? ['-std=c11'] : ['-std=c++20', '-fno-exceptions'];
  run('clang-tidy-19', [
    '--quiet',
    file,
    '--',
    '-Wall',
    '-Wextra',
    ...language,
    ...INCLUDES,
    ...targetFlags(file),
  ]);
}
