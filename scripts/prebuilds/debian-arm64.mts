// Debian's arm64 packages on a host of another architecture, without root and without changing the
// host's own package lists. apt checks each download against the signed index.
import { execFileSync } from 'node:child_process';
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const CACHE = fileURLToPath(new URL('../../out/debian-arm64', import.meta.url));

function download(packages: readonly string[], folder: string): void {
  mkdirSync(join(folder, 'lists/partial'), { recursive: true });
  writeFileSync(join(folder, 'status'), '');
  const options = [
    'APT::Architecture=arm64',
    'APT::Architectures=arm64',
    'Acquire::Languages=none',
    'Acquire::Retries=3',
    `Dir::State::Lists=${join(folder, 'lists')}`,
    `Dir::State::status=${join(folder, 'status')}`,
    `Dir::Cache=${folder}`,
  ].flatMap((option) => ['-o', option]);
  for (const command of [['update'], ['download', ...packages]]) {
    execFileSync('apt-get', [...options, '-qq', ...command], { cwd: folder, stdio: 'pipe' });
  }
}

/**
 * Unpacks exactly the named packages, not their dependencies, into one folder under out/ that is
 * laid out like `/`, and returns it. The folder is kept, so only the first call downloads.
 */
export function debianArm64Root(packages: readonly string[]): string {
  const root = join(CACHE, packages.toSorted().join('_'));
  if (existsSync(root)) return root;

  mkdirSync(CACHE, { recursive: true });
  const work = mkdtempSync(join(CACHE, 'partial-'));
  try {
    download(packages, work);
    for (const archive of readdirSync(work).filter((name) => name.endsWith('.deb'))) {
      execFileSync('dpkg-deb', ['--extract', archive, 'root'], { cwd: work, stdio: 'pipe' });
    }
    // Another process may have finished the same work meanwhile.
    if (!existsSync(root)) renameSync(join(work, 'root'), root);
  } catch (cause) {
    throw new Error(`could not fetch Debian's arm64 ${packages.join(', ')} with apt-get`, {
      cause,
    });
  } finally {
    rmSync(work, { recursive: true, force: true });
  }
  return root;
}
