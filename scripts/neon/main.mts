// The checks of the NEON back end that docs/neon.md describes. Arguments name the parts to run.
import { main } from '../security/tools.mts';
import { runCTests } from './c-tests.mts';
import { checkConstantTime } from './constant-time.mts';
import { compareCounts } from './counts.mts';
import { printEstimates } from './estimates.mts';
import { OTHER_SYSTEMS, scanSha3 } from './sha3-scan.mts';
import { LOWER_LEVELS, PREBUILD, sourceBuild } from './toolchain.mts';

const PARTS: Readonly<Record<string, () => Promise<unknown>>> = {
  tests: runCTests,
  valgrind: () =>
    Promise.all([PREBUILD, sourceBuild()].map((build) => checkConstantTime(build, false))),
  sha3: () =>
    Promise.all([PREBUILD, sourceBuild(), ...OTHER_SYSTEMS, ...LOWER_LEVELS].map(scanSha3)),
  counts: compareCounts,
  levels: () => Promise.all(LOWER_LEVELS.map((build) => checkConstantTime(build, true))),
  estimates: printEstimates,
};
const BY_DEFAULT = ['tests', 'valgrind', 'sha3', 'counts'];

main(async () => {
  const names = process.argv.length > 2 ? process.argv.slice(2) : BY_DEFAULT;
  const parts = names.map((name) => {
    const part = Object.hasOwn(PARTS, name) ? PARTS[name] : undefined;
    if (part !== undefined) return part;
    throw new Error(`there is no such part: choose from ${Object.keys(PARTS).join(', ')}`);
  });
  await Promise.all(parts.map((part) => part()));
});
