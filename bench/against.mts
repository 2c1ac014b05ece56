// The sections of `--against COMMIT`: how many times as fast as that commit the working tree is.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { commandAgainst } from './command.mts';
import {
  compete,
  type Contestant,
  FASTEST,
  here,
  median,
  NODE,
  OURS,
  type Section,
  type Settings,
} from './contestants.mts';
import { figure, geometricMean, table } from './report.mts';
import { concurrentCalls, forEachSet, of4MB, type Workload, workload } from './workloads.mts';

/** Gives the folder of a built copy of the commit, which is kept for the next run. */
function buildCommit(commit: string): string {
  const git = (...args: string[]): Buffer =>
    execFileSync('git', args, { cwd: here('..'), maxBuffer: 1 << 28 });
  const hash = String(
    git('rev-parse', '--verify', '--end-of-options', `${commit}^{commit}`),
  ).trim();
  const folder = here(`../out/bench/${hash}`);
  if (existsSync(join(folder, 'built'))) return folder;

  console.error(`Building ${commit}.`);
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  execFileSync('tar', ['x'], { cwd: folder, input: git('archive', hash) });
  symlinkSync(here('../node_modules'), join(folder, 'node_modules'));
  execFileSync('npm', ['run', 'build'], { cwd: folder, stdio: 'pipe' });
  writeFileSync(join(folder, 'built'), '');
  return folder;
}

export function sectionsAgainst(commit: string): Record<string, Section> {
  const folder = buildCommit(commit);
  const earlier = (ours: Contestant): Contestant => ({ ...ours, name: commit, folder });

  /** A row for each back end. A column is the geometric mean of its workloads. */
  async function byBackend(columns: Record<string, Workload[]>, rounds: number): Promise<string> {
    const only = process.env['MLDSA_BACKEND'];
    const rows = [];
    for (const ours of OURS.filter(({ backend }) => !only || backend === only)) {
      const theirs = earlier(ours);
      const results = await compete([ours, theirs], Object.values(columns).flat(), rounds);
      const ratios = Object.values(columns).map((loads) =>
        geometricMean(loads.map((load) => results.speedUp([ours, load], [theirs, load]))),
      );
      rows.push([String(ours.backend), ...ratios.map((ratio) => ratio.toFixed(2))]);
    }
    return table([`Speed-up over ${commit}`, ...Object.keys(columns)], rows);
  }

  function core({ rounds, milliseconds }: Settings): Promise<string> {
    const columns = {
      'Key generation': forEachSet('keygen', milliseconds),
      Sign: forEachSet('sign', milliseconds),
      Verify: forEachSet('verify', milliseconds),
      'Import and verify': forEachSet('verifyFresh', milliseconds),
      'Seed to signature': forEachSet('signFresh', milliseconds),
      'Expanded key to signature': forEachSet('signExpanded', milliseconds),
    };
    return byBackend(columns, rounds);
  }

  function large({ rounds }: Settings): Promise<string> {
    const huge = { messageBytes: 64 << 20 };
    const columns = {
      'Sign 64 MiB': [workload('sign', 0, huge)],
      'Verify 64 MiB': [workload('verify', 0, huge)],
    };
    return byBackend(columns, rounds);
  }

  function long({ rounds, milliseconds }: Settings): Promise<string> {
    const columns = {
      '`verifyBatch` of 16 × 4 MB': [of4MB('verifyBatch', milliseconds, 16)],
      '16 streams of 4 MB': [of4MB('verifyStream', milliseconds, 16)],
      'One stream': [of4MB('verifyStream', milliseconds)],
      'One `signAsync` at a time': [workload('signAsync', milliseconds)],
    };
    return byBackend(columns, rounds);
  }

  async function parallel({ rounds, milliseconds }: Settings): Promise<string> {
    const loads = (['sign', 'verify'] as const).flatMap((kind) => [
      ...concurrentCalls(kind, milliseconds, [1000]),
    ]);
    const theirs = earlier(FASTEST);
    const rows = [];
    // New processes for each, since the heap that one load leaves behind slows the next.
    for (const [name, load] of loads) {
      const results = await compete([FASTEST, theirs], [load], 2 * rounds + 1);
      const speedUp = results.speedUp([FASTEST, load], [theirs, load]);
      rows.push([name, speedUp.toFixed(2), figure(results.stall(FASTEST, load))]);
    }
    return table(['Call', `Speed-up over ${commit}`, 'Longest stall, ms'], rows);
  }

  async function loading({ rounds }: Settings): Promise<string> {
    const time = (root: string): number =>
      Number(execFileSync(NODE, [here('first-signature.cjs'), root], { encoding: 'utf8' }));
    const ratios = Array.from({ length: 3 * rounds }, () => time(folder) / time(here('..')));
    const row = ['`require`, import a PEM key and sign', median(ratios).toFixed(2)];
    return table(['In a new process', `Speed-up over ${commit}`], [row]);
  }

  const command: Section = (settings) => commandAgainst(commit, folder, settings);
  return { core, large, long, parallel, loading, command };
}
