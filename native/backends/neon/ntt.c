// The transforms in two passes of sixteen registers, with no reduction but that of the products.
// Seen as 8 rows of 32 coefficients, one pass takes 8 columns at a time and the other 2 rows.
// docs/maintainers/neon.md gives the reasons for the schedule, and how to measure it.
#include "neon.h"

#ifdef MLDSA_ARM64

#include "vec.h"

enum { REGISTERS = 16, PAIRS = REGISTERS / 2 };

// Hides a variable's value from the compiler, which must also keep these statements in their order
// and inside their loops. It emits no instruction.
#ifdef MLDSA_GNU
#define PIN(constraint, variable) __asm__ volatile("" : constraint(variable))
#else
#define PIN(constraint, variable) (void)(variable)
#endif

// A constant in a loop is pinned, so that products read it from its lane. The compiler would
// otherwise copy it to all the lanes of one more register.
MLDSA_INLINE int32x2_t pinned_q(void) {
  int32x2_t q = vdup_n_s32(MLDSA_Q);
  PIN("+w", q);
  return q;
}

MLDSA_INLINE const mldsa_neon_factor *pinned(const mldsa_neon_factor *table) {
  PIN("+r", table);
  return table;
}

// Barrett multiplication, by one factor or by one for each lane: see mldsa_neon_factor. The pins
// keep the products in the order of the source, a layer at a time, and each in one MLS.
MLDSA_INLINE int32x4_t reduce(int32x4_t low_half, int32x4_t quotient, int32x2_t q) {
  PIN("+w", low_half);
  int32x4_t product = vmlsq_lane_s32(low_half, quotient, q, 0);
  PIN("+w", product);
  return product;
}

MLDSA_INLINE int32x4_t multiply(int32x4_t a, int32x2_t by, int32x2_t q) {
  const int32x4_t quotient = vqrdmulhq_lane_s32(a, by, 1);
  return reduce(vmulq_lane_s32(a, by, 0), quotient, q);
}

