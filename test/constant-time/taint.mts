// Builds the core with one compiler and set of flags, follows secrets through it, and shows that
// planted leaks are reported.
import { join } from 'node:path';
import {
  type Command,
  compile,
  CORE_SOURCES,
  type Environment,
  expectFailure,
  freshFolder,
  run,
} from '../../scripts/tools.mts';
import type { Program } from '../support/planting.mts';

/** valgrind 3.19 cannot read DWARF 5. Line tables are enough for a report, and change no code. */
export const TAINT_FLAGS: Command = ['-DMLDSA_TAINT', '-gdwarf-4', '-g1'];

/** For the core's files, in addition. */
const TYPE_CHECK: Command = ['-include', 'native/test/constant_time/declassified_types.h'];

/** For memcheck. A secret's bits must stay marked one by one, hence the expensive checks. */
export const VALGRIND_OPTIONS: Command = [
  '--quiet',
  '--error-exitcode=1',
  '--expensive-definedness-checks=yes',
  '--leak-check=no',
];

/**
 * Flags for clang. Passing a secret to a function is no leak. MSan reports any secret that enters
 * inline assembly, so the empty statements that hide values from the optimiser are left out.
 */
export const MSAN_FLAGS: Command = [
  '-fsanitize=memory',
  '-fno-sanitize-memory-param-retval',
  '-DMLDSA_TAINT_MSAN',
  '-D__asm__(...)=',
];

export interface TaintCheck {
  /** Names the build's folder, and its failures. */
  readonly name: string;
  /** The compiler and its flags, for compiling and for linking. */
  readonly compiler: Command;
  readonly linkFlags?: Command;
  /** What comes before the program on the command line: valgrind, or nothing for MSan. */
  readonly runner: Command;
  readonly env?: Environment;
  /** Each must be there. By default, all that the runner's CPU has. */
  readonly backends?: readonly string[];
  /** Leaves out the nine parameter sets before FIPS 204. */
  readonly quick?: boolean;
}

export interface TaintResult {
  /** Those that ran, with no report. */
  readonly backends: string[];
  /** The core's object files. */
  readonly objects: string[];
  /** All of the harness, for controls to change. */
  readonly program: Program;
}

const HARNESS = [
  'native/test/constant_time/harness.c',
  'native/test/constant_time/ledger.c',
  'native/test/support.c',
];

/** Throws on any report from the real code, and on any control that gets none. */
export async function checkTaint(check: TaintCheck): Promise<TaintResult> {
  const { name, runner, env = {}, backends = [], linkFlags = [] } = check;
  const folder = freshFolder(`taint ${name}`);
  const compiler = [...check.compiler, ...TAINT_FLAGS];
  const coreCompiler = [...compiler, ...TYPE_CHECK];
  const [objects, harness] = await Promise.all([
    compile(coreCompiler, CORE_SOURCES, folder),
    compile(compiler, HARNESS, folder),
  ]);
  const program = join(folder, 'harness');
  await run([...check.compiler, ...objects, ...harness, ...linkFlags, '-o', program]);

  const command = [...runner, program, ...backends];
  // A real leak could spoil the controls too, and must be what is reported.
  const output = await run(command, check.quick ? { ...env, MLDSA_QUICK: '1' } : env);
  await Promise.all(
    ['branch', 'index'].map((plant) =>
      expectFailure(
        `${name}: the planted secret ${plant}`,
        new RegExp(`uninitiali[sz]ed.value.*\\n.*planted_${plant}`),
        command,
        { ...env, MLDSA_PLANT: plant },
      ),
    ),
  );
  const passed = output.match(/^\S+(?=: passed$)/gm);
  if (passed === null) throw new Error(`${name}: no back end ran\n${output}`);
  return {
    backends: [...passed],
    objects,
    program: { compiler: coreCompiler, objects: [...objects, ...harness] },
  };
}
