// npm run test:traces -- [TARGET...]
// Runs the kernels inside the prebuilt binaries with many secrets, and requires the same
// instructions and addresses each time.
import { backendsIn, RARE_BACKEND } from '../../scripts/prebuilds/check/backends.mts';
import { requireDebianPackages } from '../../scripts/prebuilds/requirements.mts';
import { verifyStamp } from '../../scripts/prebuilds/stamp.mts';
import {
  type Arch,
  binaryOf,
  selectTargets,
  type Target,
} from '../../scripts/prebuilds/targets.mts';
import { attempt, type Command, main, run } from '../../scripts/tools.mts';
import { buildControls, judgeControls } from './controls.mts';
import { buildTracer } from './tracer.mts';

const PACKAGES: Readonly<Record<Arch, readonly string[]>> = {
  x64: ['clang-19', 'lld-19', 'libzydis-dev'],
  arm64: ['clang-19', 'lld-19', 'g++-aarch64-linux-gnu', 'qemu-user'],
};

/** NEON has one table for CPUs with the SHA3 instructions, and one for those without. */
const tablesOf = (backend: string): number => (backend === 'neon' ? 2 : 1);

async function traceTarget(tracer: Command, target: Target): Promise<void> {
  const backends = backendsIn(binaryOf(target));
  const lines = (await run([...tracer, binaryOf(target), ...backends])).trim().split('\n');
  console.log([target.name, ...lines].join('\n  '));
  for (const backend of backends) {
    const traced = lines.filter((line) => line.startsWith(`${backend}: one trace`)).length;
    if (traced >= tablesOf(backend)) continue;
    if (backend !== RARE_BACKEND) throw new Error(`${target.name}: ${backend} was not traced`);
    console.log('  `npm run check -- avx512 traces` runs it under Bochs');
  }
}

async function traceArch(arch: Arch, targets: readonly Target[]): Promise<void> {
  requireDebianPackages(PACKAGES[arch]);
  const [tracer, controls] = await Promise.all([buildTracer(arch), buildControls(arch)]);
  await Promise.all(targets.map((target) => traceTarget(tracer, target)));
  console.log(judgeControls(arch, await attempt([...tracer, ...controls])));
}

main(async () => {
  // linux-x64 stands for the glibc build.
  const names = process.argv.slice(2).map((name) => name.replace(/^linux-[^-]+$/, '$&-glibc'));
  const targets = selectTargets(names);
  for (const target of targets) verifyStamp(target);
  await Promise.all(
    [...new Set(targets.map(({ arch }) => arch))].map((arch) =>
      traceArch(
        arch,
        targets.filter((target) => target.arch === arch),
      ),
    ),
  );
});
