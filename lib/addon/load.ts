// Finds the compiled addon and loads it. docs/platforms.md gives the order.
import { existsSync, readFileSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, toNamespacedPath } from 'node:path';
import { openEmbedded, runningFile } from './bundle';
import { loadFailure, refuseSnapshot, unknownLocation } from './load-failure';

/** @internal The file that `loadAddon` loaded. */
export let addonPath: string | undefined;

/** The C library that this very process runs on, whatever the distribution's own is. */
export function libcTags(): string[] {
  if (process.platform !== 'linux') return [''];
  try {
    const maps = readFileSync('/proc/self/maps', 'latin1');
    return [/\/libc(\.so\.6|-2\.\d+\.so)/.test(maps) ? '.glibc' : '.musl'];
  } catch {
    // A sandbox may hide /proc. glibc refuses the musl binary; musl would accept either.
    return ['.musl', '.glibc'];
  }
}

/** Where a binary for this machine may be, from the package's root, in order of preference. */
export function binaryNames(libcTag: string): [built: string, local: string, release: string] {
  const stem = `prebuilds/${process.platform}-${process.arch}/mldsa${libcTag}`;
  return ['build/Release/mldsa.node', `${stem}.local.node`, `${stem}.node`];
}

function openBinary(path: string): unknown {
  const addon = { exports: {} };
  // Windows takes a path of over 260 characters only in this form.
  process.dlopen(addon, toNamespacedPath(path));
  addonPath = path;
  return addon.exports;
}

/** scripts/bundle.mts puts this module in that file. */
const isInPackage = (file: string): boolean =>
  basename(dirname(file)) === 'dist' && basename(file) === 'mldsa-core.js';

/** The file that this code runs from. */
function ownFile(): string {
  const stated = typeof __filename === 'string' ? __filename : '';
  // Bun and Turbopack write the path that the source had into the bundle.
  const isTrue = isInPackage(stated) ? module.filename === stated : isAbsolute(stated);
  const file = isTrue ? stated : (runningFile(() => new Error().stack) ?? stated);
  // Any other path would start at the working folder.
  if (isAbsolute(file)) return file;
  throw unknownLocation();
}

export function loadAddon(): unknown {
  const file = ownFile();
  const isBundled = !isInPackage(file);
  if (isBundled || process.execArgv.some((flag) => flag.startsWith('--build-snapshot'))) {
    refuseSnapshot();
  }
  // Next.js recognises this form, and so takes the folder along.
  const prebuilds = isBundled ? undefined : join(__dirname + '/../prebuilds');
  // A bundle must not look above its own folder, where others may be able to write.
  const root = prebuilds === undefined ? dirname(file) : dirname(prebuilds);

  // Finding the C library takes a tenth of the time to load, and a checkout's build fits any.
  const isBuilt = !isBundled && existsSync(join(root, binaryNames('')[0]));
  let refused: { name?: string; error: unknown } | undefined;
  for (const tag of isBuilt ? [''] : libcTags()) {
    let name: string | undefined;
    try {
      const embedded = isBundled ? openEmbedded(binaryNames(tag), openBinary) : undefined;
      if (embedded !== undefined) return embedded;
      // Only the first that exists: an older binary never stands in for a broken one.
      name = binaryNames(tag).find((candidate) => existsSync(join(root, candidate)));
      if (name !== undefined) return openBinary(join(root, name));
    } catch (error) {
      refused = { name, error };
    }
  }
  const wanted = libcTags().map((tag) => binaryNames(tag)[2]);
  throw loadFailure({ root, isBundled, wanted, refused });
}
