// llvm-mca's estimates of the cycles that each kernel takes, from the instructions that it executed
// under qemu. They assume that every load hits the cache and every branch is predicted.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { freshFolder, run } from '../../../scripts/tools.mts';
import { PLAIN_CPU, PREBUILD, SHA3_CPU } from './toolchain.mts';
import { buildWorkload, printTable, type Section } from './workload.mts';

/** `width` is that of the front end, which is narrower than the dispatch that llvm-mca models. */
const CORES = [
  { name: 'N1', width: 4, cpu: PLAIN_CPU },
  { name: 'V1', width: 8, cpu: SHA3_CPU },
  { name: 'V2', width: 8, cpu: SHA3_CPU },
] as const;

async function cycles(
  section: Section,
  core: (typeof CORES)[number],
  file: string,
): Promise<number> {
  const target = ['-mattr=+sha3', file];
  writeFileSync(file, section.trace);
  const assembly = await run(['llvm-mc-19', '--disassemble', '-triple=aarch64', ...target]);
  // llvm-mca charges a call for the callee, whose instructions are already in the trace.
  writeFileSync(file, assembly.replaceAll(/^\s*(bl|blr|svc)\s.*$/gm, ''));
  const summary = await run([
    'llvm-mca-19',
    '-mtriple=aarch64',
    `-mcpu=neoverse-${core.name.toLowerCase()}`,
    `-dispatch=${core.width}`,
    '-iterations=1',
    '-all-views=false',
    '-summary-view',
    ...target,
  ]);
  const total = /^Total Cycles:\s+(\d+)$/m.exec(summary)?.[1];
  if (total === undefined) throw new Error(`llvm-mca gave no estimate\n${summary}`);
  return Number(total) / section.units;
}

export async function printEstimates(): Promise<void> {
  const workload = await buildWorkload(PREBUILD);
  const file = join(freshFolder('estimates'), 'trace');
  const rows = new Map<string, string[]>();
  for (const core of CORES) {
    const [neon, portable] = await Promise.all([
      workload({ backend: 'neon', cpu: core.cpu, trace: true }),
      workload({ backend: 'portable', cpu: core.cpu, trace: true }),
    ]);
    for (const { name } of neon) {
      const pair: string[] = [];
      for (const section of [...neon, ...portable].filter((one) => one.name === name)) {
        pair.push(Math.round(await cycles(section, core, file)).toLocaleString('en-US'));
      }
      rows.set(name, [...(rows.get(name) ?? [name]), pair.join(' / ')]);
    }
  }
  printTable(['Cycles, NEON / portable', ...CORES.map(({ name }) => name)], [...rows.values()]);
}
