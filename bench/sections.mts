// The sections of the benchmark. Each measures its workloads and gives a Markdown table.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { chart } from './chart.mts';
import { BASELINE, compete, type Contestant, here, median, NODE, OURS } from './contestants.mts';
import { breakdown } from './profile.mts';
import { figure, geometricMean, table } from './report.mts';
import { server } from './server.mts';
import { ALGORITHMS, type Operation, type Workload } from './workloads.mts';

export interface Settings {
  readonly contestants: readonly Contestant[];
  readonly rounds: number;
  readonly milliseconds: number;
  readonly write: boolean;
}

const FASTEST = OURS[0] as Contestant;

function workload(
  operation: Operation,
  { milliseconds }: Settings,
  changes: Partial<Workload> = {},
): Workload {
  return {
    operation,
    algorithm: 'ML-DSA-65',
    messageBytes: 32,
    count: 1,
    milliseconds,
    ...changes,
  };
}

/** A row for each contestant, and a column for each workload with the time and the ratio to Node. */
async function comparison(
  contestants: readonly Contestant[],
  columns: Record<string, Workload>,
  rounds: number,
  scale = 1,
): Promise<string> {
  const loads = Object.values(columns);
  const results = await compete(contestants, loads, rounds);
  const rows = contestants.map((contestant) => {
    const cells = loads.map((load) => {
      const time = results.value(contestant, load);
      return `${figure(time * scale)} (${figure(results.speedUp([contestant, load], [BASELINE, load]))}×)`;
    });
    return [contestant.name, ...cells];
  });
  return table(['', ...Object.keys(columns)], rows);
}

async function core(settings: Settings): Promise<string> {
  const { contestants, rounds, write } = settings;
  const bySet = (operation: Operation): Workload[] =>
    ALGORITHMS.map((algorithm) => workload(operation, settings, { algorithm }));
  const [keygen, sign, verify, fresh] = [
    bySet('keygen'),
    bySet('sign'),
    bySet('verify'),
    bySet('verifyFresh'),
  ];
  const results = await compete(
    contestants,
    [...keygen, ...sign, ...verify.flatMap((load, set) => [load, fresh[set] as Workload])],
    rounds,
  );

  const ratio = (contestant: Contestant, loads: Workload[], baseline = loads): number =>
    geometricMean(
      loads.map((load, set) =>
        results.speedUp([contestant, load], [BASELINE, baseline[set] as Workload]),
      ),
    );
  const bars = contestants.map((contestant) => ({
    name: contestant.name,
    isOurs: contestant.subject === 'mldsa',
    ratios: [keygen, sign, verify].map((loads) => ratio(contestant, loads)),
  }));
  if (write) {
    const title = 'Speed in times node:crypto of Node 26, geometric mean of ML-DSA-44, -65 and -87';
    writeFileSync(
      here('../docs/performance.svg'),
      chart(title, ['Key generation', 'Sign', 'Verify'], bars),
    );
  }

  const times = contestants.map((contestant) => [
    contestant.name,
    ...ALGORITHMS.map((_, set) =>
      [keygen, sign, verify]
        .map((loads) => figure(results.value(contestant, loads[set] as Workload)))
        .join(' / '),
    ),
  ]);
  const ratios = contestants.map((contestant) => [
    contestant.name,
    ...[
      ratio(contestant, keygen),
      ratio(contestant, sign),
      ratio(contestant, verify),
      ratio(contestant, fresh, verify),
    ].map(figure),
  ]);
  return [
    table(['Times `node:crypto`', 'keygen', 'sign', 'verify', 'verify from key bytes'], ratios),
    table(['keygen / sign / verify, µs', ...ALGORITHMS], times),
  ].join('\n\n');
}

function shapes(settings: Settings): Promise<string> {
  const columns = {
    'sign from key bytes': workload('signFresh', settings),
    'verify from key bytes': workload('verifyFresh', settings),
    'sign 1 KiB': workload('sign', settings, { messageBytes: 1024 }),
    'verify 1 KiB': workload('verify', settings, { messageBytes: 1024 }),
    'sign, p99': workload('signP99', settings, { count: 500 }),
  };
  return comparison(settings.contestants, columns, settings.rounds);
}

function large(settings: Settings): Promise<string> {
  const huge = { messageBytes: 64 << 20, milliseconds: 0 };
  const columns = {
    'sign 64 MiB': workload('sign', settings, huge),
    'verify 64 MiB': workload('verify', settings, huge),
  };
  return comparison(settings.contestants, columns, Math.ceil(settings.rounds / 3), 1 / 1000);
}

async function parallel(settings: Settings): Promise<string> {
  const modes = (kind: 'sign' | 'verify'): [string, Workload][] => [
    ['synchronous loop', workload(kind, settings)],
    ...[1000, 10_000, 100_000].map((count): [string, Workload] => [
      `batch of ${figure(count)}`,
      workload(`${kind}Batch`, settings, { count }),
    ]),
    ['async, one at a time', workload(`${kind}Async`, settings)],
    ['async, 32 in flight', workload(`${kind}Async`, settings, { count: 32 })],
  ];
  const [sign, verify] = [modes('sign'), modes('verify')];
  const results = await compete(
    [FASTEST, BASELINE],
    [...sign, ...verify].map(([, load]) => load),
    settings.rounds,
  );
  const cells = (list: [string, Workload][], row: number): string[] => {
    const [loop, load] = [list[0]?.[1], list[row]?.[1]] as [Workload, Workload];
    return [
      `${figure(results.value(FASTEST, load))} (${figure(results.speedUp([FASTEST, load], [FASTEST, loop]))}×)`,
      figure(results.stall(FASTEST, load)),
      figure(results.value(BASELINE, load)),
    ];
  };
  const header = ['', 'sign', 'stall, ms', '`node:crypto`', 'verify', 'stall, ms', '`node:crypto`'];
  return table(
    header,
    sign.map(([name], row) => [name, ...cells(sign, row), ...cells(verify, row)]),
  );
}

function loadMilliseconds(specifier: string): number {
  const script = `const start = performance.now(); require(${JSON.stringify(specifier)}); process.stdout.write(String(performance.now() - start))`;
  // From standard input, since --eval loads some of Node's modules ahead.
  return Number(execFileSync(NODE, ['-'], { input: script, cwd: here('.'), encoding: 'utf8' }));
}

async function footprint(settings: Settings): Promise<string> {
  const rows = [];
  for (const [name, operation] of [
    ['A private key that has signed, KiB', 'privateKeyBytes'],
    ['A public key in use, KiB', 'publicKeyBytes'],
  ] as const) {
    const load = workload(operation, settings, { count: 2000 });
    const results = await compete([FASTEST, BASELINE], [load], 1, 0);
    rows.push([
      name,
      ...[FASTEST, BASELINE].map((contestant) => figure(results.value(contestant, load) / 1024)),
      '–',
    ]);
  }
  const specifiers = [here('../dist/index.js'), 'node:crypto', '@noble/post-quantum/ml-dsa.js'];
  const rounds = Array.from({ length: settings.rounds }, () => specifiers.map(loadMilliseconds));
  rows.push([
    'Loading, ms',
    ...specifiers.map((_, column) =>
      figure(median(rounds.map((times) => times[column] as number))),
    ),
  ]);
  return table(['', 'mldsa', '`node:crypto`', '@noble/post-quantum'], rows);
}

export const SECTIONS = { core, shapes, large, parallel, server, footprint, breakdown };
