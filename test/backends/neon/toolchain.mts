// Building the core for Linux on arm64, and running it under qemu.
import { join } from 'node:path';
import { CLANG, CORE_FLAGS } from '../../../scripts/prebuilds/flags.mts';
import { GCC, releaseCompilers } from '../../support/release-flags.mts';
import { type Command, compile, run } from '../../../scripts/tools.mts';

export const CROSS_GCC = 'aarch64-linux-gnu-gcc';
export const CROSS_CLANG: Command = [CLANG, '--target=aarch64-linux-gnu'];
export const QEMU: Command = ['qemu-aarch64', '-L', '/usr/aarch64-linux-gnu'];

/** qemu's CPUs without and with the SHA3 instructions. */
export const PLAIN_CPU = 'cortex-a72';
export const SHA3_CPU = 'max,sve=off,sme=off,pauth-impdef=on';

export interface Build {
  readonly name: string;
  readonly compiler: Command;
}

export const PREBUILD: Build = {
  name: `arm64 ${CLANG}, the prebuilds' flags`,
  compiler: [...CROSS_CLANG, ...CORE_FLAGS],
};

/** What node-gyp does on an arm64 host: this host's flags, but for the one that selects x86-64. */
export function sourceBuild(): Build {
  const host = releaseCompilers().find(({ compiler }) => compiler[0] === GCC);
  if (host === undefined) throw new Error(`no release build uses ${GCC}`);
  const flags = host.compiler.slice(1).filter((flag) => flag !== '-m64');
  return { name: `arm64 ${GCC}, node-gyp's flags`, compiler: [CROSS_GCC, ...flags] };
}

/** The optimisation levels below the release's, with both compilers. */
export const LOWER_LEVELS: readonly Build[] = ['-O1', '-O2', '-Os'].flatMap((level) => [
  { name: `arm64 ${GCC} ${level}`, compiler: [CROSS_GCC, '-std=c11', level] },
  { name: `arm64 ${CLANG} ${level}`, compiler: [...CROSS_CLANG, '-std=c11', level] },
]);

/** Links native/test/arm64/NAME.c, as a static program, with the core's objects or archive. */
export async function linkProgram(
  name: string,
  core: readonly string[],
  folder: string,
): Promise<string> {
  const sources = [`native/test/arm64/${name}.c`, 'native/test/support.c'];
  const objects = await compile([CROSS_GCC, '-std=c11', '-O2'], sources, folder);
  const program = join(folder, name);
  await run([CROSS_GCC, '-static', ...objects, ...core, '-o', program]);
  return program;
}
