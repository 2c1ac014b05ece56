// Sixteen 32-bit lanes, as the headers in vector/ describe them.
#ifndef MLDSA_BACKENDS_AVX512_VEC_H
#define MLDSA_BACKENDS_AVX512_VEC_H

#include <immintrin.h>

#include "avx512.h"

MLDSA_TARGET_BEGIN(MLDSA_AVX512_FEATURES)

typedef __m512i vec;
enum { VEC_WIDTH = 16 };

#define VEC_SHIFT_LEFT _mm512_slli_epi32
#define VEC_SHIFT_RIGHT _mm512_srai_epi32

MLDSA_INLINE vec vec_load(const void *from) { return _mm512_loadu_si512(from); }
MLDSA_INLINE void vec_store(void *to, vec a) { _mm512_storeu_si512(to, a); }
MLDSA_INLINE vec vec_splat(int32_t value) { return _mm512_set1_epi32(value); }
MLDSA_INLINE vec vec_add(vec a, vec b) { return _mm512_add_epi32(a, b); }
MLDSA_INLINE vec vec_subtract(vec a, vec b) { return _mm512_sub_epi32(a, b); }
MLDSA_INLINE vec vec_multiply(vec a, vec b) { return _mm512_mullo_epi32(a, b); }
MLDSA_INLINE vec vec_abs(vec a) { return _mm512_abs_epi32(a); }
MLDSA_INLINE vec vec_and(vec a, vec b) { return _mm512_and_si512(a, b); }
MLDSA_INLINE vec vec_or(vec a, vec b) { return _mm512_or_si512(a, b); }
MLDSA_INLINE vec vec_xor(vec a, vec b) { return _mm512_xor_si512(a, b); }
MLDSA_INLINE vec vec_min_unsigned(vec a, vec b) { return _mm512_min_epu32(a, b); }
MLDSA_INLINE vec vec_max(vec a, vec b) { return _mm512_max_epi32(a, b); }
MLDSA_INLINE vec vec_multiply_even(vec a, vec b) { return _mm512_mul_epi32(a, b); }
MLDSA_INLINE vec vec_add_wide(vec a, vec b) { return _mm512_add_epi64(a, b); }
MLDSA_INLINE vec vec_subtract_wide(vec a, vec b) { return _mm512_sub_epi64(a, b); }
MLDSA_INLINE vec vec_add_bytes(vec a, vec b) { return _mm512_add_epi8(a, b); }

MLDSA_INLINE vec vec_load_bytes(const uint8_t *from) {
  return _mm512_cvtepu8_epi32(_mm_loadu_si128((const __m128i *)from));
}

MLDSA_INLINE uint32_t vec_sign_bits(vec a) { return _mm512_movepi32_mask(a); }
MLDSA_INLINE int32_t vec_sum(vec a) { return _mm512_reduce_add_epi32(a); }

MLDSA_INLINE vec vec_lane_numbers(void) {
  return _mm512_set_epi32(15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0);
}

// A mask of the first `count` lanes, for count < 64. Memory under the other lanes is not touched.
MLDSA_INLINE uint64_t first_lanes(size_t count) { return ((uint64_t)1 << count) - 1; }

// Gives each lane the four bytes from its offset on.
MLDSA_INLINE vec vec_byte_windows(vec offsets) {
  return vec_add(vec_multiply(offsets, vec_splat(0x01010101)), vec_splat(0x03020100));
}

// Brings the odd lanes to where vec_multiply_even reads.
MLDSA_INLINE vec vec_odd_lanes(vec a) { return _mm512_shuffle_epi32(a, _MM_PERM_DDBB); }

// The high halves of the 64-bit products of the even and of the odd lanes, back in lane order.
MLDSA_INLINE vec vec_high_halves(vec even, vec odd) {
  return _mm512_mask_shuffle_epi32(odd, 0x5555, even, _MM_PERM_DDBB);
}

// Hides a value, so that the compiler neither regroups the sums around it nor, if it is a constant,
// multiplies by it with shifts and additions.
MLDSA_INLINE vec vec_opaque(vec a) {
#ifdef MLDSA_GNU
  __asm__("" : "+v"(a));
#endif
  return a;
}

MLDSA_TARGET_END

#endif
