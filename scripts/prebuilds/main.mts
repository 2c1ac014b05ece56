// npm run prebuilds -- [TARGET...] [--once]
// Builds each target twice, in different folders, and requires the same bytes. --once skips that.
// Only a binary that passes every check reaches prebuilds/.
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { parseArgs } from 'node:util';
import { main, ROOT, run } from '../tools.mts';
import { builderIn } from './build/index.mts';
import { backendsIn } from './check/backends.mts';
import { problemsOf } from './check/index.mts';
import { CLANG } from './flags.mts';
import { BUILD_PACKAGES, requireDebianPackages } from './requirements.mts';
import { sha256, sourcesDigest, writeStamp } from './stamp.mts';
import { binaryOf, localBuildOf, selectTargets, type Target } from './targets.mts';

main(async () => {
  const { values, positionals } = parseArgs({
    options: { once: { type: 'boolean' } },
    allowPositionals: true,
  });
  const targets = selectTargets(positionals);
  requireDebianPackages(BUILD_PACKAGES);
  const compiler = (await run([CLANG, '--version'])).split('\n')[0]!;
  const sources = sourcesDigest();
  // The evidence of an earlier release is not about these binaries.
  rmSync(join(ROOT, 'prebuilds/report.json'), { force: true });
  const build = builderIn(join(ROOT, 'out/prebuilds/build'));
  const buildAgain = values.once
    ? undefined
    : builderIn(join(ROOT, 'out/prebuilds/again/elsewhere'));

  async function make(target: Target): Promise<void> {
    rmSync(binaryOf(target), { force: true });
    const built = await build(target);
    const bytes = readFileSync(built);
    const problems = await problemsOf(target, built);
    if (buildAgain && !bytes.equals(readFileSync(await buildAgain(target)))) {
      problems.push('is not reproducible: a second build gave other bytes');
    }
    if (problems.length > 0)
      throw new Error(problems.map((problem) => `${built} ${problem}`).join('\n'));

    mkdirSync(dirname(binaryOf(target)), { recursive: true });
    writeFileSync(binaryOf(target), bytes, { mode: 0o755 });
    // The loader would prefer what `npm run build` left here.
    rmSync(localBuildOf(target), { force: true });
    writeStamp(target, { sha256: sha256(bytes), sources, compiler });
    const size = `${Math.round(bytes.length / 1024)} KiB`;
    console.log(`${sha256(bytes)}  ${target.file}  (${size}; ${backendsIn(built).join(', ')})`);
  }

  const failures = (await Promise.allSettled(targets.map(make))).flatMap((result) =>
    result.status === 'rejected' ? [(result.reason as Error).message] : [],
  );
  if (failures.length > 0) throw new Error(failures.join('\n'));
  console.log(
    `${targets.length} built and checked${buildAgain ? ', each twice to the same bytes' : ''}`,
  );
});
