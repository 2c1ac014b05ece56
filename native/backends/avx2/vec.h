// Eight 32-bit lanes, as the headers in vector/ describe them.
#ifndef MLDSA_BACKENDS_AVX2_VEC_H
#define MLDSA_BACKENDS_AVX2_VEC_H

#include <immintrin.h>

#include "avx2.h"

MLDSA_TARGET_BEGIN(MLDSA_AVX2_FEATURES)

typedef __m256i vec;
enum { VEC_WIDTH = 8 };

#define VEC_SHIFT_LEFT _mm256_slli_epi32
#define VEC_SHIFT_RIGHT _mm256_srai_epi32

MLDSA_INLINE vec vec_load(const void *from) { return _mm256_loadu_si256((const vec *)from); }
MLDSA_INLINE void vec_store(void *to, vec a) { _mm256_storeu_si256((vec *)to, a); }
MLDSA_INLINE vec vec_splat(int32_t value) { return _mm256_set1_epi32(value); }
MLDSA_INLINE vec vec_add(vec a, vec b) { return _mm256_add_epi32(a, b); }
MLDSA_INLINE vec vec_subtract(vec a, vec b) { return _mm256_sub_epi32(a, b); }
MLDSA_INLINE vec vec_multiply(vec a, vec b) { return _mm256_mullo_epi32(a, b); }
MLDSA_INLINE vec vec_abs(vec a) { return _mm256_abs_epi32(a); }
MLDSA_INLINE vec vec_and(vec a, vec b) { return _mm256_and_si256(a, b); }
MLDSA_INLINE vec vec_or(vec a, vec b) { return _mm256_or_si256(a, b); }
MLDSA_INLINE vec vec_xor(vec a, vec b) { return _mm256_xor_si256(a, b); }
MLDSA_INLINE vec vec_min_unsigned(vec a, vec b) { return _mm256_min_epu32(a, b); }
MLDSA_INLINE vec vec_max(vec a, vec b) { return _mm256_max_epi32(a, b); }
MLDSA_INLINE vec vec_multiply_even(vec a, vec b) { return _mm256_mul_epi32(a, b); }
MLDSA_INLINE vec vec_add_wide(vec a, vec b) { return _mm256_add_epi64(a, b); }
MLDSA_INLINE vec vec_subtract_wide(vec a, vec b) { return _mm256_sub_epi64(a, b); }
MLDSA_INLINE vec vec_add_bytes(vec a, vec b) { return _mm256_add_epi8(a, b); }

MLDSA_INLINE vec vec_load_bytes(const uint8_t *from) {
  return _mm256_cvtepu8_epi32(_mm_loadl_epi64((const __m128i *)from));
}

MLDSA_INLINE uint32_t vec_sign_bits(vec a) {
  return (uint32_t)_mm256_movemask_ps(_mm256_castsi256_ps(a));
}

MLDSA_INLINE int32_t vec_sum(vec a) {
  a = vec_add(a, _mm256_permute2x128_si256(a, a, 1));
  a = vec_add(a, _mm256_shuffle_epi32(a, 0x4e));
  a = vec_add(a, _mm256_shuffle_epi32(a, 0xb1));
  return _mm_cvtsi128_si32(_mm256_castsi256_si128(a));
}

// Sixteen bytes from each address.
MLDSA_INLINE vec vec_load_halves(const void *low, const void *high) {
  return _mm256_inserti128_si256(_mm256_castsi128_si256(_mm_loadu_si128((const __m128i *)low)),
                                 _mm_loadu_si128((const __m128i *)high), 1);
}

// Where they overlap, the high half wins.
MLDSA_INLINE void vec_store_halves(void *low, void *high, vec a) {
  _mm_storeu_si128((__m128i *)low, _mm256_castsi256_si128(a));
  _mm_storeu_si128((__m128i *)high, _mm256_extracti128_si256(a, 1));
}

// Brings the odd lanes to where vec_multiply_even reads.
MLDSA_INLINE vec vec_odd_lanes(vec a) {
  return _mm256_castps_si256(_mm256_movehdup_ps(_mm256_castsi256_ps(a)));
}

// The high halves of the 64-bit products of the even and of the odd lanes, back in lane order.
MLDSA_INLINE vec vec_high_halves(vec even, vec odd) {
  return _mm256_blend_epi32(vec_odd_lanes(even), odd, 0xaa);
}

// Hides a value, so that the compiler neither regroups the sums around it nor, if it is a constant,
// multiplies by it with shifts and additions.
MLDSA_INLINE vec vec_opaque(vec a) {
#ifdef MLDSA_GNU
  __asm__("" : "+x"(a));
#endif
  return a;
}

MLDSA_TARGET_END

#endif
