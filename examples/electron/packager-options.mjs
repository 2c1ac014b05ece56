import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';

/** @param {{ buildPath: string, platform: string, arch: string }} app */
export function keepOwnBinaries({ buildPath, platform, arch }) {
  const prebuilds = join(buildPath, 'node_modules/mldsa/prebuilds');
  // The two halves of a universal Mac app must hold the same files.
  const wanted = ['darwin', 'mas'].includes(platform) ? 'darwin-' : `${platform}-${arch}`;
  const binaries = readdirSync(prebuilds, { recursive: true }).filter((f) => f.endsWith('.node'));
  const own = binaries.filter((file) => file.startsWith(wanted) && !file.includes('.musl.'));
  if (own.length === 0) throw new Error(`mldsa has no binary for ${platform}-${arch}`);
  for (const file of binaries) if (!own.includes(file)) rmSync(join(prebuilds, file));
}

export const options = {
  // The system can load a binary only from a real file.
  asar: { unpack: '*.node' },
  afterCopy: [keepOwnBinaries],
  osxUniversal: { x64ArchFiles: 'mldsa*.node' },
};
