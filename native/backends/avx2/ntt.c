// The transforms in two passes of eight registers, with the portable back end's bounds.
#include "avx2.h"

#ifdef MLDSA_X86_64

#include "../tables.h"
#include "vec.h"

MLDSA_TARGET_BEGIN(MLDSA_AVX2_FEATURES)

#include "../vector/butterflies_x86.h"

MLDSA_INLINE factor load_factors(const mldsa_avx2_factors *from) {
  const vec quotients = vec_load(from->quotients);
  return (factor){vec_load(from->values), quotients, vec_odd_lanes(quotients)};
}

// A layer that pairs registers 2^log_gap apart. Its blocks take zetas from index m, up or down.
MLDSA_INLINE void forward_layer(vec v[8], size_t log_gap, size_t m, vec q) {
  MLDSA_UNROLL
  for (size_t pair = 0; pair < 4; pair++) {
    const size_t block = pair >> log_gap, i = pair + (block << log_gap);
    forward_butterfly(&v[i], &v[i + ((size_t)1 << log_gap)], splat_factor(&mldsa_zetas[m + block]),
                      q);
  }
}

MLDSA_INLINE void inverse_layer(vec v[8], size_t log_gap, size_t m, vec q) {
  MLDSA_UNROLL
  for (size_t pair = 0; pair < 4; pair++) {
    const size_t block = pair >> log_gap, i = pair + (block << log_gap);
    inverse_butterfly(&v[i], &v[i + ((size_t)1 << log_gap)], splat_factor(&mldsa_zetas[m - block]),
                      q);
  }
}

// The last three layers pair coefficients within a run of 16, held in two registers:
//   in memory             0 1 2 3 4 5 6 7    8 9 a b c d e f
//   after swap_halves     0 1 2 3 8 9 a b    4 5 6 7 c d e f
//   after interleave      0 4 1 5 8 c 9 d    2 6 3 7 a e b f
//   after another         0 2 4 6 8 a c e    1 3 5 7 9 b d f
// and a third brings back the second line.
MLDSA_INLINE void swap_halves(vec v[2]) {
  const vec low = _mm256_permute2x128_si256(v[0], v[1], 0x20);
  v[1] = _mm256_permute2x128_si256(v[0], v[1], 0x31);
  v[0] = low;
}

MLDSA_INLINE void interleave(vec v[2]) {
  const vec low = _mm256_unpacklo_epi32(v[0], v[1]);
  v[1] = _mm256_unpackhi_epi32(v[0], v[1]);
  v[0] = low;
}

MLDSA_INLINE void deinterleave(vec v[2]) {
  const __m256 a = _mm256_castsi256_ps(v[0]), b = _mm256_castsi256_ps(v[1]);
  v[0] = _mm256_castps_si256(_mm256_shuffle_ps(a, b, 0x88));
  v[1] = _mm256_castps_si256(_mm256_shuffle_ps(a, b, 0xdd));
}

MLDSA_INLINE void load_eight(vec v[8], const int32_t *from, size_t stride) {
  MLDSA_UNROLL
  for (size_t i = 0; i < 8; i++) v[i] = vec_load(from + i * stride);
}

MLDSA_INLINE void store_eight(int32_t *to, size_t stride, const vec v[8]) {
  MLDSA_UNROLL
  for (size_t i = 0; i < 8; i++) vec_store(to + i * stride, v[i]);
}

void mldsa_avx2_ntt(mldsa_ntt_poly *out, const mldsa_poly *a) {
  const vec q = vec_opaque(vec_splat(MLDSA_Q));
  vec v[8];
  for (size_t column = 0; column < 32; column += 8) {
    load_eight(v, a->c + column, 32);
    forward_layer(v, 2, 1, q);
    forward_layer(v, 1, 2, q);
    forward_layer(v, 0, 4, q);
    store_eight(out->c + column, 32, v);
  }
  for (size_t quarter = 0; quarter < 4; quarter++) {
    load_eight(v, out->c + 64 * quarter, 8);
    forward_layer(v, 1, 8 + 2 * quarter, q);
    forward_layer(v, 0, 16 + 4 * quarter, q);
    MLDSA_UNROLL
    for (size_t run = 0; run < 4; run++) swap_halves(v + 2 * run);
    MLDSA_UNROLL
    for (size_t layer = 0; layer < 3; layer++) {
      MLDSA_UNROLL
      for (size_t run = 0; run < 4; run++) {
        const factor zetas = load_factors(&mldsa_avx2_forward_zetas[4 * quarter + run][layer]);
        forward_butterfly(&v[2 * run], &v[2 * run + 1], zetas, q);
        interleave(v + 2 * run);
      }
    }
    MLDSA_UNROLL
    for (size_t run = 0; run < 4; run++) swap_halves(v + 2 * run);
    store_eight(out->c + 64 * quarter, 8, v);
  }
}

void mldsa_avx2_inverse_ntt(mldsa_poly *out, const mldsa_ntt_poly *a) {
  const vec q = vec_opaque(vec_splat(MLDSA_Q));
  vec v[8];
  for (size_t quarter = 0; quarter < 4; quarter++) {
    MLDSA_UNROLL
    for (size_t run = 0; run < 4; run++) {
      const int32_t *from = a->c + 64 * quarter + 16 * run;
      v[2 * run] = vec_load_halves(from, from + 8);
      v[2 * run + 1] = vec_load_halves(from + 4, from + 12);
    }
    MLDSA_UNROLL
    for (size_t layer = 0; layer < 3; layer++) {
      MLDSA_UNROLL
      for (size_t run = 0; run < 4; run++) {
        const factor zetas = load_factors(&mldsa_avx2_inverse_zetas[4 * quarter + run][2 - layer]);
        deinterleave(v + 2 * run);
        inverse_butterfly(&v[2 * run], &v[2 * run + 1], zetas, q);
      }
    }
    MLDSA_UNROLL
    for (size_t run = 0; run < 4; run++) swap_halves(v + 2 * run);
    inverse_layer(v, 0, 31 - 4 * quarter, q);
    inverse_layer(v, 1, 15 - 2 * quarter, q);
    store_eight(out->c + 64 * quarter, 8, v);
  }
  for (size_t column = 0; column < 32; column += 8) {
    load_eight(v, out->c + column, 32);
    inverse_layer(v, 0, 7, q);
    inverse_layer(v, 1, 3, q);
    MLDSA_UNROLL
    for (size_t i = 0; i < 4; i++) last_butterfly(&v[i], &v[i + 4], q);
    store_eight(out->c + column, 32, v);
  }
}

MLDSA_TARGET_END

#endif
