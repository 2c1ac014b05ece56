// The sections of the benchmark. Each measures its workloads and gives a Markdown table.
import { writeFileSync } from 'node:fs';
import { chart } from './chart.mts';
import {
  BASELINE,
  compete,
  type Contestant,
  FASTEST,
  here,
  loadMilliseconds,
  median,
  type Section,
  type Settings,
} from './contestants.mts';
import { composite } from './composite.mts';
import { jose } from './jose.mts';
import { noble } from './noble.mts';
import { breakdown } from './profile.mts';
import { figure, geometricMean, table } from './report.mts';
import { server } from './server.mts';
import { ALGORITHMS, forEachSet, type Operation, type Workload, workload } from './workloads.mts';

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
  const bySet = (operation: Operation): Workload[] => forEachSet(operation, settings.milliseconds);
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
    'sign from key bytes': workload('signFresh', settings.milliseconds),
    'verify from key bytes': workload('verifyFresh', settings.milliseconds),
    'sign 1 KiB': workload('sign', settings.milliseconds, { messageBytes: 1024 }),
    'verify 1 KiB': workload('verify', settings.milliseconds, { messageBytes: 1024 }),
    'sign, p99': workload('signP99', settings.milliseconds, { count: 500 }),
  };
  return comparison(settings.contestants, columns, settings.rounds);
}

function large(settings: Settings): Promise<string> {
  const huge = { messageBytes: 64 << 20, milliseconds: 0 };
  const columns = {
    'sign 64 MiB': workload('sign', settings.milliseconds, huge),
    'verify 64 MiB': workload('verify', settings.milliseconds, huge),
  };
  return comparison(settings.contestants, columns, Math.ceil(settings.rounds / 3), 1 / 1000);
}

async function parallel(settings: Settings): Promise<string> {
  const modes = (kind: 'sign' | 'verify'): [string, Workload][] => [
    ['synchronous loop', workload(kind, settings.milliseconds)],
    ...[1000, 10_000, 100_000].map((count): [string, Workload] => [
      `batch of ${figure(count)}`,
      workload(`${kind}Batch`, settings.milliseconds, { count }),
    ]),
    ['async, one at a time', workload(`${kind}Async`, settings.milliseconds)],
    ['async, 32 in flight', workload(`${kind}Async`, settings.milliseconds, { count: 32 })],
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

async function memory(): Promise<string> {
  const rows = [];
  for (const [name, operation, count] of [
    ['50,000 pending calls of `signAsync`', 'pendingSignBytes', 50_000],
    ['50,000 pending calls of `verifyAsync`', 'pendingVerifyBytes', 50_000],
    ['Three calls of `verifyBatch` over 20,000 keys', 'manyKeysBytes', 20_000],
  ] as const) {
    const load = workload(operation, 0, { count });
    const results = await compete([FASTEST], [load], 1, 0);
    rows.push([name, figure(results.value(FASTEST, load) / 1e6)]);
  }
  return table(['Load', 'Peak growth, MB'], rows);
}

async function footprint(settings: Settings): Promise<string> {
  const rows = [];
  for (const [name, operation] of [
    ['A private key that has signed, KiB', 'privateKeyBytes'],
    ['A public key in use, KiB', 'publicKeyBytes'],
  ] as const) {
    const load = workload(operation, settings.milliseconds, { count: 800 });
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

export const SECTIONS: Readonly<Record<string, Section>> = {
  core,
  shapes,
  large,
  parallel,
  memory,
  server,
  jose,
  noble,
  composite,
  footprint,
  breakdown,
};
export type { Settings };
