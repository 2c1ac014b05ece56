#include "neon.h"

#ifdef MLDSA_ARM64

#include "../secret.h"
#include "vec.h"

// Four 64-bit sums.
typedef struct {
  int64x2_t low, high;
} wide;

MLDSA_INLINE wide wide_product(int32x4_t a, int32x4_t b) {
  wide product;
  product.low = vmull_s32(vget_low_s32(a), vget_low_s32(b));
  product.high = vmull_high_s32(a, b);
  return product;
}

MLDSA_INLINE wide add_product(wide sum, int32x4_t a, int32x4_t b) {
  sum.low = vmlal_s32(sum.low, vget_low_s32(a), vget_low_s32(b));
  sum.high = vmlal_high_s32(sum.high, a, b);
  return sum;
}

// a / 2^32 mod q (FIPS 204, appendix A).
MLDSA_INLINE int32x4_t montgomery_reduce(wide a, int32x4_t minus_q, int32x4_t q_inverse) {
  const int32x4_t low_halves =
      vuzp1q_s32(vreinterpretq_s32_s64(a.low), vreinterpretq_s32_s64(a.high));
  a = add_product(a, vmulq_s32(low_halves, q_inverse), minus_q);
  return vuzp2q_s32(vreinterpretq_s32_s64(a.low), vreinterpretq_s32_s64(a.high));
}

void mldsa_neon_dot(mldsa_ntt_poly *out, const mldsa_ntt_poly *a, const mldsa_ntt_poly *b,
                    size_t count) {
  enum { REGISTERS = 8 };
  const int32x4_t minus_q = opaque(vdupq_n_s32(-MLDSA_Q));
  const int32x4_t q_inverse = opaque(vdupq_n_s32(MLDSA_Q_INVERSE));
  for (size_t i = 0; i < MLDSA_N; i += 4 * REGISTERS) {
    wide sums[REGISTERS];
    MLDSA_UNROLL
    for (size_t r = 0; r < REGISTERS; r++) {
      sums[r] = wide_product(vld1q_s32(a->c + i + 4 * r), vld1q_s32(b->c + i + 4 * r));
    }
    for (size_t j = 1; j < count; j++) {
      MLDSA_UNROLL
      for (size_t r = 0; r < REGISTERS; r++) {
        sums[r] =
            add_product(sums[r], vld1q_s32(a[j].c + i + 4 * r), vld1q_s32(b[j].c + i + 4 * r));
      }
    }
    MLDSA_UNROLL
    for (size_t r = 0; r < REGISTERS; r++) {
      vst1q_s32(out->c + i + 4 * r, montgomery_reduce(sums[r], minus_q, q_inverse));
    }
  }
}

enum { SUMS = MLDSA_N / 16 };

// With the offset hidden, GCC pairs the loads and does not work out an address for each.
MLDSA_INLINE const uint8_t *rotation_by(const mldsa_rotations *s, uint16_t exponent) {
  return s->bytes + mldsa_opaque(2 * MLDSA_N - exponent);
}

// Adds up `count` rotations, a byte to a coefficient. Up to 31 bytes of at most 8 never wrap.
MLDSA_INLINE void sum_rotations(uint8x16_t sums[SUMS], const uint16_t *exponents, size_t count,
                                const mldsa_rotations *s) {
  const uint8_t *rotation = rotation_by(s, exponents[0]);
  MLDSA_UNROLL
  for (size_t r = 0; r < SUMS; r++) sums[r] = vld1q_u8(rotation + 16 * r);
  for (size_t term = 1; term < count; term++) {
    rotation = rotation_by(s, exponents[term]);
    MLDSA_UNROLL
    for (size_t r = 0; r < SUMS; r++) sums[r] = vaddq_u8(sums[r], vld1q_u8(rotation + 16 * r));
  }
}

MLDSA_INLINE void store_unbiased(int32_t *out, uint16x8_t sums, uint16x8_t bias) {
  vst1q_s32(out, vreinterpretq_s32_u32(vsubl_u16(vget_low_u16(sums), vget_low_u16(bias))));
  vst1q_s32(out + 4, vreinterpretq_s32_u32(vsubl_high_u16(sums, bias)));
}

void mldsa_neon_challenge_product(mldsa_poly *out, const mldsa_challenge *c,
                                  const mldsa_rotations *s, int32_t eta) {
  const size_t half = c->tau / 2;
  const uint16x8_t bias = vdupq_n_u16((uint16_t)((int32_t)c->tau * eta));
  uint8x16_t first[SUMS], second[SUMS];
  sum_rotations(first, c->exponents, half, s);
  sum_rotations(second, c->exponents + half, c->tau - half, s);
  MLDSA_UNROLL
  for (size_t r = 0; r < SUMS; r++) {
    store_unbiased(out->c + 16 * r, vaddl_u8(vget_low_u8(first[r]), vget_low_u8(second[r])), bias);
    store_unbiased(out->c + 16 * r + 8, vaddl_high_u8(first[r], second[r]), bias);
  }
}

#endif
