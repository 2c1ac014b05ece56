// Finds the compiled addon and loads it. docs/platforms.md gives the order.
import { existsSync, readFileSync } from 'node:fs';
import { basename, dirname, join, toNamespacedPath } from 'node:path';

/** @internal The file that `loadAddon` loaded. */
export let addonPath: string | undefined;

/** The C library that this very process runs on, whatever the distribution's own is. */
function libcTags(): string[] {
  if (process.platform !== 'linux') return [''];
  try {
    const maps = readFileSync('/proc/self/maps', 'latin1');
    return [/\/libc(\.so\.6|-2\.\d+\.so)/.test(maps) ? '.glibc' : '.musl'];
  } catch {
    // A sandbox may hide /proc. glibc refuses the musl binary; musl would accept either.
    return ['.musl', '.glibc'];
  }
}

function failure(problem: string, remedy: string, cause?: unknown): Error {
  return new Error(`mldsa ${problem}. ${remedy}`, cause === undefined ? {} : { cause });
}

/** Loads the addon that was built from source if there is one, or else the prebuilt one. */
export function loadAddon(): unknown {
  if (typeof __filename !== 'string' || typeof __dirname !== 'string') {
    throw failure(
      'was bundled into an ES module that does not define __filename and __dirname',
      'Leave it out of the bundle, or define them as docs/platforms.md shows',
    );
  }
  // A bundle must not look above its own folder, where others may be able to write.
  const isBundled = basename(__filename) !== 'load.js' || basename(__dirname) !== 'addon';
  const root = isBundled ? __dirname : dirname(dirname(__dirname));
  const platform = `${process.platform}-${process.arch}`;

  const built = join(root, 'build', 'Release', 'mldsa.node');
  const prebuilt = (tag: string): string => join(root, 'prebuilds', platform, `mldsa${tag}.node`);
  const candidates = existsSync(built) ? [built] : libcTags().map(prebuilt);

  let refused: { path: string; error: unknown } | undefined;
  for (const path of candidates.filter((candidate) => existsSync(candidate))) {
    const addon = { exports: {} };
    try {
      // Windows takes a path of over 260 characters only in this form.
      process.dlopen(addon, toNamespacedPath(path));
      addonPath = path;
      return addon.exports;
    } catch (error) {
      refused = { path, error };
    }
  }

  const remedy = isBundled
    ? 'Copy node_modules/mldsa/prebuilds next to the bundle, or leave mldsa out of the bundle'
    : 'Install Python 3 and a C and C++ compiler, then run `npm rebuild mldsa --ignore-scripts=false`' +
      ' (with pnpm, `pnpm approve-builds`)';
  if (refused === undefined) {
    throw failure(`has no binary for ${platform}: there is no ${candidates.join(' or ')}`, remedy);
  }
  const reason = String((refused.error as Error).message).trim();
  throw failure(`cannot load ${refused.path} on ${platform} (${reason})`, remedy, refused.error);
}
