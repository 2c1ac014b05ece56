// The constant-time check that docs/maintainers/security-checks.md describes. Arguments narrow it to
// the builds whose names contain one of them, such as `-Os`, `flags` or `MemorySanitizer`.
import { join } from 'node:path';
import { CLANG, CORE_FLAGS } from '../../scripts/prebuilds/flags.mts';
import { checkAddon } from './addon.mts';
import { checkCoverage } from './coverage.mts';
import { checkDeclassifications } from './declassifications.mts';
import { assertNoVariableLatency, assertScanFindsDivision } from './latency-scan.mts';
import { checkPlantedLeaks } from './faults.mts';
import { GCC, releaseCompilers } from '../support/release-flags.mts';
import { checkTaint, MSAN_FLAGS, type TaintCheck, VALGRIND_OPTIONS } from './taint.mts';
import {
  compile,
  CORE_SOURCES,
  type Environment,
  freshFolder,
  main,
  ROOT,
  run,
} from '../../scripts/tools.mts';

const VALGRIND = ['valgrind', ...VALGRIND_OPTIONS];

const SCANNED_TARGETS = ['x86_64', 'aarch64'].flatMap((cpu) =>
  ['linux-gnu', 'apple-macos11', 'w64-mingw32'].map((system) => `${cpu}-${system}`),
);

function builds(): TaintCheck[] {
  const levels = [GCC, CLANG].flatMap((compiler) =>
    ['-O1', '-O2', '-O3', '-Os'].map((level) => ({
      name: `${compiler} ${level}`,
      compiler: [compiler, '-std=c11', level],
      quick: true,
    })),
  );
  return [
    ...[...releaseCompilers(), ...levels].map((build) => ({ ...build, runner: VALGRIND })),
    // It runs on the real CPU, so it reaches the instructions that valgrind lacks.
    {
      name: `${CLANG}, MemorySanitizer`,
      compiler: [CLANG, ...CORE_FLAGS, ...MSAN_FLAGS],
      runner: [],
    },
  ];
}

type Build = Pick<TaintCheck, 'name' | 'compiler'>;

/** What a compiler spills, and where, differs as much as its branches do. */
async function checkWiping(
  { name, compiler }: Build,
  objects: string[],
  env: Environment = {},
): Promise<string> {
  const program = join(freshFolder(`wipe ${name}`), 'wipe_test');
  const sources = ['wipe_test', 'support', 'constant_time/unwatched'].map(
    (file) => `native/test/${file}.c`,
  );
  await run([...compiler, '-DMLDSA_TAINT', '-Inative', ...sources, ...objects, '-o', program]);
  const depths = (await run([program], env)).match(/\d+(?= bytes of stack)/g) ?? [];
  return `nothing left in memory; ${Math.max(...depths.map(Number))} bytes of stack`;
}

async function checkBuild(build: TaintCheck): Promise<void> {
  const result = await checkTaint(build);
  const { backends, objects } = result;
  const { instructions, allowed } = await assertNoVariableLatency(objects);
  await assertScanFindsDivision(build.name, build.compiler);
  const lines = [
    `${build.name}: no report on ${backends.join(', ')}, over ${build.quick ? 3 : 12} sets`,
    `${instructions} instructions scanned; ${allowed.length} of variable latency, on public data`,
    'the planted branch, index, division and memcmp were caught',
    ...(build.runner === VALGRIND ? [await checkWiping(build, objects)] : []),
  ];
  if (build.name === `${CLANG}, the prebuilds' flags`) {
    lines.push(...(await Promise.all([checkPlantedLeaks(build, result), checkAddon(objects)])));
  }
  if (build.runner !== VALGRIND) lines.push(await checkCoverage(result));
  console.log(lines.join('\n  '));
}

/** Unoptimised code takes the most stack, and is too slow for valgrind. */
async function checkUnoptimised(build: Build): Promise<void> {
  const folder = freshFolder(build.name);
  const objects = await compile([...build.compiler, '-DMLDSA_TAINT'], CORE_SOURCES, folder);
  console.log(`${build.name}: ${await checkWiping(build, objects, { MLDSA_QUICK: '1' })}`);
}

async function scanAddon(): Promise<void> {
  await Promise.all(
    SCANNED_TARGETS.map((target) =>
      assertScanFindsDivision(target, [CLANG, `--target=${target}`, ...CORE_FLAGS]),
    ),
  );
  const { instructions } = await assertNoVariableLatency([join(ROOT, 'build/Release/mldsa.node')]);
  console.log(`the built addon: ${instructions} instructions scanned, no finding`);
}

main(async () => {
  const words = process.argv.slice(2);
  const chosen = [
    ...builds().map((build) => ({ name: build.name, check: () => checkBuild(build) })),
    ...[GCC, CLANG]
      .map((program) => ({ name: `${program} -O0`, compiler: [program, '-std=c11', '-O0'] }))
      .map((build) => ({ name: build.name, check: () => checkUnoptimised(build) })),
  ].filter(({ name }) => words.length === 0 || words.some((word) => name.includes(word)));
  if (chosen.length === 0) throw new Error(`no build has ${words.join(' or ')} in its name`);
  console.log(`${checkDeclassifications()} declassifications, all listed; planted ones caught`);
  await Promise.all([scanAddon(), ...chosen.map(({ check }) => check())]);
});
