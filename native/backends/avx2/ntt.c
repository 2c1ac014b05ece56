// The transforms on half a polynomial at a time, with the portable back end's bounds. One layer
// joins the halves.
#include "avx2.h"

#ifdef MLDSA_X86_64

#include "../tables.h"
#include "vec.h"

MLDSA_TARGET_BEGIN(MLDSA_AVX2_FEATURES)

#include "../vector/butterflies_x86.h"

// Loading from one entry on brings the odd lanes' quotients to the even lanes.
MLDSA_INLINE factor load_factors(const mldsa_avx2_factors *from) {
  return (factor){vec_load(from->values), vec_load(from->quotients),
                  vec_load((const uint8_t *)from + sizeof(int32_t))};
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

enum { HALF = MLDSA_N / 2 };

void mldsa_avx2_ntt(mldsa_ntt_poly *out, const mldsa_poly *a) {
  const vec q = vec_opaque(vec_splat(MLDSA_Q));
  MLDSA_UNROLL
  for (size_t i = 0; i < HALF; i += VEC_WIDTH) {
    vec low = vec_load(a->c + i), high = vec_load(a->c + HALF + i);
    forward_butterfly(&low, &high, splat_factor(&mldsa_zetas[1]), q);
    vec_store(out->c + i, low);
    vec_store(out->c + HALF + i, high);
  }
  for (size_t half = 0; half < 2; half++) {
    int32_t *c = out->c + HALF * half;
    vec v[REGISTERS];
    MLDSA_UNROLL
    for (size_t i = 0; i < REGISTERS; i++) v[i] = vec_load(c + i * VEC_WIDTH);
    forward_across_registers(v, 2 + half, q);
    MLDSA_UNROLL
    for (size_t layer = 0; layer < 3; layer++) {
      MLDSA_UNROLL
      for (size_t run = 0; run < PAIRS; run++) {
        if (layer == 0) swap_halves(v + 2 * run);
        if (layer > 0) interleave(v + 2 * run);
        const factor zetas = load_factors(&mldsa_avx2_forward_zetas[PAIRS * half + run][layer]);
        forward_butterfly(&v[2 * run], &v[2 * run + 1], zetas, q);
      }
    }
    MLDSA_UNROLL
    for (size_t run = 0; run < PAIRS; run++) {
      interleave(v + 2 * run);
      swap_halves(v + 2 * run);
      vec_store(c + 16 * run, v[2 * run]);
      vec_store(c + 16 * run + 8, v[2 * run + 1]);
    }
  }
}

void mldsa_avx2_inverse_ntt(mldsa_poly *out, const mldsa_ntt_poly *a) {
  const vec q = vec_opaque(vec_splat(MLDSA_Q));
  for (size_t half = 0; half < 2; half++) {
    vec v[REGISTERS];
    MLDSA_UNROLL
    for (size_t layer = 0; layer < 3; layer++) {
      MLDSA_UNROLL
      for (size_t run = 0; run < PAIRS; run++) {
        const int32_t *from = a->c + HALF * half + 16 * run;
        if (layer == 0) {
          v[2 * run] = vec_load_halves(from, from + 8);
          v[2 * run + 1] = vec_load_halves(from + 4, from + 12);
        }
        const factor zetas = load_factors(&mldsa_avx2_inverse_zetas[PAIRS * half + run][2 - layer]);
        deinterleave(v + 2 * run);
        inverse_butterfly(&v[2 * run], &v[2 * run + 1], zetas, q);
      }
    }
    MLDSA_UNROLL
    for (size_t run = 0; run < PAIRS; run++) swap_halves(v + 2 * run);
    inverse_across_registers(v, 4, 3 - half, q);
    MLDSA_UNROLL
    for (size_t i = 0; i < REGISTERS; i++) vec_store(out->c + HALF * half + i * VEC_WIDTH, v[i]);
  }
  MLDSA_UNROLL
  for (size_t i = 0; i < HALF; i += VEC_WIDTH) {
    vec low = vec_load(out->c + i), high = vec_load(out->c + HALF + i);
    last_butterfly(&low, &high, q);
    vec_store(out->c + i, low);
    vec_store(out->c + HALF + i, high);
  }
}

MLDSA_TARGET_END

#endif
