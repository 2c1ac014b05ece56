// Runs the libFuzzer targets under AddressSanitizer and UndefinedBehaviorSanitizer. By default each
// makes a fixed number of runs from a fixed seed; `--seconds 600` runs each from a fresh seed for
// that long. Other arguments name the targets.
import { createHash } from 'node:crypto';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { sanitizing } from './sanitizer-flags.mts';
import {
  compile,
  CORE_SOURCES,
  expectFailure,
  freshFolder,
  main,
  run,
} from '../../scripts/tools.mts';

/** How many runs each target makes by default, and the longest input that it has use for. */
const TARGETS: Readonly<Record<string, { runs: number; length: number }>> = {
  verify: { runs: 20_000, length: 1024 },
  import: { runs: 8000, length: 512 },
  backends: { runs: 5000, length: 4096 },
};

// Tracing each comparison would slow the arithmetic, and cannot see through a hash.
const COMPILER = [
  ...sanitizing('address,undefined,fuzzer-no-link'),
  '-fno-sanitize-coverage=trace-cmp',
];

const TIMED = ['bash', '-c', 'TIMEFORMAT="CPU %1U %1S"; time "$@"', 'bash'];

const { values, positionals } = parseArgs({
  options: { seconds: { type: 'string' } },
  allowPositionals: true,
});

/** Any bytes make sense to a target, so the first inputs are random ones of every length. */
function writeCorpus(folder: string, longest: number): string {
  mkdirSync(folder);
  for (let i = 0; i < 256; i++) {
    const outputLength = Math.max(4, longest >> (i % 8));
    const input = createHash('shake128', { outputLength }).update(String(i)).digest();
    writeFileSync(join(folder, String(i)), input);
  }
  return folder;
}

async function fuzz(name: string, objects: readonly string[], folder: string): Promise<void> {
  const target = TARGETS[name];
  if (target === undefined) throw new Error(`the targets are ${Object.keys(TARGETS).join(', ')}`);
  const program = join(folder, name);
  const own = await compile(COMPILER, [`native/test/fuzz/${name}.c`], folder);
  await run([...sanitizing('address,undefined,fuzzer'), ...own, ...objects, '-o', program]);

  await expectFailure(
    `${name}: the planted fault`,
    new RegExp(`^native/test/fuzz/${name}\\.c:\\d+: `, 'm'),
    [
      program,
      '-seed=1',
      '-runs=1000',
      `-artifact_prefix=${program}-planted-`,
      writeCorpus(`${program}-control`, target.length),
    ],
    { MLDSA_PLANT: 'unpack' },
  );

  const output = await run([
    ...TIMED,
    program,
    ...(values.seconds
      ? [`-max_total_time=${values.seconds}`, '-entropic_scale_per_exec_time=1']
      : ['-seed=1', `-runs=${target.runs}`]),
    `-max_len=${target.length}`,
    `-artifact_prefix=${program}-`,
    '-reload=0',
    writeCorpus(`${program}-corpus`, target.length),
  ]);
  const [, runs, edges] = /#(\d+)\s+DONE\s+cov: (\d+)/.exec(output) ?? [];
  if (runs === undefined) throw new Error(`${name} did not finish\n${output}`);
  const [, user, system] = /^CPU (\S+) (\S+)$/m.exec(output) ?? [];
  const seconds = Math.round(Number(user) + Number(system));
  const backends = output.match(/(?<=^back end: ).*/gm)?.join(', ');
  console.log(
    `${name}: no finding in ${runs} runs on ${backends} (${edges} edges, ${seconds} s of CPU)`,
  );
}

main(async () => {
  const folder = freshFolder(values.seconds ? 'fuzz long' : 'fuzz');
  const objects = await compile(COMPILER, [...CORE_SOURCES, 'native/test/fuzz/fuzz.c'], folder);
  const names = positionals.length > 0 ? positionals : Object.keys(TARGETS);
  await Promise.all(names.map((name) => fuzz(name, objects, folder)));
});
