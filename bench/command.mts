// The `mldsa` command on folders of files, against coreutils and against another commit.
import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PrivateKey } from '../dist/index.js';
import { here, median, NODE, OURS, type Settings } from './contestants.mts';
import { figure, table } from './report.mts';

interface Release {
  readonly title: string;
  readonly count: number;
  readonly bytes: number;
}

const SMALL: Release = { title: '2,000 files of 20 kB', count: 2000, bytes: 20_000 };
const LARGE: Release = { title: '8 files of 128 MiB', count: 8, bytes: 128 << 20 };
const MORE: Release = { title: '20,000 files of 20 kB', count: 20_000, bytes: 20_000 };

/** Gives the seconds that a program takes in the release's folder. It must exit with 0. */
type Run = (words: readonly string[], backend?: string) => number;

/** Each file has its .sig. All are in the system's cache, since they have just been written. */
function withRelease<Result>(
  { count, bytes }: Release,
  measure: (run: Run, names: readonly string[]) => Result,
): Result {
  const cwd = mkdtempSync(join(tmpdir(), 'mldsa-bench-'));
  try {
    const key = PrivateKey.generate('ML-DSA-65');
    writeFileSync(join(cwd, 'key.pem'), key.export('pem'));
    writeFileSync(join(cwd, 'key.pub'), key.publicKey.export('pem'));
    const content = randomBytes(bytes);
    const names = Array.from({ length: count }, (_, index) => `file${index}`);
    for (const name of names) {
      content.write(name);
      writeFileSync(join(cwd, name), content);
      writeFileSync(join(cwd, `${name}.sig`), key.sign(content));
    }
    return measure(([program, ...args], backend = '') => {
      // Loading extra certificates can double the time that Node takes to start.
      const env = { ...process.env, MLDSA_BACKEND: backend, NODE_EXTRA_CA_CERTS: undefined };
      const start = performance.now();
      execFileSync(program!, args, { cwd, env, stdio: ['ignore', 'ignore', 'inherit'] });
      return (performance.now() - start) / 1000;
    }, names);
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}

const commandOf = (root: string): string[] => [NODE, join(root, 'dist/cli/main.js')];
const MLDSA = commandOf(here('..'));

/** The cells for two programs that take turns: their times, and the first's over the second's. */
function race(first: () => number, second: () => number, rounds: number): string[] {
  // A round takes seconds here.
  const times = Array.from({ length: Math.ceil(rounds / 3) }, () => [first(), second()] as const);
  return [
    figure(1000 * median(times.map(([time]) => time))),
    figure(1000 * median(times.map(([, time]) => time))),
    median(times.map(([a, b]) => a / b)).toFixed(2),
  ];
}

export async function manifest({ rounds }: Settings): Promise<string> {
  const rows = [SMALL, MORE, LARGE].map((release) =>
    withRelease(release, (run, names) => {
      run([...MLDSA, 'sign', '-q', '--key', 'key.pem', '--manifest', 'SHA512SUMS', ...names]);
      const ours = [...MLDSA, 'verify', '--key', 'key.pub', '--manifest', 'SHA512SUMS'];
      const theirs = ['sha512sum', '-c', 'SHA512SUMS'];
      return [
        release.title,
        ...race(
          () => run(ours),
          () => run(theirs),
          rounds,
        ),
      ];
    }),
  );
  return table(['Folder', '`verify --manifest`, ms', '`sha512sum -c`, ms', 'Ratio'], rows);
}

/** `folder` is a built copy of `commit`. */
export async function commandAgainst(
  commit: string,
  folder: string,
  { rounds }: Settings,
): Promise<string> {
  const only = process.env['MLDSA_BACKEND'];
  const backends = OURS.filter(({ backend }) => (only ? backend === only : backend !== 'portable'));
  const rows = [SMALL, LARGE].flatMap((release) =>
    withRelease(release, (run, names) =>
      backends.map(({ backend }) => {
        const timer = (command: readonly string[]) => () =>
          run([...command, 'verify', '--key', 'key.pub', ...names], backend);
        const cells = race(timer(commandOf(folder)), timer(MLDSA), rounds);
        return [`${release.title}, ${backend}`, ...cells];
      }),
    ),
  );
  return table(['`mldsa verify`', `${commit}, ms`, 'Now, ms', 'Speed-up'], rows);
}
