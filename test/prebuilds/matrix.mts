// Runs one binary in one way, on each of its back ends, and judges what the probe saw.
import { cpSync, existsSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { attempt, ROOT } from '../../scripts/tools.mts';
import { backendsIn, RARE_BACKEND } from '../../scripts/prebuilds/check/backends.mts';
import { verifyStamp } from '../../scripts/prebuilds/stamp.mts';
import { binaryOf, type Target } from '../../scripts/prebuilds/targets.mts';
import type { Launch } from './launch.mts';
import type { Job, Observation, Row } from './protocol.mts';

export interface Setting {
  /** The probe's folder. */
  readonly app: string;
  readonly vectors: Job['vectors'];
}

const packageIn = (app: string): string => join(app, 'node_modules/mldsa');

/** Lays out the probe with the package as users get it: every prebuilt binary, no source build. */
export function stageApp(app: string, prebuilds: string): void {
  cpSync(join(ROOT, 'test/prebuilds/app'), app, { recursive: true });
  for (const part of ['package.json', 'dist', 'vectors/pins.json', 'vectors/compact']) {
    if (!existsSync(join(ROOT, part))) throw new Error(`${part} is missing: run \`npm run build\``);
    cpSync(join(ROOT, part), join(packageIn(app), part), { recursive: true });
  }
  cpSync(prebuilds, join(packageIn(app), 'prebuilds'), { recursive: true });
}

async function observe(
  launch: Launch,
  { app, vectors }: Setting,
  backend?: string,
): Promise<Observation> {
  const { command, loader } = await launch.prepare(app);
  const folder = mkdtempSync(join(dirname(app), 'job-'));
  const job: Job = { backend, vectors, loader, output: join(folder, 'observation.json') };
  writeFileSync(join(folder, 'job.json'), JSON.stringify(job));
  const { ok, output } = await attempt([...command, join(folder, 'job.json')]);
  if (!ok || !existsSync(job.output))
    throw new Error(`the probe did not finish\n${output.slice(0, 8000)}`);
  return JSON.parse(readFileSync(job.output, 'utf8')) as Observation;
}

/** Why this is not a pass, if it is not. */
export function objection(
  seen: Observation,
  expected: Pick<Observation, 'file' | 'sha256' | 'backend'>,
): string | undefined {
  for (const field of ['file', 'sha256', 'backend'] as const) {
    if (seen[field] !== expected[field])
      return `the ${field} was ${seen[field]}, not ${expected[field]}`;
  }
  const { counts, failures } = seen.vectors;
  if (counts.total > 0 && counts.passed === counts.total) return undefined;
  const cases = failures.map(({ file, tcId, reason }) => `\n${file} #${tcId}: ${reason}`);
  return `${counts.failed} of ${counts.total} cases failed and ${counts.skipped} were skipped${cases.join('')}`;
}

export async function testLaunch(target: Target, launch: Launch, setting: Setting): Promise<Row[]> {
  const { runtime, how, native } = launch;
  const row = (backend: string, status: Row['status'], reason?: string): Row => ({
    target: target.name,
    runtime,
    how,
    native,
    backend,
    status,
    reason,
  });
  const failedWith = (backend: string) => (error: Error) => row(backend, 'failed', error.message);

  let sha256: string;
  function judge(seen: Observation, backend: string): Row {
    const reason = objection(seen, { file: target.file, sha256, backend });
    const { counts, suites } = seen.vectors;
    const result = row(backend, reason === undefined ? 'passed' : 'failed', reason);
    return {
      ...result,
      runtime: seen.runtime,
      path: seen.path,
      sha256: seen.sha256,
      counts,
      suites,
    };
  }

  try {
    sha256 = verifyStamp(target, packageIn(setting.app));
    // The first run names no back end, and so shows what the package chooses and what else it can.
    const first = await observe(launch, setting);
    if (launch.chooses !== undefined) return [judge(first, launch.chooses)];

    const held = backendsIn(binaryOf(target, packageIn(setting.app)));
    const unknown = first.availableBackends.find((backend) => !held.includes(backend));
    if (unknown !== undefined) throw new Error(`check/backends.mts does not know ${unknown}`);
    const fastest = held.find((backend) => first.availableBackends.includes(backend));
    return await Promise.all(
      held.map(async (backend) => {
        if (backend === fastest) return judge(first, backend);
        if (first.availableBackends.includes(backend)) {
          return observe(launch, setting, backend).then(
            (seen) => judge(seen, backend),
            failedWith(backend),
          );
        }
        const lacking =
          backend === RARE_BACKEND
            ? row(backend, 'not run', 'the binary finds no AVX-512 on this CPU, and qemu has none')
            : row(
                backend,
                'failed',
                'the binary holds this back end, but does not offer it on this CPU',
              );
        return { ...lacking, runtime: first.runtime };
      }),
    );
  } catch (error) {
    return [failedWith(launch.chooses ?? 'any')(error as Error)];
  }
}
