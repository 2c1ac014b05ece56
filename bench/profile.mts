// Where the time goes in ML-DSA-65, from Linux perf's samples of the public API under Node.
import { execFileSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { here, median, NODE, OURS } from './contestants.mts';
import { figure, table } from './report.mts';
import { type Operation, type Sample, workload } from './workloads.mts';

/** The first that matches a line of perf's report takes it. */
const PARTS = {
  'Keccak permutations: the floor': /mldsa_\w+_keccak/,
  'NTT and inverse': /mldsa_\w+_ntt$/,
  'Products with A and with c': /_dot|_challenge_product/,
  'Sampling, and moving SHAKE data':
    /mldsa_\w*(sample|stream|shake|lane|hash|mask)| (step|absorb_in_lane|take_\w+|start_\w+)$/,
  'Rounding, packing and the rest of the addon': /^\S*mldsa\S*\.node /,
  'Wiping, copying and allocating': /^libc/,
  'JavaScript, Node-API and the kernel': /./,
};

function profile(operation: Operation): number[] {
  mkdirSync(here('../out'), { recursive: true });
  const data = here('../out/perf.data');
  // The delay leaves out Node's start-up.
  const record = ['record', '--quiet', '--event', 'cpu-clock', '--delay', '500', '--output', data];
  const output = execFileSync('perf', [...record, NODE, here('worker.mts'), 'mldsa'], {
    input: `${JSON.stringify(workload(operation, 50))}\n`.repeat(80),
    encoding: 'utf8',
    env: { ...process.env, MLDSA_BENCH_PACKAGE: here('..') },
    stdio: 'pipe',
  });
  const value = median(
    output
      .trim()
      .split('\n')
      .map((line) => (JSON.parse(line) as Sample).value),
  );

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
  return [
    ...Object.keys(PARTS).map(
      (_, index) => (value * sum(rows.filter(({ part }) => part === index))) / sum(rows),
    ),
    value,
  ];
}

export async function breakdown(): Promise<string> {
  const columns = (['keygen', 'sign', 'verify', 'verifyFresh'] as const).map(profile);
  const rows = [...Object.keys(PARTS), 'Total'].map((name, row) => [
    name,
    ...columns.map((times) => figure(times[row])),
  ]);
  return table(
    [`µs with ${OURS[0]?.backend}`, 'keygen', 'sign', 'verify', 'verify from key bytes'],
    rows,
  );
}
