// Instructions executed under qemu, against the portable back end built without auto-vectorisation.
// The inputs are fixed, so only the alignment of the stack moves a count, by a few instructions.
import { PLAIN_CPU, PREBUILD, SHA3_CPU } from './toolchain.mts';
import { buildWorkload, printTable } from './workload.mts';

const messages = 100;

export async function compareCounts(): Promise<void> {
  const [release, scalar] = await Promise.all([
    buildWorkload(PREBUILD),
    buildWorkload({
      name: `${PREBUILD.name}, not vectorised`,
      compiler: [...PREBUILD.compiler, '-fno-vectorize', '-fno-slp-vectorize'],
    }),
  ]);
  const [portable, ...variants] = await Promise.all([
    scalar({ backend: 'portable', cpu: PLAIN_CPU, messages }),
    release({ backend: 'neon', cpu: PLAIN_CPU, messages }),
    release({ backend: 'neon', cpu: SHA3_CPU, messages }),
  ]);

  const misses: string[] = [];
  const rows = portable.map(({ name, instructions }, index) => {
    const cells = variants.flatMap((sections) => {
      const count = sections[index]?.instructions ?? Infinity;
      if (!name.endsWith('keygen') && 2 * count >= instructions) misses.push(name);
      return [count, (count / instructions).toFixed(2)];
    });
    return [name, instructions, ...cells];
  });
  printTable(['Instructions', 'portable', 'plain NEON', 'ratio', 'with SHA3', 'ratio'], rows);
  if (misses.length > 0) {
    throw new Error(`NEON takes half the portable instructions or more: ${misses.join(', ')}`);
  }
}
