// The two ways in which users get the core compiled.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { CLANG, CORE_FLAGS } from '../../scripts/prebuilds/flags.mts';
import { type Command, ROOT } from '../../scripts/tools.mts';

export const GCC = 'gcc-12';

/** node-gyp adds Node's own flags to binding.gyp's, so they are read from its makefile. */
function nodeGypFlags(): string[] {
  const path = join(ROOT, 'build/mldsa.target.mk');
  if (!existsSync(path)) throw new Error(`${path} is missing: run \`npm run build\``);
  const makefile = readFileSync(path, 'utf8').replaceAll('\\\n', ' ');
  return ['DEFS_Release', 'CFLAGS_Release', 'CFLAGS_C_Release'].flatMap((name) => {
    const value = new RegExp(`^${name} :=(.+)$`, 'm').exec(makefile)?.[1];
    if (value === undefined) throw new Error(`${path} does not set ${name}`);
    return value.replaceAll("'", '').trim().split(/\s+/);
  });
}

export function releaseCompilers(): { name: string; compiler: Command }[] {
  return [
    { name: `${GCC}, node-gyp's flags`, compiler: [GCC, ...nodeGypFlags()] },
    { name: `${CLANG}, the prebuilds' flags`, compiler: [CLANG, ...CORE_FLAGS] },
  ];
}
