// npm run check -- NAME [ARGUMENT...] runs one of the checks that `npm test` leaves out. The
// arguments go to its last command. With no name, it lists the checks.
import { spawnSync } from 'node:child_process';
import { ROOT } from '../scripts/tools.mts';

const CHECKS: Readonly<Record<string, readonly [claim: string, ...commands: string[]]>> = {
  types: ['The source has no type error.', 'tsc -p lib', 'tsc -p .'],
  lint: [
    'All code passes its linter and formatter.',
    'oxlint --deny-warnings',
    'prettier --check .',
    'tsx test/lint/c.mts',
  ],
  native: [
    'The C core and its kernels compute what FIPS 204 says.',
    'cmake -S . -B out/native',
    'cmake --build out/native --parallel 2',
    'ctest --test-dir out/native --output-on-failure',
  ],
  lists: ['No list changes a signature or a verdict.', 'tsx test/lists/main.mts'],
  proofs: [
    'The kernels are right, and decoding stays in its buffers, for every input.',
    'tsx test/proofs/main.mts',
  ],
  neon: ['The NEON back end passes under qemu.', 'tsx test/backends/neon/main.mts'],
  avx512: [
    'AVX-512 runs on this CPU, or under Bochs if parts are named.',
    'tsx test/backends/avx512/main.mts',
  ],
  'constant-time': ['No branch or address depends on a secret.', 'tsx test/constant-time/main.mts'],
  traces: ['The prebuilt kernels run the same way for every secret.', 'tsx test/traces/main.mts'],
  timing: ['No secret shows in the measured time.', 'tsx test/constant-time/timing.mts'],
  sanitizers: ['The sanitizers report nothing.', 'tsx test/memory-safety/sanitizers.mts'],
  fuzz: ['The fuzzers find nothing.', 'tsx test/memory-safety/fuzz.mts'],
  memory: ['Memory stays flat, and secrets are wiped.', 'vitest run --project memory'],
  mutation: [
    'Our vectors catch planted faults.',
    'tsx test/mutation/model.mts',
    'tsx test/mutation/core.mts',
  ],
  prebuilds: ['Every prebuilt binary passes all the vectors.', 'tsx test/prebuilds/main.mts'],
  platforms: ['The release tools catch a bad binary.', 'vitest run --project platforms'],
  package: ['The package installs and bundles.', 'vitest run --project package'],
  electron: [
    'The package runs in Electron, is packaged safely, and gates updates.',
    'vitest run --project electron',
  ],
};

const [name = '', ...extra] = process.argv.slice(2);
const check = Object.hasOwn(CHECKS, name) ? CHECKS[name] : undefined;
if (check === undefined) {
  if (name !== '') console.error(`There is no check named ${name}.`);
  for (const [known, [claim]] of Object.entries(CHECKS)) console.log(known.padEnd(15) + claim);
  process.exit(name === '' ? 0 : 2);
}

const [, ...commands] = check;
for (const command of commands) {
  const [program = '', ...args] = command.split(' ');
  if (command === commands.at(-1)) args.push(...extra);
  // Windows needs the shell to find npm's .cmd files.
  const shell = process.platform === 'win32';
  const { status, error } = spawnSync(program, args, { cwd: ROOT, stdio: 'inherit', shell });
  if (error !== undefined) console.error(`${program} is needed: install it`);
  if (status !== 0) process.exit(status ?? 1);
}
