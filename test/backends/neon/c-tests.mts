// The project's C tests under qemu, on each Keccak variant.
import { join } from 'node:path';
import { type Command, compile, CORE_SOURCES, freshFolder, run } from '../../../scripts/tools.mts';
import {
  type Build,
  CROSS_CLANG,
  CROSS_GCC,
  linkProgram,
  PLAIN_CPU,
  PREBUILD,
  QEMU,
  SHA3_CPU,
  sourceBuild,
} from './toolchain.mts';

interface Variant {
  readonly name: string;
  readonly cpu: string;
  readonly lanes: number;
}

const PLAIN: Variant = { name: 'plain NEON', cpu: PLAIN_CPU, lanes: 4 };
const SHA3: Variant = { name: 'SHA3 interleaved', cpu: SHA3_CPU, lanes: 4 };
const SHA3_ALONE: Variant = { name: 'SHA3 alone', cpu: SHA3_CPU, lanes: 2 };

async function testBuild({ name, compiler }: Build, variants: readonly Variant[]): Promise<void> {
  const folder = freshFolder(`tests ${name}`);
  const settings = {
    SYSTEM_NAME: 'Linux',
    SYSTEM_PROCESSOR: 'aarch64',
    CROSSCOMPILING_EMULATOR: QEMU.join(';'),
    C_COMPILER: compiler[0],
    C_FLAGS: [...compiler.slice(1), '-Werror'].join(' '),
  };
  const definitions = Object.entries(settings).map(([key, value]) => `-DCMAKE_${key}=${value}`);
  await run(['cmake', '-S', '.', '-B', folder, ...definitions]);
  await run(['cmake', '--build', folder]);
  const variantTest = await linkProgram('variant_test', [join(folder, 'libmldsa_core.a')], folder);

  for (const variant of variants) {
    const env = {
      QEMU_CPU: variant.cpu,
      MLDSA_QUICK: '1',
      MLDSA_LANES: String(variant.lanes),
      MLDSA_SHA3: variant === PLAIN ? '0' : '1',
    };
    await run([...QEMU, variantTest, 'neon'], env);
    // The two slowest tests are not about Keccak, so one variant runs them for all.
    const filter = variant === PLAIN ? [] : ['--exclude-regex', '^(rounding|self_test)$'];
    const output = await run(
      ['ctest', '--test-dir', folder, '--no-tests=error', '--output-on-failure', ...filter],
      env,
    );
    console.log(`${name}, ${variant.name}: ${output.match(/ Passed /g)?.length} C tests passed`);
  }
}

/** An unoptimised build takes the most stack, and must wipe all of it. */
async function checkDebugBuild(compiler: Command): Promise<void> {
  const folder = freshFolder(`debug ${compiler.join(' ')}`);
  const debug = [...compiler, '-std=c11', '-O0', '-Werror'];
  const sources = [...CORE_SOURCES, 'native/test/support.c', 'native/test/wipe_test.c'];
  const program = join(folder, 'wipe_test');
  await run([...debug, ...(await compile(debug, sources, folder)), '-o', program]);
  await run([...QEMU, '-cpu', PLAIN_CPU, program, 'neon'], { MLDSA_QUICK: '1' });
  console.log(`${compiler.join(' ')} -O0: nothing secret is left in memory or registers`);
}

export async function runCTests(): Promise<void> {
  const likeMacOs = {
    name: `${PREBUILD.name}, Keccak as on macOS`,
    compiler: [...PREBUILD.compiler, '-DMLDSA_NEON_FAST_SHA3'],
  };
  await Promise.all([
    testBuild(PREBUILD, [PLAIN, SHA3]),
    testBuild(sourceBuild(), [PLAIN, SHA3]),
    testBuild(likeMacOs, [SHA3_ALONE]),
    checkDebugBuild(CROSS_CLANG),
    checkDebugBuild([CROSS_GCC]),
  ]);
}
