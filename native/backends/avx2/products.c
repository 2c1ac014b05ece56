#include "avx2.h"

#ifdef MLDSA_X86_64

#include "vec.h"

MLDSA_TARGET_BEGIN(MLDSA_AVX2_FEATURES)

// Leaves a / 2^32 mod q in the high half of each 64-bit lane.
MLDSA_INLINE vec montgomery_reduce(vec a, vec q, vec q_inverse) {
  return _mm256_sub_epi64(a, _mm256_mul_epi32(_mm256_mul_epi32(a, q_inverse), q));
}

void mldsa_avx2_dot(mldsa_ntt_poly *out, const mldsa_ntt_poly *a, const mldsa_ntt_poly *b,
                    size_t count) {
  enum { REGISTERS = 4 };
  const vec q = vec_opaque(vec_splat(MLDSA_Q)), q_inverse = vec_opaque(vec_splat(MLDSA_Q_INVERSE));
  for (size_t i = 0; i < MLDSA_N; i += REGISTERS * VEC_WIDTH) {
    vec even[REGISTERS], odd[REGISTERS];
    MLDSA_UNROLL
    for (size_t r = 0; r < REGISTERS; r++) even[r] = odd[r] = vec_splat(0);
    for (size_t j = 0; j < count; j++) {
      MLDSA_UNROLL
      for (size_t r = 0; r < REGISTERS; r++) {
        const vec x = vec_load(a[j].c + i + r * VEC_WIDTH),
                  y = vec_load(b[j].c + i + r * VEC_WIDTH);
        even[r] = _mm256_add_epi64(even[r], _mm256_mul_epi32(x, y));
        odd[r] = _mm256_add_epi64(odd[r], _mm256_mul_epi32(vec_odd_lanes(x), vec_odd_lanes(y)));
      }
    }
    MLDSA_UNROLL
    for (size_t r = 0; r < REGISTERS; r++) {
      vec_store(out->c + i + r * VEC_WIDTH,
                vec_high_halves(montgomery_reduce(even[r], q, q_inverse),
                                montgomery_reduce(odd[r], q, q_inverse)));
    }
  }
}

// Adds up `count` rotations, a byte to a coefficient. Up to 31 bytes of at most 8 never wrap.
MLDSA_INLINE void sum_rotations(uint8_t out[MLDSA_N], const uint16_t *exponents, size_t count,
                                const mldsa_rotations *s) {
  vec sums[8];
  MLDSA_UNROLL
  for (size_t r = 0; r < 8; r++) sums[r] = vec_splat(0);
  for (size_t term = 0; term < count; term++) {
    const uint8_t *rotation = s->bytes + 2 * MLDSA_N - exponents[term];
    MLDSA_UNROLL
    for (size_t r = 0; r < 8; r++) sums[r] = _mm256_add_epi8(sums[r], vec_load(rotation + 32 * r));
  }
  MLDSA_UNROLL
  for (size_t r = 0; r < 8; r++) vec_store(out + 32 * r, sums[r]);
}

MLDSA_INLINE vec load_widened(const uint8_t *bytes) {
  return _mm256_cvtepu8_epi32(_mm_loadl_epi64((const __m128i *)bytes));
}

void mldsa_avx2_challenge_product(mldsa_poly *out, const mldsa_challenge *c,
                                  const mldsa_rotations *s, int32_t eta) {
  const size_t half = c->tau / 2;
  const vec bias = vec_splat((int32_t)c->tau * eta);
  MLDSA_ALIGNED uint8_t first[MLDSA_N], second[MLDSA_N];
  sum_rotations(first, c->exponents, half, s);
  sum_rotations(second, c->exponents + half, c->tau - half, s);
  for (size_t i = 0; i < MLDSA_N; i += VEC_WIDTH) {
    const vec sum = vec_add(load_widened(first + i), load_widened(second + i));
    vec_store(out->c + i, vec_subtract(sum, bias));
  }
}

MLDSA_TARGET_END

#endif
