// Faults for the controls: each is planted in a copy of one source file, and must fail a proof.
import type { Backend } from './build.mts';
import type { Kernel } from './claims/index.mts';
import type { Edit } from './edits.mts';

export interface Fault {
  readonly what: string;
  readonly backend: Backend;
  readonly kernel: Kernel;
  /** Of a file under native/backends. */
  readonly edit: Edit;
  readonly report: RegExp;
}

const [WRONG, UNBOUNDED, OVERFLOW] = [/differs from FIPS 204/, /may leave \[/, /may overflow/];

export const FAULTS: readonly Fault[] = [
  {
    what: 'the last reduction dropped in one register',
    backend: 'avx512',
    kernel: 'inverse_ntt',
    edit: [
      'avx512/ntt.c',
      'last_butterfly(&v[i], &v[i + PAIRS], q);',
      `const vec unreduced = multiply(vec_add(v[i], v[i + PAIRS]), splat_factor(mldsa_inverse_scale), q);
       $& if (i == 5) v[i] = unreduced;`,
    ],
    report: /coefficient 80 may leave \[0,/,
  },
  {
    what: 'two shuffle indexes swapped',
    backend: 'avx512',
    kernel: 'ntt',
    edit: ['avx512/ntt.c', '23, 7, 22, 6', '23, 6, 22, 7'],
    report: WRONG,
  },
  {
    what: 'a mask that reads one byte too many',
    backend: 'avx512',
    kernel: 'unpack',
    edit: ['avx512/pack.c', 'loadu_epi8(first_lanes(', '$&1 + '],
    report: /leaves the input/,
  },
  {
    what: 'all the terms summed in one byte',
    backend: 'avx2',
    kernel: 'challenge_product',
    edit: ['vector/products_x86.h', 'c->tau / 2', '1'],
    report: OVERFLOW,
  },
  {
    what: 'a buffer for the tail that is too short',
    backend: 'avx2',
    kernel: 'pack',
    edit: ['avx2/pack.c', 'TAIL_BYTES = 48', 'TAIL_BYTES = 24'],
    report: /leaves a local variable/,
  },
  {
    what: 'a Barrett quotient with a wrong digit',
    backend: 'neon',
    kernel: 'ntt',
    edit: ['neon/tables.c', '-915382907', '-915389907'],
    report: UNBOUNDED,
  },
  {
    what: 'a field shifted by one bit too few',
    backend: 'neon',
    kernel: 'pack',
    edit: ['neon/pack.c', 'vsliq_n_u8(even, odd, 3)', 'vsliq_n_u8(even, odd, 2)'],
    report: WRONG,
  },
  {
    what: 'an intrinsic that has no model',
    backend: 'neon',
    kernel: 'dot',
    edit: ['neon/products.c', 'vmulq_s32(', 'vrhaddq_s32('],
    report: /no rule covers neon\.srhadd/,
  },
  {
    what: 'a wrong inverse of q',
    backend: 'portable',
    kernel: 'dot',
    edit: ['backend.h', '58728449', '58728451'],
    report: WRONG,
  },
  {
    what: 'a sum that outgrows 32 bits in the last layer',
    backend: 'portable',
    kernel: 'inverse_ntt',
    edit: ['portable/ntt.c', 'multiply(r0 + r2,', 'multiply(r0 + r2 + MLDSA_Q,'],
    report: OVERFLOW,
  },
  {
    what: 'a branch on one value of a coefficient',
    backend: 'portable',
    kernel: 'ntt',
    edit: ['portable/ntt.c', '*b = *a - t;', '$& if (t == 12345) *b = 0;'],
    report: /no rule covers a branch/,
  },
  {
    what: 'a tie rounded up in one lane',
    backend: 'avx2',
    kernel: 'high_bits',
    edit: [
      'vector/elementwise.h',
      'vec_add(r, vec_splat(rounding.gamma2 - 1))',
      'vec_add($&, _mm256_setr_epi32(0, 0, 0, 0, 0, 1, 0, 0))',
    ],
    report: /out\[5\] differs from FIPS 204, as when r\[5\] = \d+$/,
  },
  {
    what: 'a Keccak that is wrong for one input in 2^32',
    backend: 'avx2',
    kernel: 'keccak_lanes',
    edit: [
      'avx2/keccak_lanes.c',
      'keccak_permute((word *)states);',
      'const uint64_t rare = (uint32_t)states[4 * 7 + 2] == 0x5eed1e55; $& states[4 * 19 + 2] ^= rare;',
    ],
    report: /lane 2 differs from FIPS 202/,
  },
  {
    what: 'two lanes exchanged as they are read',
    backend: 'avx512',
    kernel: 'read_lanes',
    edit: [
      'avx512/keccak_lanes.c',
      'wanted, lanes[lane]',
      'wanted, lanes[w == 16 && lane > 5 ? lane ^ 1 : lane]',
    ],
    report: /byte 128 of lane 6 differs from FIPS 202/,
  },
  {
    what: 'a rotation that is made up one bit short',
    backend: 'neon',
    kernel: 'keccak',
    edit: [
      'neon/keccak_steps.h',
      'lag(right) + 1 - lag(left)',
      'lag(right) + (x != 3) - lag(left)',
    ],
    report: /lane 0 differs from FIPS 202: chi/,
  },
  {
    what: "BCAX's last two operands exchanged",
    backend: 'neon-apple',
    kernel: 'keccak',
    edit: ['neon/keccak_sha3.c', 'vbcaxq_u64(a, c, b)', 'vbcaxq_u64(a, b, c)'],
    report: /differs from FIPS 202/,
  },
  {
    what: 'a norm that misses q - bound',
    backend: 'avx2',
    kernel: 'norm_reaches',
    edit: ['vector/elementwise.h', 'MLDSA_Q - 2 * bound + 1', 'MLDSA_Q - 2 * bound'],
    report: /the verdict differs from FIPS 204/,
  },
  {
    what: 'a norm that leaves out the last coefficient',
    backend: 'portable',
    kernel: 'norm_reaches',
    edit: ['portable/arithmetic.c', 'reached |= (', 'if (i < 255) $&'],
    report: /it leaves out a\[255\]/,
  },
  {
    what: 'a hint that is set but not counted',
    backend: 'portable',
    kernel: 'make_hint',
    edit: ['portable/rounding.c', 'count += differs;', 'if (32 * w + bit != 200) $&'],
    report: /the count of h\[200\] differs/,
  },
  {
    what: 'a difference that is left at q',
    backend: 'portable',
    kernel: 'subtract_mod',
    edit: ['portable/portable.h', 'return a + ((a >> sign)', 'return a + (((a - 1) >> sign)'],
    report: /out\[0\] differs from FIPS 204, as when/,
  },
  {
    what: 'a quick way that accepts q itself',
    backend: 'avx512',
    kernel: 'sample_uniform_vartime',
    edit: ['avx512/sample.c', 'cmpge_epi32_mask', 'cmpgt_epi32_mask'],
    report: /no rule covers a branch[^]*in mldsa_avx512_sample_uniform_vartime/,
  },
  {
    what: 'a wrong value for one nibble',
    backend: 'avx2',
    kernel: 'sample_bounded',
    edit: ['avx2/sample.c', '-1, -2, 0)', '-1, 2, 0)'],
    report: /coefficient 0 differs from FIPS 204/,
  },
  {
    what: 'two positions exchanged for one mask of verdicts',
    backend: 'avx2',
    kernel: 'sample_uniform_vartime',
    edit: ['tables.c', '0x0000000007050302', '0x0000000007050203'],
    report: /coefficient \d+ differs from FIPS 204/,
  },
  {
    what: 'the nibbles made public in place of their verdicts',
    backend: 'portable',
    kernel: 'sample_bounded',
    edit: ['portable/sample.c', '&accepted, sizeof accepted', '&nibble, sizeof nibble'],
    report: /depends on the input[^]*in mldsa_declassify/,
  },
  {
    what: 'a branch that only one count takes',
    backend: 'portable',
    kernel: 'sample_uniform_vartime',
    edit: [
      'portable/sample.c',
      'if (z < MLDSA_Q)',
      'if (filled == 150 && z == 12345) continue; $&',
    ],
    report: /no run reaches a branch of @mldsa_portable_sample_triples/,
  },
];
