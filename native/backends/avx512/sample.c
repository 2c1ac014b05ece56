#include "avx512.h"

#ifdef MLDSA_X86_64

#include "../secret.h"
#include "vec.h"

MLDSA_TARGET_BEGIN(MLDSA_AVX512_FEATURES)

// Appends the accepted candidates to c, as far as they fit. Only public lane numbers are
// compressed, and in a register: the form that stores is slow on Zen 4.
MLDSA_INLINE size_t append(int32_t c[MLDSA_N], size_t filled, vec candidates, uint32_t accepted) {
  const vec order = _mm512_maskz_compress_epi32((__mmask16)accepted, vec_lane_numbers());
  const vec kept = _mm512_permutexvar_epi32(order, candidates);
  const size_t count = (size_t)_mm_popcnt_u32(accepted), room = MLDSA_N - filled;
  if (room >= VEC_WIDTH) {
    vec_store(c + filled, kept);
    return filled + count;
  }
  _mm512_mask_storeu_epi32(c + filled, (__mmask16)first_lanes(room), kept);
  return filled + mldsa_min(count, room);
}

// A block is three and a half registers of candidates.
size_t mldsa_avx512_sample_uniform_vartime(mldsa_ntt_poly *a, size_t filled, const uint8_t *block) {
  const vec triples = vec_byte_windows(vec_multiply(vec_lane_numbers(), vec_splat(3)));
  MLDSA_UNROLL
  for (size_t i = 0; i < MLDSA_SHAKE128_RATE / 3; i += VEC_WIDTH) {
    const size_t count = mldsa_min(VEC_WIDTH, MLDSA_SHAKE128_RATE / 3 - i);
    const vec bytes = _mm512_maskz_loadu_epi8(first_lanes(3 * count), block + 3 * i);
    const vec z = vec_and(_mm512_permutexvar_epi8(triples, bytes), vec_splat(0x7fffff));
    const uint32_t below_q = _mm512_cmplt_epi32_mask(z, vec_splat(MLDSA_Q));
    filled = append(a->c, filled, z, below_q & (uint32_t)first_lanes(count));
  }
  return filled;
}

size_t mldsa_avx512_sample_bounded(mldsa_poly *s, size_t filled, const uint8_t *block,
                                   size_t length, int32_t eta) {
  // Algorithm 15 for each nibble. The table is a register, so a look-up has no address.
  const vec values = eta == 2
                         ? _mm512_set_epi32(0, -2, -1, 0, 1, 2, -2, -1, 0, 1, 2, -2, -1, 0, 1, 2)
                         : vec_subtract(vec_splat(4), vec_lane_numbers());
  const vec limit = vec_splat(eta == 2 ? 15 : 9);
  for (size_t i = 0; i < length && filled < MLDSA_N; i += 8) {
    const vec bytes = _mm512_cvtepu8_epi64(_mm_loadl_epi64((const __m128i *)(block + i)));
    const vec nibbles = vec_and(vec_or(bytes, _mm512_slli_epi64(bytes, 28)), vec_splat(15));
    uint32_t accepted = vec_sign_bits(vec_subtract(nibbles, limit));
    mldsa_declassify(MLDSA_LEAK_REJECTED_NIBBLES, &accepted, sizeof accepted);
    filled = append(s->c, filled, _mm512_permutexvar_epi32(nibbles, values), accepted);
  }
  return filled;
}

MLDSA_TARGET_END

#endif
