// valgrind cannot run the SHA3 instructions, so the code that has them is checked by reading it.
import { CLANG, CORE_FLAGS } from '../../../scripts/prebuilds/flags.mts';
import { compile, freshFolder } from '../../../scripts/tools.mts';
import { disassemble, type Routine } from './disassembly.mts';
import { findLeaks } from './state-flow.mts';
import type { Build } from './toolchain.mts';

const SOURCES = ['native/backends/neon/keccak_sha3.c', 'native/test/arm64/planted_leaks.c'];

/** What the scan must say of each function in planted_leaks.c, in order. */
const PLANTED = ['a branch', ...Array<string>(4).fill('an address that may'), 'a call'];

export const OTHER_SYSTEMS: readonly Build[] = ['arm64-apple-macos11', 'aarch64-w64-mingw32'].map(
  (target) => ({
    name: `${target} ${CLANG}, the prebuilds' flags`,
    compiler: [CLANG, `--target=${target}`, ...CORE_FLAGS],
  }),
);

function checkControls(name: string, planted: readonly Routine[]): void {
  for (const [index, report] of PLANTED.entries()) {
    const leaks = planted.slice(index, index + 1).flatMap(findLeaks);
    if (!leaks.some((leak) => leak.includes(`: ${report}`))) {
      throw new Error(`${name}: ${planted[index]?.name} was not caught\n${leaks.join('\n')}`);
    }
  }
}

export async function scanSha3({ name, compiler }: Build): Promise<void> {
  const objects = await compile(compiler, SOURCES, freshFolder(`sha3 ${name}`));
  const [routines = [], planted = []] = await Promise.all(objects.map(disassemble));
  const code = routines.flatMap((routine) => routine.code);
  if (!code.some(({ mnemonic }) => mnemonic === 'xar')) throw new Error(`${name}: no SHA3 code`);
  const leaks = routines.flatMap(findLeaks);
  if (leaks.length > 0) throw new Error(`${name}:\n${leaks.join('\n')}`);
  checkControls(name, planted);
  console.log(
    `${name}: no branch or address depends on the state in ${code.length} instructions of SHA3 ` +
      `code; ${PLANTED.length} planted leaks caught`,
  );
}
