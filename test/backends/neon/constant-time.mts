// The constant-time check on arm64: Debian's valgrind under qemu, and the scan for divisions.
import { join } from 'node:path';
import { debianArm64Root } from '../../../scripts/prebuilds/debian-arm64.mts';
import {
  assertNoVariableLatency,
  assertScanFindsDivision,
} from '../../constant-time/latency-scan.mts';
import { checkTaint, VALGRIND_OPTIONS } from '../../constant-time/taint.mts';
import { type Build, PLAIN_CPU } from './toolchain.mts';

/** With `quick`, only the three sets of FIPS 204. */
export async function checkConstantTime({ name, compiler }: Build, quick: boolean): Promise<void> {
  const root = debianArm64Root(['valgrind', 'libc6', 'libc6-dbg']);
  const tools = join(root, 'usr/libexec/valgrind');
  const { backends, objects } = await checkTaint({
    name,
    compiler: [...compiler, '-idirafter', join(root, 'usr/include')],
    runner: [
      'qemu-aarch64',
      '-cpu',
      PLAIN_CPU,
      '-L',
      root,
      join(tools, 'memcheck-arm64-linux'),
      ...VALGRIND_OPTIONS,
    ],
    env: { VALGRIND_LIB: tools, VALGRIND_LAUNCHER: join(root, 'usr/bin/valgrind') },
    backends: ['neon', 'portable'],
    quick,
  });
  const { instructions, allowed } = await assertNoVariableLatency(objects);
  await assertScanFindsDivision(name, compiler);
  console.log(
    `${name}: no report on ${backends.join(', ')} over ${quick ? 3 : 12} sets; ` +
      `${instructions} instructions scanned, ${allowed.length} of variable latency on public data; ` +
      'planted branch, index and division caught',
  );
}
