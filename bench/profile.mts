// Where the time goes in ML-DSA-65, from Linux perf's samples of the public API under Node.
import { execFileSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { FASTEST, here, NODE } from './contestants.mts';
import { table } from './report.mts';
import { type Operation, workload } from './workloads.mts';

/** The first that matches a line of perf's report takes it. */
const PARTS = {
  'Keccak permutations': /mldsa_\w+_keccak/,
  'NTT and inverse': /mldsa_\w+_ntt$/,
  'Products with A and with c': /_dot|_challenge_product/,
  'Sampling, and moving SHAKE data':
    /mldsa_\w*(sample|stream|shake|lane|hash|mask)| (move_on|absorb_in_lane|(finish|take|start|permute)_\w+)$/,
  'Rounding, packing and the rest of the addon': /^\S*mldsa\S*\.node /,
  'Wiping, copying and allocating': /^libc/,
  'JavaScript, Node-API and the kernel': /./,
};

function profile(operation: Operation): number[] {
  mkdirSync(here('../out'), { recursive: true });
  const data = here('../out/perf.data');
  // The delay leaves out Node's start-up.
  const record = ['record', '--quiet', '--event', 'cpu-clock', '--delay', '500', '--output', data];
  execFileSync('perf', [...record, NODE, here('worker.mts'), 'mldsa'], {
    input: `${JSON.stringify(workload(operation, 400))}\n`.repeat(10),
    encoding: 'utf8',
    env: { ...process.env, MLDSA_BENCH_PACKAGE: here('..') },
    stdio: 'pipe',
  });

  const report = execFileSync(
    'perf',
    ['report', '--input', data, '--stdio', '--show-nr-samples', '--sort', 'dso,symbol'],
    { encoding: 'utf8', stdio: 'pipe', maxBuffer: 1 << 28 },
  );
  const rows = [...report.matchAll(/^ +[\d.]+% +(\d+) +(\S+ +\S+ \S+)/gm)].map(
    ([, samples, line = '']) => ({
      samples: Number(samples),
      part: Object.values(PARTS).findIndex((pattern) => pattern.test(line)),
    }),
  );
  const sum = (list: typeof rows): number =>
    list.reduce((total, { samples }) => total + samples, 0);
  return Object.keys(PARTS).map(
    (_, index) => sum(rows.filter(({ part }) => part === index)) / sum(rows),
  );
}

export async function breakdown(): Promise<string> {
  const columns = (['keygen', 'sign', 'verify', 'verifyFresh'] as const).map(profile);
  const rows = Object.keys(PARTS).map((name, row) => [
    name,
    ...columns.map((shares) => `${Math.round(100 * (shares[row] ?? 0))}%`),
  ]);
  const header = ['Key generation', 'Sign', 'Verify', 'Import and verify'];
  return table([`Share of the time with ${FASTEST.backend}`, ...header], rows);
}
