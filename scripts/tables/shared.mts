import { braces, range, table, toFactor, zeta } from './field.mts';

/** FIPS 202, algorithm 5. */
function rc(t: number): bigint {
  const register = range(t % 255).reduce((r) => (r << 1) ^ (r & 0x80 ? 0x171 : 0), 1);
  return BigInt(register & 1);
}

/** FIPS 202, algorithm 6. */
function roundConstant(round: number): bigint {
  return range(7).reduce((word, j) => word | (rc(j + 7 * round) << BigInt(2 ** j - 1)), 0n);
}

function setBitPositions(mask: number): bigint {
  const positions = range(8).filter((bit) => mask & (1 << bit));
  return positions.reduceRight((word, position) => (word << 8n) | BigInt(position), 0n);
}

function hex64(word: bigint): string {
  return `0x${word.toString(16).padStart(16, '0')}`;
}

function factor(residue: bigint): string {
  const { value, quotient } = toFactor(residue);
  return braces([value, quotient]);
}

const SCALE = 2n ** 32n / 256n;

export const source = [
  '#include "tables.h"\n',
  table('uint64_t mldsa_keccak_round_constants[24]', range(24).map(roundConstant).map(hex64), 4),
  table('mldsa_factor mldsa_zetas[MLDSA_N]', range(256).map(zeta).map(factor), 3),
  table('mldsa_factor mldsa_inverse_scale[2]', [SCALE, SCALE * zeta(1)].map(factor), 2),
  table('uint64_t mldsa_set_bit_positions[256]', range(256).map(setBitPositions).map(hex64), 4),
].join('\n');
