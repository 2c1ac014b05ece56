// packager-options.mjs
import { globSync, rmSync } from 'node:fs';

/** @param {{ buildPath: string, platform: string, arch: string }} app */
function keepOwnBinaries({ buildPath, platform, arch }) {
  const cwd = `${buildPath}/node_modules/mldsa/prebuilds`;
  const system = platform === 'mas' ? 'darwin' : platform;
  const find = (folder) => globSync(`${folder}/mldsa!(.musl*).node`, { cwd });
  if (find(`${system}-${arch}`).length === 0) throw new Error(`mldsa lacks ${system}-${arch}`);
  // Both halves of a universal Mac app hold both binaries.
  const own = find(system === 'darwin' ? 'darwin-*' : `${system}-${arch}`);
  for (const file of globSync('*/*', { cwd })) if (!own.includes(file)) rmSync(`${cwd}/${file}`);
}

export const options = {
  ignore: [/^\/(?!(src|package\.json|node_modules)(\/|$))/, /^\/node_modules\/\./],
  asar: { unpack: '*.node' },
  afterCopy: [keepOwnBinaries],
  osxUniversal: { x64ArchFiles: 'mldsa*.node' },
};
