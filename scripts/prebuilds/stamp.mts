// Beside each binary lies a stamp: its SHA-256, and a digest of all that it was built from.
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../tools.mts';
import { binaryOf, type Target } from './targets.mts';

export interface Stamp {
  readonly sha256: string;
  readonly sources: string;
  readonly compiler: string;
}

const INPUTS = [
  'native',
  'binding.gyp',
  'prebuilds/targets.json',
  'scripts/prebuilds/flags.mts',
  'scripts/prebuilds/build',
  'node_modules/node-addon-api/napi.h',
  'node_modules/node-addon-api/napi-inl.h',
];

export const sha256 = (data: Uint8Array | string): string =>
  createHash('sha256').update(data).digest('hex');

function filesUnder(path: string): string[] {
  if (path === 'native/test') return [];
  if (!statSync(join(ROOT, path)).isDirectory()) return [path];
  return readdirSync(join(ROOT, path))
    .filter((name) => !name.startsWith('.'))
    .toSorted()
    .flatMap((name) => filesUnder(`${path}/${name}`));
}

export function sourcesDigest(): string {
  const lines = INPUTS.flatMap(filesUnder).map(
    (path) => `${sha256(readFileSync(join(ROOT, path)))}  ${path}\n`,
  );
  return sha256(lines.join(''));
}

const stampOf = (target: Target, root: string): string =>
  binaryOf(target, root).replace(/\.node$/, '.json');

export function writeStamp(target: Target, stamp: Stamp): void {
  writeFileSync(stampOf(target, ROOT), `${JSON.stringify(stamp, null, 2)}\n`);
}

/** Gives the binary's SHA-256, or throws if it is missing, corrupted or stale. */
export function verifyStamp(target: Target, root: string = ROOT): string {
  const refuse = (problem: string): never => {
    throw new Error(`${target.file} ${problem}: run \`npm run prebuilds\``);
  };
  if (!existsSync(binaryOf(target, root))) refuse('is missing');
  if (!existsSync(stampOf(target, root))) refuse('has no stamp');
  const stamp = JSON.parse(readFileSync(stampOf(target, root), 'utf8')) as Stamp;
  if (stamp.sha256 !== sha256(readFileSync(binaryOf(target, root)))) {
    refuse('is corrupted (its SHA-256 is not the one that was built)');
  }
  if (stamp.sources !== sourcesDigest()) refuse('is stale (the sources have changed since)');
  return stamp.sha256;
}
