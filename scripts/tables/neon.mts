import { braces, Q, range, table, zeta } from './field.mts';
import type { Factor } from './field.mts';

/** The form that neon/neon.h calls mldsa_neon_factor. */
function toHalfFactor(residue: bigint): Factor {
  const reduced = residue % Q;
  const quotient = ((reduced << 32n) + Q) / (2n * Q);
  return 2n * reduced < Q
    ? { value: reduced, quotient }
    : { value: reduced - Q, quotient: quotient - (1n << 31n) };
}

function factor(residue: bigint): string {
  const { value, quotient } = toHalfFactor(residue);
  return braces([value, quotient]);
}

/** The coefficients in the first register at each of the last two layers: see neon/ntt.c. */
const LAYERS = [
  { gap: 2, lanes: [0, 4, 1, 5] },
  { gap: 1, lanes: [0, 2, 4, 6] },
];

function zetaTable(name: string, index: (block: number, blocks: number) => number): string {
  const runs = range(32).map((run) => {
    const layers = LAYERS.map(({ gap, lanes }) => {
      const blocks = lanes.map((lane) => Math.floor((8 * run + lane) / (2 * gap)));
      const factors = blocks.map((block) => toHalfFactor(zeta(index(block, 128 / gap))));
      return braces([
        braces(factors.map(({ value }) => value)),
        braces(factors.map(({ quotient }) => quotient)),
      ]);
    });
    return `{${layers.join(',\n     ')}}`;
  });
  return table(`mldsa_neon_factors ${name}[32][2]`, runs, 1);
}

/** An index for which TBL gives zero. */
const NONE = 255;

/** The form that neon/neon.h calls mldsa_neon_layout. */
function layout(bits: number): string {
  const window = bits < 16 ? 8 : 16;
  const firstByte = (code: number): number => (code * bits) >> 3;
  const lastByte = (code: number): number => ((code + 1) * bits - 1) >> 3;
  const halves = [0, 1].map((half) => range(4).map((lane) => 4 * half + lane));
  const parities = [0, 1].map((parity) => range(4).map((lane) => 2 * lane + parity));

  const unpackBytes = halves.map((codes, half) =>
    codes.flatMap((code) =>
      range(4)
        .map((n) => firstByte(code) + n)
        .map((byte) => (byte > lastByte(code) ? NONE : byte - half * (bits - window))),
    ),
  );
  const unpackShifts = halves.map((codes) => codes.map((code) => -((code * bits) % 8)));

  const windows = [0, bits - window].flatMap((start) => range(window).map((n) => start + n));
  const source = (codes: number[], byte = -1): number => {
    const code = codes.find((one) => firstByte(one) <= byte && byte <= lastByte(one));
    return code === undefined ? NONE : 4 * (code >> 1) + byte - firstByte(code);
  };
  const packBytes = [0, 16].map((start) =>
    parities.map((codes) => range(16).map((n) => source(codes, windows[start + n]))),
  );
  const packShifts = parities.map((codes) => codes.map((code) => (code * bits) % 8));

  const fields = [
    rows(unpackBytes, 6),
    rows(unpackShifts, 6),
    `{${packBytes.map((register) => rows(register, 7)).join(',\n      ')}}`,
    rows(packShifts, 6),
  ];
  return `{${fields.join(',\n     ')}}`;
}

function rows(items: number[][], indent: number): string {
  return `{${items.map(braces).join(`,\n${' '.repeat(indent)}`)}}`;
}

const SCALE = 2n ** 32n / 256n;

export const source = [
  '#include "neon.h"\n',
  '#ifdef MLDSA_ARM64\n',
  table('mldsa_neon_factor mldsa_neon_zetas[64]', range(64).map(zeta).map(factor), 3),
  table('mldsa_neon_factor mldsa_neon_inverse_scale[2]', [SCALE, SCALE * zeta(1)].map(factor), 2),
  zetaTable('mldsa_neon_forward_zetas', (block, blocks) => blocks + block),
  zetaTable('mldsa_neon_inverse_zetas', (block, blocks) => 2 * blocks - 1 - block),
  table('mldsa_neon_layout mldsa_neon_layouts[4]', [10, 13, 18, 20].map(layout), 1),
  '#endif\n',
].join('\n');