MLDSA_INLINE int32x4_t multiply_lanes(int32x4_t a, const mldsa_neon_factors *by, int32x2_t q) {
  const int32x4_t quotient = vqrdmulhq_s32(a, vld1q_s32(by->quotients));
  return reduce(vmulq_s32(a, vld1q_s32(by->values)), quotient, q);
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

// A layer that pairs registers 2^log_gap apart. Its blocks take the zetas from `zeta`, up or down.
MLDSA_INLINE void forward_layer(int32x4_t v[REGISTERS], size_t log_gap,
                                const mldsa_neon_factor *zeta, int32x2_t q) {
  const size_t gap = (size_t)1 << log_gap;
  MLDSA_UNROLL
  for (size_t block = 0; block < (size_t)PAIRS >> log_gap; block++) {
    const int32x2_t by = load_factor(zeta + block);
    int32x4_t *r = v + 2 * gap * block;
    MLDSA_UNROLL
    for (size_t i = 0; i < gap; i++) spread(&r[i], &r[i + gap], multiply(r[i + gap], by, q));
  }
}

MLDSA_INLINE void inverse_layer(int32x4_t v[REGISTERS], size_t log_gap,
                                const mldsa_neon_factor *zeta, int32x2_t q) {
  const size_t gap = (size_t)1 << log_gap;
  MLDSA_UNROLL
  for (size_t block = 0; block < (size_t)PAIRS >> log_gap; block++) {
    const int32x2_t by = load_factor(zeta - block);
    int32x4_t *r = v + 2 * gap * block;
    MLDSA_UNROLL
    for (size_t i = 0; i < gap; i++) r[i + gap] = multiply(gather(&r[i], r[i + gap]), by, q);
  }
}

// The last two layers pair coefficients within a run of 8, held in two registers:
//   in memory        0 1 2 3    4 5 6 7
//   zipped once      0 4 1 5    2 6 3 7
//   zipped twice     0 2 4 6    1 3 5 7
// ST2 zips a third time, which gives the first line again. LD2 and unzip go the other way.
MLDSA_INLINE void forward_run_layer(int32x4_t v[REGISTERS], size_t layer, size_t first_run,
                                    int32x2_t q) {
  MLDSA_UNROLL
  for (size_t run = 0; run < PAIRS; run++) {
    int32x4_t *r = v + 2 * run;
    const int32x4_t upper = vzip2q_s32(r[0], r[1]);
    r[0] = vzip1q_s32(r[0], r[1]);
    spread(&r[0], &r[1],
           multiply_lanes(upper, &mldsa_neon_forward_zetas[first_run + run][layer], q));
  }
}

MLDSA_INLINE void inverse_run_layer(int32x4_t v[REGISTERS], size_t layer, size_t first_run,
                                    int32x2_t q) {
  MLDSA_UNROLL
  for (size_t run = 0; run < PAIRS; run++) {
    int32x4_t *r = v + 2 * run;
    const int32x4_t product =
        multiply_lanes(gather(&r[0], r[1]), &mldsa_neon_inverse_zetas[first_run + run][layer], q);
    r[1] = vuzp2q_s32(r[0], product);
    r[0] = vuzp1q_s32(r[0], product);
  }
}

// Eight runs, `stride` coefficients apart.
MLDSA_INLINE void load_runs(int32x4_t v[REGISTERS], const int32_t *from, size_t stride) {
  MLDSA_UNROLL
  for (size_t i = 0; i < REGISTERS; i++) v[i] = vld1q_s32(from + (i >> 1) * stride + (i & 1) * 4);
}

MLDSA_INLINE void store_runs(int32_t *to, size_t stride, const int32x4_t v[REGISTERS]) {
  MLDSA_UNROLL
  for (size_t i = 0; i < REGISTERS; i++) vst1q_s32(to + (i >> 1) * stride + (i & 1) * 4, v[i]);
}

// Each of the eight layers adds less than 0.52 q.
void mldsa_neon_ntt(mldsa_ntt_poly *out, const mldsa_poly *a) {
  int32x4_t v[REGISTERS];
  for (size_t column = 0; column < 32; column += 8) {
    const int32x2_t q = pinned_q();
    const mldsa_neon_factor *zetas = pinned(mldsa_neon_zetas);
    load_runs(v, a->c + column, 32);
    forward_layer(v, 3, zetas + 1, q);
    forward_layer(v, 2, zetas + 2, q);
    forward_layer(v, 1, zetas + 4, q);
    store_runs(out->c + column, 32, v);
  }
  for (size_t row = 0; row < 8; row += 2) {
    const int32x2_t q = pinned_q();
    load_runs(v, out->c + 32 * row, 8);
    forward_layer(v, 2, &mldsa_neon_zetas[8 + row], q);
    forward_layer(v, 1, &mldsa_neon_zetas[16 + 2 * row], q);
    forward_layer(v, 0, &mldsa_neon_zetas[32 + 4 * row], q);
    forward_run_layer(v, 0, 4 * row, q);
    forward_run_layer(v, 1, 4 * row, q);
    MLDSA_UNROLL
    for (size_t run = 0; run < PAIRS; run++) {
      int32x4x2_t both;
      both.val[0] = v[2 * run], both.val[1] = v[2 * run + 1];
      vst2q_s32(out->c + 32 * row + 8 * run, both);
    }
  }
}

// Multiplies, then reduces from (-q, q) to [0, q).
MLDSA_INLINE int32x4_t scale(int32x4_t a, int32x2_t by, int32x2_t q) {
  a = multiply(a, by, q);
  return min_unsigned(a, vaddq_s32(a, vdupq_n_s32(MLDSA_Q)));
}

// Each layer at most doubles the bound, and 256 q < 2^31.
void mldsa_neon_inverse_ntt(mldsa_poly *out, const mldsa_ntt_poly *a) {
  int32x4_t v[REGISTERS];
  for (size_t row = 0; row < 8; row += 2) {
    const int32x2_t q = pinned_q();
    MLDSA_UNROLL
    for (size_t run = 0; run < PAIRS; run++) {
      const int32x4x2_t both = vld2q_s32(a->c + 32 * row + 8 * run);
      v[2 * run] = both.val[0], v[2 * run + 1] = both.val[1];
    }
    inverse_run_layer(v, 1, 4 * row, q);
    inverse_run_layer(v, 0, 4 * row, q);
    inverse_layer(v, 0, &mldsa_neon_zetas[63 - 4 * row], q);
    inverse_layer(v, 1, &mldsa_neon_zetas[31 - 2 * row], q);
    inverse_layer(v, 2, &mldsa_neon_zetas[15 - row], q);
    store_runs(out->c + 32 * row, 8, v);
  }
  for (size_t column = 0; column < 32; column += 8) {
    const int32x2_t q = pinned_q();
    const mldsa_neon_factor *zetas = pinned(mldsa_neon_zetas);
    const mldsa_neon_factor *scales = pinned(mldsa_neon_inverse_scale);
    const int32x2_t for_sums = load_factor(scales), for_differences = load_factor(scales + 1);
    load_runs(v, out->c + column, 32);
    inverse_layer(v, 1, zetas + 7, q);
    inverse_layer(v, 2, zetas + 3, q);
    MLDSA_UNROLL
    for (size_t i = 0; i < PAIRS; i++) {
      v[i + PAIRS] = scale(gather(&v[i], v[i + PAIRS]), for_differences, q);
      v[i] = scale(v[i], for_sums, q);
    }
    store_runs(out->c + column, 32, v);
  }
}

#endif
