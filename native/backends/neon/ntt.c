// The transforms in two passes of eight registers, with no reduction but that of the products.
#include "neon.h"

#ifdef MLDSA_ARM64

#include "vec.h"

// Barrett multiplication, by one factor or by one for each lane: see mldsa_neon_factor.
MLDSA_INLINE int32x4_t multiply(int32x4_t a, int32x2_t by, int32x4_t q) {
  const int32x4_t quotient = vqrdmulhq_lane_s32(a, by, 1);
  return opaque(vmlsq_s32(opaque(vmulq_lane_s32(a, by, 0)), quotient, q));
}

MLDSA_INLINE int32x4_t multiply_lanes(int32x4_t a, const mldsa_neon_factors *by, int32x4_t q) {
  const int32x4_t quotient = vqrdmulhq_s32(a, vld1q_s32(by->quotients));
  return opaque(vmlsq_s32(opaque(vmulq_s32(a, vld1q_s32(by->values))), quotient, q));
}

MLDSA_INLINE int32x2_t load_factor(const mldsa_neon_factor *from) {
  return vld1_s32((const int32_t *)from);
}

// The sums of a butterfly: after the product going forward, and before it going back.
MLDSA_INLINE void spread(int32x4_t *a, int32x4_t *b, int32x4_t product) {
  *b = vsubq_s32(*a, product);
  *a = vaddq_s32(*a, product);
}

MLDSA_INLINE int32x4_t gather(int32x4_t *a, int32x4_t b) {
  const int32x4_t difference = vsubq_s32(b, *a);
  *a = vaddq_s32(*a, b);
  return difference;
}

// A layer that pairs registers 2^log_gap apart. Its blocks take zetas from index m, up or down.
MLDSA_INLINE void forward_layer(int32x4_t v[8], size_t log_gap, size_t m, int32x4_t q) {
  MLDSA_UNROLL
  for (size_t pair = 0; pair < 4; pair++) {
    const size_t block = pair >> log_gap, i = pair + (block << log_gap),
                 j = i + ((size_t)1 << log_gap);
    spread(&v[i], &v[j], multiply(v[j], load_factor(&mldsa_neon_zetas[m + block]), q));
  }
}

MLDSA_INLINE void inverse_layer(int32x4_t v[8], size_t log_gap, size_t m, int32x4_t q) {
  MLDSA_UNROLL
  for (size_t pair = 0; pair < 4; pair++) {
    const size_t block = pair >> log_gap, i = pair + (block << log_gap),
                 j = i + ((size_t)1 << log_gap);
    v[j] = multiply(gather(&v[i], v[j]), load_factor(&mldsa_neon_zetas[m - block]), q);
  }
}

// The last two layers pair coefficients within a run of 8, held in two registers:
//   in memory           0 1 2 3    4 5 6 7
//   after swap_halves   0 1 4 5    2 3 6 7
//   after swap_lanes    0 2 4 6    1 3 5 7
// Each swap undoes itself, and ST2 and LD2 go straight between the last line and the first.
MLDSA_INLINE void swap_halves(int32x4_t v[2]) {
  const int64x2_t a = vreinterpretq_s64_s32(v[0]), b = vreinterpretq_s64_s32(v[1]);
  v[0] = vreinterpretq_s32_s64(vtrn1q_s64(a, b));
  v[1] = vreinterpretq_s32_s64(vtrn2q_s64(a, b));
}

MLDSA_INLINE void swap_lanes(int32x4_t v[2]) {
  const int32x4_t even = vtrn1q_s32(v[0], v[1]);
  v[1] = vtrn2q_s32(v[0], v[1]);
  v[0] = even;
}

MLDSA_INLINE void load_eight(int32x4_t v[8], const int32_t *from, size_t stride) {
  MLDSA_UNROLL
  for (size_t i = 0; i < 8; i++) v[i] = vld1q_s32(from + i * stride);
}

MLDSA_INLINE void store_eight(int32_t *to, size_t stride, const int32x4_t v[8]) {
  MLDSA_UNROLL
  for (size_t i = 0; i < 8; i++) vst1q_s32(to + i * stride, v[i]);
}

