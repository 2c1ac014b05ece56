// llvm-mca's estimates of the cycles that each kernel takes, from the instructions that it executed
// under qemu. They assume that every load hits the cache and every branch is predicted.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { freshFolder, run } from '../../../scripts/tools.mts';
import { PLAIN_CPU, PREBUILD, SHA3_CPU } from './toolchain.mts';
import { buildWorkload, printTable, type Section } from './workload.mts';

/** `width` is that of the front end, which is narrower than the dispatch that llvm-mca models. */
export const CORES = [
  { name: 'N1', width: 4, cpu: PLAIN_CPU },
  { name: 'V1', width: 8, cpu: SHA3_CPU },
  { name: 'V2', width: 8, cpu: SHA3_CPU },
] as const;

type Core = (typeof CORES)[number];

/** The most cycles that each transform may take on each core, as llvm-mca prices it. */
const LIMITS = {
  ntt: { N1: 1000, V1: 441, V2: 532 },
  inverse_ntt: { N1: 1080, V1: 502, V2: 556 },
} as const;

export type Transform = keyof typeof LIMITS;

/**
 * llvm-mca 19's N1 and V1 models price a product by one lane as an addition. This turns each into a
 * product by a whole register, which they price as a multiplication.
 */
const atFullPrice = (assembly: string): string =>
  assembly.replaceAll(/^(\s*(?:mul|mls|sqrdmulh)\s.*)\.s\[\d\]/gm, '$1.4s');

async function cycles(
  section: Section,
  core: Core,
  file: string,
  rewrite = (assembly: string): string => assembly,
): Promise<number> {
  const target = ['-mattr=+sha3', file];
  writeFileSync(file, section.trace);
  const assembly = await run(['llvm-mc-19', '--disassemble', '-triple=aarch64', ...target]);
  // llvm-mca charges a call for the callee, whose instructions are already in the trace.
  writeFileSync(file, rewrite(assembly).replaceAll(/^\s*(bl|blr|svc)\s.*$/gm, ''));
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

/** One call's cycles on each of CORES, as the release's compiler builds the transform. */
export async function transformCycles(name: Transform, fullPrice: boolean): Promise<number[]> {
  const workload = await buildWorkload(PREBUILD);
  const sections = await workload({ backend: 'neon', cpu: PLAIN_CPU, trace: true });
  const section = sections.find((one) => one.name === name);
  if (section === undefined) throw new Error(`the workload has no section ${name}`);
  const folder = freshFolder('transform cycles');
  return Promise.all(
    CORES.map((core) =>
      cycles(section, core, join(folder, core.name), fullPrice ? atFullPrice : undefined),
    ),
  );
}

export async function checkTransformCycles(): Promise<void> {
  for (const name of ['ntt', 'inverse_ntt'] as const) {
    const estimates = await transformCycles(name, false);
    const report = CORES.map(
      (core, i) => `${estimates[i]} of ${LIMITS[name][core.name]} on ${core.name}`,
    ).join(', ');
    if (!CORES.every((core, i) => (estimates[i] ?? Infinity) <= LIMITS[name][core.name])) {
      throw new Error(`${name} takes too many cycles in llvm-mca's models: ${report}`);
    }
    console.log(`${name}, cycles in llvm-mca's models: ${report}`);
  }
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
