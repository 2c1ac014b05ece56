// The sections of the benchmark. Each measures its workloads and gives a Markdown table.
import { armModel } from './arm-model.mts';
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
import { manifest } from './command.mts';
import { composite } from './composite.mts';
import { jose } from './jose.mts';
import { noble } from './noble.mts';
import { breakdown } from './profile.mts';
import { figure, geometricMean, table } from './report.mts';
import { server } from './server.mts';
import {
  ALGORITHMS,
  forEachSet,
  of4MB,
  concurrentCalls,
  type Workload,
  workload,
} from './workloads.mts';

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
  return table(['Implementation', ...Object.keys(columns)], rows);
}

async function core({ contestants, rounds, milliseconds }: Settings): Promise<string> {
  const columns = {
    'Key generation': forEachSet('keygen', milliseconds),
    Sign: forEachSet('sign', milliseconds),
    Verify: forEachSet('verify', milliseconds),
    'Import and sign': forEachSet('signFresh', milliseconds),
    'Import and verify': forEachSet('verifyFresh', milliseconds),
  };
  const [names, operations] = [Object.keys(columns), Object.values(columns)];
  const results = await compete(contestants, operations.flat(), rounds);
  const speedUp = (contestant: Contestant, loads: Workload[]): number =>
    geometricMean(loads.map((load) => results.speedUp([contestant, load], [BASELINE, load])));
  const ratios = contestants.map((contestant) => [
    contestant.name,
    ...operations.map((loads) => figure(speedUp(contestant, loads))),
  ]);
  const times = ALGORITHMS.map((algorithm, set) => [
    algorithm,
    ...operations.map((loads) => figure(results.value(FASTEST, loads[set] as Workload))),
  ]);
  return [
    table(['Speed-up over `node:crypto`', ...names], ratios),
    table([`Microseconds with ${FASTEST.backend}`, ...names], times),
  ].join('\n\n');
}

function shapes(settings: Settings): Promise<string> {
  const columns = {
    'Sign 1 KiB': workload('sign', settings.milliseconds, { messageBytes: 1024 }),
    'Verify 1 KiB': workload('verify', settings.milliseconds, { messageBytes: 1024 }),
    'Sign, 99th percentile': workload('signP99', settings.milliseconds, { count: 500 }),
  };
  return comparison(settings.contestants, columns, settings.rounds);
}

function large(settings: Settings): Promise<string> {
  const huge = { messageBytes: 64 << 20, milliseconds: 0 };
  const columns = {
    'Sign 64 MiB': workload('sign', settings.milliseconds, huge),
    'Verify 64 MiB': workload('verify', settings.milliseconds, huge),
  };
  return comparison(settings.contestants, columns, Math.ceil(settings.rounds / 3), 1 / 1000);
}

async function parallel({ rounds, milliseconds }: Settings): Promise<string> {
  const kinds = (['sign', 'verify'] as const).map((kind) => ({
    loop: workload(kind, milliseconds),
    calls: concurrentCalls(kind, milliseconds, [1000, 100_000]),
  }));
  kinds.push({
    loop: of4MB('verify', milliseconds),
    calls: new Map([
      ['`verifyBatch` of 16 × 4 MB', of4MB('verifyBatch', milliseconds, 16)],
      ['`verifyAsync` of 16 streams of 4 MB', of4MB('verifyStream', milliseconds, 16)],
    ]),
  });
  const loads = kinds.flatMap(({ loop, calls }) => [loop, ...calls.values()]);
  const results = await compete([FASTEST], loads, rounds);
  const rows = kinds.flatMap(({ loop, calls }) =>
    [...calls].map(([name, load]) => [
      name,
      figure(results.speedUp([FASTEST, load], [FASTEST, loop])),
      figure(results.stall(FASTEST, load)),
    ]),
  );
  return table(['Call', 'Speed-up over a synchronous loop', 'Longest stall, ms'], rows);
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

async function footprint({ rounds }: Settings): Promise<string> {
  const rows = [];
  for (const [name, operation] of [
    ['A private key that has signed, KiB', 'privateKeyBytes'],
    ['A public key in use, KiB', 'publicKeyBytes'],
  ] as const) {
    // With those that warm up, they fit in the store of expanded public keys.
    const load = workload(operation, 0, { count: 800 });
    const results = await compete([FASTEST, BASELINE], [load], 1, 0);
    rows.push([name, ...[FASTEST, BASELINE].map((who) => figure(results.value(who, load) / 1024))]);
  }
  const specifiers = [here('../dist/index.js'), 'node:crypto'];
  const times = Array.from({ length: rounds }, () => specifiers.map(loadMilliseconds));
  const medians = specifiers.map((_, column) => median(times.map((row) => row[column] as number)));
  rows.push(['Loading, ms', ...medians.map(figure)]);
  return table(['Cost', 'mldsa', '`node:crypto`'], rows);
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
  manifest,
  footprint,
  arm: armModel,
  breakdown,
};
