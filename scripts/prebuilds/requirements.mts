// The Debian 12 packages that the cross builds and the emulated runs need.
import { spawnSync } from 'node:child_process';

export const BUILD_PACKAGES: readonly string[] = [
  'clang-19',
  'lld-19',
  'llvm-19',
  'g++',
  'make',
  'python3',
  'g++-aarch64-linux-gnu',
  'g++-mingw-w64-x86-64-posix',
  'musl',
];

export const RUN_PACKAGES: readonly string[] = [
  'clang-19',
  'lld-19',
  'g++-aarch64-linux-gnu',
  'musl',
  'qemu-user',
  'wine',
  'wine64',
];

/** Throws with the command that installs those that are missing. */
export function requireDebianPackages(packages: readonly string[]): void {
  const query = ['--show', '--showformat=${Package} ${db:Status-Status}\n', ...packages];
  const { stdout, error } = spawnSync('dpkg-query', query, { encoding: 'utf8' });
  if (error !== undefined || process.arch !== 'x64') {
    throw new Error('this needs Debian 12 on x86-64: see docs/maintainers/releasing.md');
  }
  const lines = stdout.split('\n');
  const missing = packages.filter((name) => !lines.includes(`${name} installed`));
  if (missing.length === 0) return;
  throw new Error(
    `Debian packages are missing; run: apt-get install --no-install-recommends ${missing.join(' ')}`,
  );
}
