// The NEON transforms in llvm-mca's models of Arm's server cores: see docs/maintainers/neon.md.
import { spawnSync } from 'node:child_process';
import { CLANG } from '../scripts/prebuilds/flags.mts';
import { CORES, transformCycles } from '../test/backends/neon/estimates.mts';
import { CROSS_GCC } from '../test/backends/neon/toolchain.mts';
import type { Settings } from './contestants.mts';
import { figure, table } from './report.mts';

const TOOLS = ['llvm-mca-19', 'llvm-mc-19', CLANG, 'cc', CROSS_GCC, 'qemu-aarch64'];

export async function armModel({ write }: Settings): Promise<string> {
  const missing = TOOLS.filter((tool) => spawnSync(tool, ['--version']).error !== undefined);
  if (missing.length > 0) {
    const notice = `Not run: the model of Arm's cores needs ${missing.join(', ')}.`;
    // The notice must not replace the published figures.
    if (write) throw new Error(notice);
    return notice;
  }
  const rows = [];
  for (const [title, name] of [
    ['NTT', 'ntt'],
    ['Inverse NTT', 'inverse_ntt'],
  ] as const) {
    const asModelled = await transformCycles(name, false);
    const atFullPrice = await transformCycles(name, true);
    rows.push([
      title,
      ...CORES.map((_, i) => `${figure(asModelled[i])} / ${figure(atFullPrice[i])}`),
    ]);
  }
  return table(
    ['Cycles, as modelled / at full price', ...CORES.map(({ name }) => `Neoverse ${name}`)],
    rows,
  );
}
