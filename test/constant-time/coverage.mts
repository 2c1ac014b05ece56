// Marks show a leak only in code that runs. So the harness must run every part of the core that can
// reach a secret: a branch for a rare list is then either watched, or reported here as unwatched.
import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { compile, CORE_SOURCES, type Environment, freshFolder, run } from '../../scripts/tools.mts';
import { controlsIn, linkPlanted } from '../support/planting.mts';
import { branchOn, SEEDS_DERIVED } from './faults.mts';
import type { TaintResult } from './taint.mts';

/** These are never given a secret. */
const PUBLIC_FILES = ['hints.c', 'message.c', 'self_test.c', 'verify.c'];

/** Parts of these lines cannot run here. Any change to one takes it off the list. */
const OUT_OF_REACH = new Set([
  // Only on Arm.
  'if (guard.restore_timing) mldsa_clear_data_independent_timing();',
  // No known challenge, which is public anyway, takes a second block.
  'size_t i = is_first ? first_i : first_i + c->tau;',
  'for (size_t n = is_first ? 8 : 0; n < MLDSA_SHAKE256_RATE && i < MLDSA_N; n++) {',
]);

const CONTROL = controlsIn('core/sign.c')(
  "a branch on rho'', only in a list of 1,000",
  SEEDS_DERIVED,
  `$& if (count == 1000) { ${branchOn('schedule.waiting[0].rho_double_prime[0]')} }`,
  /sign\.c:\d+: .*count == 1000/,
);

type Segment = [
  line: number,
  column: number,
  count: number,
  hasCount: boolean,
  isEntry: boolean,
  isGap: boolean,
];

interface Export {
  readonly data: [
    { readonly files: { readonly filename: string; readonly segments: Segment[] }[] },
  ];
}

/** Runs the harness on its fastest back end, and gives each place in native/core that it missed. */
async function missedBy(program: string, backend: string, env: Environment): Promise<string[]> {
  const [raw, merged] = [`${program}.profraw`, `${program}.profdata`];
  await run([program, backend], { ...env, LLVM_PROFILE_FILE: raw });
  await run(['llvm-profdata-19', 'merge', raw, '-o', merged]);
  const json = await run([
    'llvm-cov-19',
    'export',
    '--skip-functions',
    '--skip-expansions',
    program,
    `--instr-profile=${merged}`,
  ]);
  const { files } = (JSON.parse(json) as Export).data[0];
  return files
    .filter(({ filename }) => /core[/-][\w.]+$/.test(filename))
    .flatMap(({ filename, segments }) => {
      const lines = readFileSync(filename, 'utf8')
        .split('\n')
        .map((line) => line.trim());
      return segments
        .filter(
          ([, , count, hasCount, isEntry, isGap]) => hasCount && isEntry && !isGap && count === 0,
        )
        .filter(([line]) => !OUT_OF_REACH.has(lines[line - 1]!))
        .map(([line]) => `${basename(filename)}:${line}: ${lines[line - 1]}`);
    });
}

/** For the build with MemorySanitizer, which is quick enough for every length of list. */
export async function checkCoverage({ program: plain, backends }: TaintResult): Promise<string> {
  const folder = freshFolder('taint coverage');
  const compiler = [...plain.compiler, '-fprofile-instr-generate', '-fcoverage-mapping'];
  const sources = CORE_SOURCES.filter(
    (file) => file.startsWith('native/core/') && !PUBLIC_FILES.includes(basename(file)),
  );
  const counted = await compile(compiler, sources, folder);
  const names = counted.map((object) => basename(object));
  const objects = [
    ...counted,
    ...plain.objects.filter((object) => !names.includes(basename(object))),
  ];
  const program = join(folder, 'harness');
  await run([...compiler, ...objects, '-o', program]);

  const missed = await missedBy(program, backends[0]!, { MLDSA_THOROUGH: '1' });
  if (missed.length > 0) {
    throw new Error(
      `native/test/constant_time/harness.c never runs these with secrets marked:\n${missed.join('\n')}`,
    );
  }

  const planted = await linkPlanted('coverage', { compiler, objects }, CONTROL);
  const reported = await missedBy(planted, backends[0]!, { MLDSA_QUICK: '1' });
  if (!reported.some((place) => CONTROL.report.test(place))) {
    throw new Error(`${CONTROL.name} was not caught`);
  }
  return `lists of every length to 256, and all the code of ${sources.length} files, ran with secrets marked\n  caught: ${CONTROL.name}`;
}
