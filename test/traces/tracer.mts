// Builds the program in native/test/traces, for either architecture.
import { join } from 'node:path';
import { CLANG } from '../../scripts/prebuilds/flags.mts';
import type { Arch } from '../../scripts/prebuilds/targets.mts';
import { type Command, compile, freshFolder, run } from '../../scripts/tools.mts';
import { CROSS_CLANG, SHA3_CPU } from '../backends/neon/toolchain.mts';

export const COMPILERS: Readonly<Record<Arch, Command>> = { x64: [CLANG], arm64: CROSS_CLANG };

const FLAGS = ['-std=c11', '-O2', '-ffunction-sections', '-fno-strict-aliasing'];

const own = (...names: string[]): string[] => names.map((name) => `native/test/traces/${name}.c`);

const SOURCES = [
  ...own('main', 'binary', 'operands'),
  ...['elf', 'macho', 'pe'].map((format) => `native/test/hosts/${format}.c`),
  'native/core/params.c',
];

/** Each group is compiled with its own flags. */
async function link(
  arch: Arch,
  groups: readonly (readonly [sources: readonly string[], ...flags: string[]])[],
  linkFlags: Command,
): Promise<string> {
  const folder = freshFolder(`traces ${arch}`);
  // Of support.c only the checks and the generator are wanted.
  const all = [...groups, [SOURCES], [['native/test/support.c'], '-Dmain=unused']] as const;
  const objects = await Promise.all(
    all.map(([sources, ...flags]) =>
      compile([...COMPILERS[arch], ...FLAGS, ...flags], sources, folder),
    ),
  );
  const program = join(folder, 'traces');
  const linker = [...COMPILERS[arch], '-fuse-ld=lld', '-Wl,--gc-sections'];
  await run([...linker, ...objects.flat(), ...linkFlags, '-o', program]);
  return program;
}

/** Gives the command, which takes a binary and the names of its back ends. */
export async function buildTracer(arch: Arch): Promise<Command> {
  if (arch === 'x64') {
    const stepper = [own('tracer_x64', 'comparison'), '-mgeneral-regs-only'] as const;
    const decoder = [[...own('decode_x64'), 'native/backends/cpu_x86.c']] as const;
    return [await link(arch, [stepper, decoder], ['-lZydis'])];
  }
  const program = await link(arch, [[own('tracer_arm64')]], ['-static']);
  const plugin = `${program}-plugin.so`;
  const sources = own('qemu_plugin', 'comparison');
  await run([CLANG, ...FLAGS, '-shared', '-fPIC', '-Wl,-Bsymbolic', ...sources, '-o', plugin]);
  return ['qemu-aarch64', '-cpu', SHA3_CPU, '-plugin', plugin, program];
}
