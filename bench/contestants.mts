// The implementations, each in a process of its own, and rounds that alternate between them.
import { execFileSync, spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { availableBackends } from '../dist/index.js';
import type { SubjectName } from './subjects.mts';
import type { Sample, Workload } from './workloads.mts';

export const here = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

export const NODE =
  process.env['MLDSA_BENCH_NODE'] ?? here('../test/peers/node_modules/node26/bin/node');
const BUN = here('node_modules/@oven/bun-linux-x64/bin/bun');

export interface Contestant {
  readonly name: string;
  readonly subject: SubjectName;
  readonly runtime: string;
  readonly backend?: string;
  /** The built copy of this package to measure. By default, the working tree. */
  readonly folder?: string;
}

export const BASELINE: Contestant = { name: 'node:crypto', subject: 'nodeCrypto', runtime: NODE };

export const OURS: readonly Contestant[] = availableBackends.map((backend) => ({
  name: `mldsa ${backend}`,
  subject: 'mldsa',
  runtime: NODE,
  backend,
}));

export const FASTEST = OURS[0] as Contestant;

export const OTHER_PEERS: readonly Contestant[] = [
  { name: 'node:crypto in Bun', subject: 'nodeCrypto', runtime: BUN },
  { name: '@oqs/liboqs-js', subject: 'liboqs', runtime: NODE },
  { name: 'pqclean', subject: 'pqclean', runtime: NODE },
  { name: '@noble/post-quantum', subject: 'noble', runtime: NODE },
];

export interface Settings {
  readonly contestants: readonly Contestant[];
  readonly rounds: number;
  readonly milliseconds: number;
  readonly write: boolean;
}

/** Measures its workloads, and gives Markdown. */
export type Section = (settings: Settings) => Promise<string>;

interface Worker {
  measure(workload: Workload): Promise<Sample | null>;
  stop(): void;
}

function start({ name, subject, runtime, backend = '', folder = here('..') }: Contestant): Worker {
  if (!existsSync(runtime))
    throw new Error(`${runtime} is missing: see docs/maintainers/benchmark.md`);
  const child = spawn(runtime, ['--expose-gc', here('worker.mts'), subject], {
    env: { ...process.env, MLDSA_BACKEND: backend, MLDSA_BENCH_PACKAGE: folder },
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  return {
    async measure(workload) {
      child.stdin.write(`${JSON.stringify(workload)}\n`);
      const { done, value } = await lines.next();
      if (done) throw new Error(`the process for ${name} ended`);
      return JSON.parse(value) as Sample | null;
    },
    stop: () => child.kill(),
  };
}

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] ?? Number.NaN;
}

type Entry = readonly [Contestant, Workload];

/** A figure is NaN where the contestant lacks the operation. */
export interface Results {
  /** The median over the rounds. */
  value(...entry: Entry): number;
  stall(...entry: Entry): number;
  /** How many times faster the first is: the median of each round's ratio, so that drift cancels. */
  speedUp(entry: Entry, baseline: Entry): number;
}

/** Only one process works at a time. The first `warmUps` rounds are discarded. */
export async function compete(
  contestants: readonly Contestant[],
  workloads: readonly Workload[],
  rounds: number,
  warmUps = 1,
): Promise<Results> {
  const entries = contestants.map((contestant) => ({
    contestant,
    worker: start(contestant),
    samples: new Map(workloads.map((workload) => [workload, [] as Sample[]])),
  }));
  try {
    for (let round = -warmUps; round < rounds; round++) {
      for (const workload of workloads) {
        for (const { worker, samples } of round % 2 === 0 ? entries : entries.toReversed()) {
          const sample = await worker.measure(workload);
          if (sample !== null && round >= 0) samples.get(workload)?.push(sample);
        }
      }
    }
  } finally {
    for (const { worker } of entries) worker.stop();
  }
  const samplesOf = ([who, workload]: Entry): Sample[] =>
    entries.find(({ contestant }) => contestant === who)?.samples.get(workload) ?? [];
  return {
    value: (...entry) => median(samplesOf(entry).map(({ value }) => value)),
    stall: (...entry) => median(samplesOf(entry).map(({ stall }) => stall ?? Number.NaN)),
    speedUp: (entry, baseline) =>
      median(
        samplesOf(entry).map(
          ({ value }, round) => (samplesOf(baseline)[round]?.value ?? Number.NaN) / value,
        ),
      ),
  };
}

/** The first `require` in a new process. */
export function loadMilliseconds(specifier: string): number {
  const script = `const start = performance.now(); require(${JSON.stringify(specifier)}); process.stdout.write(String(performance.now() - start))`;
  // From standard input, since --eval loads some of Node's modules ahead.
  return Number(execFileSync(NODE, ['-'], { input: script, cwd: here('.'), encoding: 'utf8' }));
}
