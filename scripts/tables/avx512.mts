import { braces, range, toFactor, zeta } from './field.mts';

function lines(items: readonly (bigint | number)[], perLine: number): string {
  const rows = range(items.length / perLine).map((row) =>
    items.slice(row * perLine, (row + 1) * perLine).join(', '),
  );
  return `{${rows.join(',\n     ')}}`;
}

function zetaTable(name: string, index: (m: number) => number): string {
  const factors = range(256).map((m) => toFactor(zeta(index(m))));
  const values = lines(
    factors.map(({ value }) => value),
    8,
  );
  const quotients = lines(
    factors.map(({ quotient }) => quotient),
    4,
  );
  return `const mldsa_avx512_zetas ${name} = {\n    ${values},\n    ${quotients},\n};\n`;
}

/** A layer has the indexes from a power of two up to the next. */
function reversedInLayer(m: number): number {
  return m === 0 ? 0 : 3 * 2 ** Math.floor(Math.log2(m)) - 1 - m;
}

/** No pair reaches the last byte of its lane, so that one is zero. */
const ZERO_BYTE = 7;

/** For each packed byte, where the pairs of one parity keep their bits of it: see avx512/pack.c. */
function sources(bits: number, parity: number): number[] {
  return range(64).map((byte) => {
    const overlaps = (pair: number): boolean =>
      2 * bits * pair < 8 * byte + 8 && 8 * byte < 2 * bits * (pair + 1);
    const pair = range(8).find((candidate) => candidate % 2 === parity && overlaps(candidate));
    return pair === undefined ? ZERO_BYTE : 8 * pair + byte - Math.floor((2 * bits * pair) / 8);
  });
}

/** For 4 and 6 bits. Each 32-bit lane starts with the bytes of four codes. */
function narrowSources(bits: number): number[] {
  return range(64).map((byte) => {
    const group = Math.floor(byte / (bits / 2));
    return group < 16 ? 4 * group + (byte % (bits / 2)) : 0;
  });
}

const packings = [3, 4, 6, 10, 13, 18, 20].map((bits) => {
  const lists =
    bits === 4 || bits === 6 ? [narrowSources(bits)] : [sources(bits, 0), sources(bits, 1)];
  const text = braces(lists.map((list) => `\n    ${lines(list, 16)}`)).replaceAll(' \n', '\n');
  return `    [${bits}] = ${text},\n`;
});

export const source = [
  '#include "avx512.h"\n',
  '#ifdef MLDSA_X86_64\n',
  zetaTable('mldsa_avx512_forward_zetas', (m) => m),
  zetaTable('mldsa_avx512_inverse_zetas', reversedInLayer),
  `const uint8_t mldsa_avx512_packing_sources[21][2][64] = {\n${packings.join('')}};\n`,
  '#endif\n',
].join('\n');
