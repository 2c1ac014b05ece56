// Running compilers and test programs side by side. MLDSA_JOBS limits how many run at once.
import { spawn } from 'node:child_process';
import { mkdirSync, readFileSync, rmSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('..', import.meta.url));

/** A program and its first arguments. */
export type Command = readonly string[];
export type Environment = Readonly<Record<string, string>>;

export interface Outcome {
  readonly ok: boolean;
  /** stdout and stderr together. */
  readonly output: string;
}

let freeSlots = Number(process.env['MLDSA_JOBS']) || availableParallelism();
const waiting: (() => void)[] = [];

function start([program = '', ...args]: Command, env: Environment): Promise<Outcome> {
  return new Promise((resolve, reject) => {
    const child = spawn(program, args, {
      cwd: ROOT,
      env: { ...process.env, ...env },
      stdio: ['ignore', 'pipe', 'pipe'],
    });
    const chunks: Buffer[] = [];
    child.stdout.on('data', (chunk: Buffer) => chunks.push(chunk));
    child.stderr.on('data', (chunk: Buffer) => chunks.push(chunk));
    child.on('error', (cause) => reject(new Error(`${program} is needed: install it`, { cause })));
    child.on('close', (status, signal) => {
      const output = Buffer.concat(chunks).toString() + (signal ? `\nended by ${signal}` : '');
      resolve({ ok: status === 0, output });
    });
  });
}

/** Runs a command that may fail, from the project's root. */
export async function attempt(command: Command, env: Environment = {}): Promise<Outcome> {
  if (freeSlots > 0) freeSlots--;
  else await new Promise<void>((resolve) => waiting.push(resolve));
  try {
    return await start(command, env);
  } finally {
    const next = waiting.shift();
    if (next === undefined) freeSlots++;
    else next();
  }
}

/** Gives the command's output, or throws with it. */
export async function run(command: Command, env: Environment = {}): Promise<string> {
  const { ok, output } = await attempt(command, env);
  if (!ok) throw new Error(`${command.join(' ')} failed\n${output}`);
  return output;
}

/** Runs a control: the command must fail, and for the reason that `report` matches. */
export async function expectFailure(
  what: string,
  report: RegExp,
  command: Command,
  env: Environment = {},
): Promise<void> {
  const { ok, output } = await attempt(command, env);
  if (ok || !report.test(output)) throw new Error(`${what} was not caught\n${output}`);
}

/** An empty folder under out/checks. */
export function freshFolder(name: string): string {
  const folder = join(ROOT, 'out/checks', name.replaceAll(/[^\w.]+/g, '-'));
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  return folder;
}

function sourcesEndingIn(extension: string): string[] {
  return readFileSync(join(ROOT, 'native/sources.txt'), 'utf8')
    .split(/\s+/)
    .filter((file) => file.endsWith(extension))
    .map((file) => `native/${file}`);
}

export const CORE_SOURCES = sourcesEndingIn('.c');
export const ADDON_SOURCES = sourcesEndingIn('.cc');

/** Compiles each source into `folder`, and gives the objects' paths. */
export function compile(
  compiler: Command,
  sources: readonly string[],
  folder: string,
): Promise<string[]> {
  return Promise.all(
    sources.map(async (source) => {
      const object = relative(ROOT, join(folder, `${source.replaceAll('/', '-')}.o`));
      await run([...compiler, '-Inative', '-c', source, '-o', object]);
      return object;
    }),
  );
}

/** Runs a script's work. A failure prints its message alone and ends the process. */
export function main(work: () => Promise<void>): void {
  work().catch((error: unknown) => {
    console.error(error instanceof Error ? error.message : error);
    process.exit(1);
  });
}
