// The leaks in native/test/traces/planted.c, each of which the tracer must report.
import { join } from 'node:path';
import { CORE_FLAGS } from '../../scripts/prebuilds/flags.mts';
import type { Arch } from '../../scripts/prebuilds/targets.mts';
import { type Command, compile, freshFolder, type Outcome, run } from '../../scripts/tools.mts';
import { COMPILERS } from './tracer.mts';

const [BRANCH, ADDRESS, EXTENT, UNSEEN] = ['a branch', 'an address', 'a mask', 'an access cannot'];
const EVERYWHERE = { 'rare branch': BRANCH, load: ADDRESS, store: ADDRESS, length: BRANCH };

/** How the report on each planted back end starts. */
const REPORTS: Readonly<Record<Arch, Readonly<Record<string, string>>>> = {
  arm64: { ...EVERYWHERE, prefetch: UNSEEN },
  x64: {
    ...EVERYWHERE,
    prefetch: ADDRESS,
    repeat: EXTENT,
    'avx2 mask': EXTENT,
    'avx2 gather': UNSEEN,
    'avx512 mask': EXTENT,
    'avx512 branch on the signs of y': BRANCH,
    'avx512 table indexed by the signs of y': ADDRESS,
  },
};

/** Builds the planted library as the prebuilds are built, and gives the tracer's arguments. */
export async function buildControls(arch: Arch): Promise<Command> {
  const folder = freshFolder(`traces planted ${arch}`);
  const sources = ['native/test/traces/planted.c'];
  const objects = await compile([...COMPILERS[arch], ...CORE_FLAGS], sources, folder);
  const library = join(folder, 'planted.so');
  await run(['ld.lld-19', '-shared', '--strip-all', '-znow', ...objects, '-o', library]);
  return [library, ...Object.keys(REPORTS[arch])];
}

/** Gives a summary, or throws if a control that ran was not reported. */
export function judgeControls(arch: Arch, { ok, output }: Outcome): string {
  const all = Object.entries(REPORTS[arch]);
  const ran = all.filter(([name]) => !output.includes(`${name}: NOT RUN`));
  for (const [name, report] of ran) {
    if (ok || !new RegExp(`^${name}: \\w+: ${report}`, 'm').test(output)) {
      throw new Error(`${arch}: the planted leak "${name}" was not caught\n${output}`);
    }
  }
  const skipped = all.length - ran.length;
  return `${arch}: ${ran.length} planted leaks caught${skipped > 0 ? `, ${skipped} NOT RUN` : ''}`;
}
