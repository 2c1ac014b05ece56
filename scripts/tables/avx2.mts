import { braces, range, table, toFactor, zeta } from './field.mts';

/** The coefficients in the first register at each of the last three layers: see avx2/ntt.c. */
const LAYERS = [
  { gap: 4, lanes: [0, 1, 2, 3, 8, 9, 10, 11] },
  { gap: 2, lanes: [0, 4, 1, 5, 8, 12, 9, 13] },
  { gap: 1, lanes: [0, 2, 4, 6, 8, 10, 12, 14] },
];

function zetaTable(name: string, index: (block: number, blocks: number) => number): string {
  const runs = range(16).map((run) => {
    const layers = LAYERS.map(({ gap, lanes }) => {
      const blocks = lanes.map((lane) => Math.floor((16 * run + lane) / (2 * gap)));
      const factors = blocks.map((block) => toFactor(zeta(index(block, 128 / gap))));
      const quotients = braces(factors.map(({ quotient }) => quotient));
      return `{${quotients},\n      ${braces(factors.map(({ value }) => value))}}`;
    });
    return `{${layers.join(',\n     ')}}`;
  });
  return table(`mldsa_avx2_factors ${name}[16][3]`, runs, 1);
}

export const source = [
  '#include "avx2.h"\n',
  '#ifdef MLDSA_X86_64\n',
  zetaTable('mldsa_avx2_forward_zetas', (block, blocks) => blocks + block),
  zetaTable('mldsa_avx2_inverse_zetas', (block, blocks) => 2 * blocks - 1 - block),
  '#endif\n',
].join('\n');