// Each of the eight layers adds less than 0.52 q.
void mldsa_neon_ntt(mldsa_ntt_poly *out, const mldsa_poly *a) {
  const int32x4_t q = opaque(vdupq_n_s32(MLDSA_Q));
  int32x4_t v[8];
  for (size_t column = 0; column < 32; column += 4) {
    load_eight(v, a->c + column, 32);
    forward_layer(v, 2, 1, q);
    forward_layer(v, 1, 2, q);
    forward_layer(v, 0, 4, q);
    store_eight(out->c + column, 32, v);
  }
  for (size_t row = 0; row < 8; row++) {
    load_eight(v, out->c + 32 * row, 4);
    forward_layer(v, 2, 8 + row, q);
    forward_layer(v, 1, 16 + 2 * row, q);
    forward_layer(v, 0, 32 + 4 * row, q);
    MLDSA_UNROLL
    for (size_t run = 0; run < 4; run++) {
      int32x4_t *r = v + 2 * run;
      swap_halves(r);
      spread(&r[0], &r[1], multiply_lanes(r[1], &mldsa_neon_forward_zetas[4 * row + run][0], q));
    }
    MLDSA_UNROLL
    for (size_t run = 0; run < 4; run++) {
      int32x4_t *r = v + 2 * run;
      swap_lanes(r);
      spread(&r[0], &r[1], multiply_lanes(r[1], &mldsa_neon_forward_zetas[4 * row + run][1], q));
    }
    MLDSA_UNROLL
    for (size_t run = 0; run < 4; run++) {
      int32x4x2_t both;
      both.val[0] = v[2 * run], both.val[1] = v[2 * run + 1];
      vst2q_s32(out->c + 32 * row + 8 * run, both);
    }
  }
}

// Multiplies, then reduces from (-q, q) to [0, q).
MLDSA_INLINE int32x4_t scale(int32x4_t a, const mldsa_neon_factor *by, int32x4_t q) {
  a = multiply(a, load_factor(by), q);
  return min_unsigned(a, vaddq_s32(a, q));
}

// Each layer at most doubles the bound, and 256 q < 2^31.
void mldsa_neon_inverse_ntt(mldsa_poly *out, const mldsa_ntt_poly *a) {
  const int32x4_t q = opaque(vdupq_n_s32(MLDSA_Q));
  int32x4_t v[8];
  for (size_t row = 0; row < 8; row++) {
    MLDSA_UNROLL
    for (size_t run = 0; run < 4; run++) {
      int32x4_t *r = v + 2 * run;
      const int32x4x2_t both = vld2q_s32(a->c + 32 * row + 8 * run);
      r[0] = both.val[0];
      r[1] = multiply_lanes(gather(&r[0], both.val[1]), &mldsa_neon_inverse_zetas[4 * row + run][1],
                            q);
    }
    MLDSA_UNROLL
    for (size_t run = 0; run < 4; run++) {
      int32x4_t *r = v + 2 * run;
      swap_lanes(r);
      r[1] = multiply_lanes(gather(&r[0], r[1]), &mldsa_neon_inverse_zetas[4 * row + run][0], q);
      swap_halves(r);
    }
    inverse_layer(v, 0, 63 - 4 * row, q);
    inverse_layer(v, 1, 31 - 2 * row, q);
    inverse_layer(v, 2, 15 - row, q);
    store_eight(out->c + 32 * row, 4, v);
  }
  for (size_t column = 0; column < 32; column += 4) {
    load_eight(v, out->c + column, 32);
    inverse_layer(v, 0, 7, q);
    inverse_layer(v, 1, 3, q);
    MLDSA_UNROLL
    for (size_t i = 0; i < 4; i++) {
      v[i + 4] = scale(gather(&v[i], v[i + 4]), &mldsa_neon_inverse_scale[1], q);
      v[i] = scale(v[i], &mldsa_neon_inverse_scale[0], q);
    }
    store_eight(out->c + column, 32, v);
  }
}

#endif
