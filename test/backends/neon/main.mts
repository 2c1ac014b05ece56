// The checks of the NEON back end that docs/maintainers/neon.md describes. Arguments name the parts to run.
import { type Parts, runParts } from '../../support/parts.mts';
import { runCTests } from './c-tests.mts';
import { checkConstantTime } from './constant-time.mts';
import { compareCounts } from './counts.mts';
import { checkTransformCycles, printEstimates } from './estimates.mts';
import { OTHER_SYSTEMS, scanSha3 } from './sha3-scan.mts';
import { LOWER_LEVELS, PREBUILD, sourceBuild } from './toolchain.mts';

const PARTS: Parts = {
  tests: runCTests,
  valgrind: () =>
    Promise.all([PREBUILD, sourceBuild()].map((build) => checkConstantTime(build, false))),
  sha3: () =>
    Promise.all([PREBUILD, sourceBuild(), ...OTHER_SYSTEMS, ...LOWER_LEVELS].map(scanSha3)),
  counts: compareCounts,
  cycles: checkTransformCycles,
  levels: () => Promise.all(LOWER_LEVELS.map((build) => checkConstantTime(build, true))),
  estimates: printEstimates,
};

runParts(PARTS, ['tests', 'valgrind', 'sha3', 'counts', 'cycles']);
