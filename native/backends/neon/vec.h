// Sixteen 32-bit lanes, as vector/elementwise.h describes them. Four registers to a step pair up
// the loads and stores, and spread the cost of the loop and of gathering signs.
#ifndef MLDSA_BACKENDS_NEON_VEC_H
#define MLDSA_BACKENDS_NEON_VEC_H

#include <arm_neon.h>

#include "neon.h"

typedef struct {
  int32x4_t r0, r1, r2, r3;
} vec;
enum { VEC_WIDTH = 16 };

MLDSA_INLINE vec vec_of(int32x4_t r0, int32x4_t r1, int32x4_t r2, int32x4_t r3) {
  vec a;
  a.r0 = r0, a.r1 = r1, a.r2 = r2, a.r3 = r3;
  return a;
}

MLDSA_INLINE int32x4_t min_unsigned(int32x4_t a, int32x4_t b) {
  return vreinterpretq_s32_u32(vminq_u32(vreinterpretq_u32_s32(a), vreinterpretq_u32_s32(b)));
}

// Hides a value, so that the compiler neither regroups the sums around it nor, if it is a constant,
// multiplies by it with shifts and additions.
MLDSA_INLINE int32x4_t opaque(int32x4_t a) {
#ifdef MLDSA_GNU
  __asm__("" : "+w"(a));
#endif
  return a;
}

#define VEC_PAIRWISE(op, a, b) \
  vec_of(op((a).r0, (b).r0), op((a).r1, (b).r1), op((a).r2, (b).r2), op((a).r3, (b).r3))
#define VEC_EACH(op, a, b) vec_of(op((a).r0, b), op((a).r1, b), op((a).r2, b), op((a).r3, b))
#define VEC_SHIFT_LEFT(a, n) VEC_EACH(vshlq_n_s32, a, n)
#define VEC_SHIFT_RIGHT(a, n) VEC_EACH(vshrq_n_s32, a, n)

MLDSA_INLINE vec vec_load(const int32_t *from) {
  return vec_of(vld1q_s32(from), vld1q_s32(from + 4), vld1q_s32(from + 8), vld1q_s32(from + 12));
}

MLDSA_INLINE void vec_store(int32_t *to, vec a) {
  vst1q_s32(to, a.r0);
  vst1q_s32(to + 4, a.r1);
  vst1q_s32(to + 8, a.r2);
  vst1q_s32(to + 12, a.r3);
}

MLDSA_INLINE vec vec_splat(int32_t value) {
  const int32x4_t r = vdupq_n_s32(value);
  return vec_of(r, r, r, r);
}

MLDSA_INLINE vec vec_add(vec a, vec b) { return VEC_PAIRWISE(vaddq_s32, a, b); }
MLDSA_INLINE vec vec_subtract(vec a, vec b) { return VEC_PAIRWISE(vsubq_s32, a, b); }
MLDSA_INLINE vec vec_multiply(vec a, vec b) { return VEC_PAIRWISE(vmulq_s32, a, b); }
MLDSA_INLINE vec vec_and(vec a, vec b) { return VEC_PAIRWISE(vandq_s32, a, b); }
MLDSA_INLINE vec vec_or(vec a, vec b) { return VEC_PAIRWISE(vorrq_s32, a, b); }
MLDSA_INLINE vec vec_xor(vec a, vec b) { return VEC_PAIRWISE(veorq_s32, a, b); }
MLDSA_INLINE vec vec_min_unsigned(vec a, vec b) { return VEC_PAIRWISE(min_unsigned, a, b); }

MLDSA_INLINE vec vec_abs(vec a) {
  return vec_of(vabsq_s32(a.r0), vabsq_s32(a.r1), vabsq_s32(a.r2), vabsq_s32(a.r3));
}

// r / (2 * gamma2), rounded. The reciprocal is a little short, so a tie goes down.
MLDSA_INLINE int32x4_t divide_rounding(int32x4_t r, int32_t long_reciprocal) {
  return vrshrq_n_s32(vqdmulhq_n_s32(r, long_reciprocal), 17);
}

#define VEC_NEAREST_LEVEL(r, rounding) VEC_EACH(divide_rounding, r, (rounding).long_reciprocal)

// Lane i holds 2^i.
MLDSA_INLINE vec vec_lane_bits(void) {
  static const int32_t bits[VEC_WIDTH] = {1,   2,   4,    8,    16,   32,   64,    128,
                                          256, 512, 1024, 2048, 4096, 8192, 16384, 32768};
  return vec_load(bits);
}

MLDSA_INLINE int32_t vec_sum(vec a) {
  return vaddvq_s32(vaddq_s32(vaddq_s32(a.r0, a.r1), vaddq_s32(a.r2, a.r3)));
}

MLDSA_INLINE uint32_t vec_sign_bits(vec a) {
  return (uint32_t)vec_sum(vec_and(VEC_SHIFT_RIGHT(a, 31), vec_lane_bits()));
}

#endif
