#include "neon.h"

#ifdef MLDSA_ARM64

#include <arm_neon.h>

#include "../portable/portable.h"
#include "../tables.h"

// Algorithm 14 on the four triples that `triples` picks, before the comparison with q.
MLDSA_INLINE int32x4_t load_candidates(const uint8_t *bytes, const uint8_t triples[16]) {
  const uint8x16_t words = vqtbl1q_u8(vld1q_u8(bytes), vld1q_u8(triples));
  return vandq_s32(vreinterpretq_s32_u8(words), vdupq_n_s32(0x7fffff));
}

// Nineteen blocks in twenty have no candidate to reject. So all are stored, and the portable kernel
// starts again if one should not have been.
size_t mldsa_neon_sample_uniform_vartime(mldsa_ntt_poly *a, size_t filled, const uint8_t *block) {
  static const uint8_t triples[2][16] = {{0, 1, 2, 2, 3, 4, 5, 5, 6, 7, 8, 8, 9, 10, 11, 11},
                                         {4, 5, 6, 6, 7, 8, 9, 9, 10, 11, 12, 12, 13, 14, 15, 15}};
  size_t taken = mldsa_min(MLDSA_SHAKE128_RATE / 3, (MLDSA_N - filled) & ~(size_t)7);
  int32x4_t largest = vdupq_n_s32(0);
  for (size_t i = 0; i < taken; i += 8) {
    const int32x4_t low = load_candidates(block + 3 * i, triples[0]);
    const int32x4_t high = load_candidates(block + 3 * i + 8, triples[1]);
    vst1q_s32(a->c + filled + i, low);
    vst1q_s32(a->c + filled + i + 4, high);
    largest = vmaxq_s32(largest, vmaxq_s32(low, high));
  }
  if (vmaxvq_s32(largest) >= MLDSA_Q) taken = 0;
  return mldsa_portable_sample_triples_vartime(a, filled + taken, block + 3 * taken,
                                               MLDSA_SHAKE128_RATE - 3 * taken);
}

// Appends those of eight candidates whose byte in `accepted` is all ones.
MLDSA_INLINE size_t append(mldsa_poly *s, size_t filled, int8x8_t candidates, uint64_t accepted) {
  mldsa_declassify(MLDSA_LEAK_REJECTED_NIBBLES, &accepted, sizeof accepted);
  // Multiplying by `ones` adds up the bytes in the top one.
  const uint64_t ones = 0x0101010101010101, mask = (accepted & 0x8040201008040201) * ones >> 56;
  const int8x8_t positions = vld1_s8((const int8_t *)&mldsa_set_bit_positions[mask]);
  const int16x8_t kept = vmovl_s8(vtbl1_s8(candidates, positions));
  vst1q_s32(s->c + filled, vmovl_s16(vget_low_s16(kept)));
  vst1q_s32(s->c + filled + 4, vmovl_high_s16(kept));
  return filled + (size_t)((accepted & ones) * ones >> 56);
}

size_t mldsa_neon_sample_bounded(mldsa_poly *s, size_t filled, const uint8_t *block, size_t length,
                                 int32_t eta) {
  // Algorithm 15 for each nibble. The table is a register, so a look-up has no address.
  static const int8_t tables[2][16] = {{2, 1, 0, -1, -2, 2, 1, 0, -1, -2, 2, 1, 0, -1, -2},
                                       {4, 3, 2, 1, 0, -1, -2, -3, -4}};
  const int8x16_t values = vld1q_s8(tables[eta != 2]);
  const uint8x16_t limit = vdupq_n_u8(eta == 2 ? 15 : 9);
  size_t i = 0;
  for (; i < length && filled <= MLDSA_N - 16; i += 8) {
    const uint8x16_t bytes = vcombine_u8(vld1_u8(block + i), vdup_n_u8(0));
    const uint8x16_t nibbles = vzip1q_u8(vandq_u8(bytes, vdupq_n_u8(15)), vshrq_n_u8(bytes, 4));
    const uint64x2_t accepted = vreinterpretq_u64_u8(vcltq_u8(nibbles, limit));
    const int8x16_t candidates = vqtbl1q_s8(values, nibbles);
    filled = append(s, filled, vget_low_s8(candidates), vgetq_lane_u64(accepted, 0));
    filled = append(s, filled, vget_high_s8(candidates), vgetq_lane_u64(accepted, 1));
  }
  return mldsa_portable_sample_bounded(s, filled, block + i, length - i, eta);
}

#endif
