// Turns a run in prebuilds/targets.json into a command.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { type Command, ROOT } from '../../scripts/tools.mts';
import type { Run, Target } from '../../scripts/prebuilds/targets.mts';
import type { Job } from './protocol.mts';
import { ARM64_SYSROOT, muslLauncher, renamedExe, testLoader, wineLauncher } from './rigs.mts';

/** One way to start the probe. */
export interface Launch {
  readonly runtime: string;
  readonly how: string;
  readonly native: boolean;
  /** Runs only this back end, which must be the one that the package chooses unasked. */
  readonly chooses?: string;
  /** The job's file is appended to the command. */
  prepare(app: string): Promise<{ command: Command; loader?: Job['loader'] }>;
}

function executableOf(runtime: string): string {
  const folder = join(ROOT, 'test/platforms/node_modules', runtime);
  const found = ['bin/node', 'bin/node.exe', 'bin/bun', 'deno']
    .map((path) => join(folder, path))
    .find((path) => existsSync(path));
  if (found === undefined)
    throw new Error(`${runtime} is missing: run \`npm run setup -- platforms\``);
  return found;
}

function describe({ platform }: Target, { via, cpu, hideSha3 }: Run): string {
  const layers = {
    direct: [],
    musl: ["musl's loader"],
    wine: ['wine'],
    'wine-renamed': ['wine, renamed exe'],
    loader: [`${platform === 'darwin' ? 'Mach-O' : 'PE'} test loader`],
  }[via];
  return (
    [...(cpu ? [`qemu ${cpu}`] : []), ...layers, ...(hideSha3 ? ['no SHA3'] : [])].join(', ') ||
    'natively'
  );
}

function emulator({ arch }: Target, { cpu }: Run): Command {
  if (cpu === undefined) return [];
  return arch === 'x64'
    ? ['qemu-x86_64', '-cpu', cpu]
    : ['qemu-aarch64', '-cpu', cpu, '-L', ARM64_SYSROOT];
}

function runtimeFlags({ runtime }: Run): string[] {
  return runtime === 'deno' ? ['run', '--allow-all', '--no-config', '--no-lock'] : [];
}

export function launchOf(target: Target, run: Run): Launch {
  async function program(): Promise<Command> {
    const executable = executableOf(run.runtime);
    if (run.via === 'musl') return [...(await muslLauncher(target.arch)), executable];
    if (run.via === 'wine') return [...(await wineLauncher()), executable];
    if (run.via === 'wine-renamed')
      return [...(await wineLauncher()), await renamedExe(executable)];
    return [executable];
  }
  return {
    runtime: run.runtime,
    how: describe(target, run),
    native: run.via === 'direct' && run.cpu === undefined,
    chooses: run.chooses,
    prepare: async (app) => ({
      command: [
        ...emulator(target, run),
        ...(await program()),
        ...runtimeFlags(run),
        join(app, 'probe.cjs'),
      ],
      loader:
        run.via === 'loader'
          ? {
              path: await testLoader(target.arch),
              platform: target.platform,
              hideSha3: run.hideSha3 ?? false,
            }
          : undefined,
    }),
  };
}

export const THIS_NODE: Launch = {
  runtime: 'node',
  how: 'natively',
  native: true,
  prepare: async (app) => ({ command: [process.execPath, join(app, 'probe.cjs')] }),
};
