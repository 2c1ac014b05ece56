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

enum { CANDIDATES = MLDSA_SHAKE128_RATE / 3 };  // three and a half registers

// Algorithm 14 before the comparison with q, from candidate i on. Lanes past the block are zero.
MLDSA_INLINE vec load_candidates(const uint8_t *block, size_t i) {
  const vec triples = vec_byte_windows(vec_multiply(vec_lane_numbers(), vec_splat(3)));
  const vec bytes = 3 * i + sizeof(vec) <= MLDSA_SHAKE128_RATE
                        ? vec_load(block + 3 * i)
                        : _mm512_maskz_loadu_epi8(first_lanes(3 * (CANDIDATES - i)), block + 3 * i);
  return vec_and(_mm512_permutexvar_epi8(triples, bytes), vec_splat(0x7fffff));
}

// Stores the first candidates of a block as they come, and says whether all were below q.
MLDSA_INLINE bool take_all(int32_t *out, const uint8_t *block, size_t registers) {
  vec largest = vec_splat(0);
  MLDSA_UNROLL
  for (size_t i = 0; i < registers * VEC_WIDTH; i += VEC_WIDTH) {
    const vec z = load_candidates(block, i);
    vec_store(out + i, z);
    largest = vec_max(largest, z);
  }
  return _mm512_cmpge_epi32_mask(largest, vec_splat(MLDSA_Q)) == 0;
}

size_t mldsa_avx512_sample_uniform_vartime(mldsa_ntt_poly *a, size_t filled, const uint8_t *block) {
  // Nineteen blocks in twenty have no rejection, and four such leave two registers to fill.
  if (filled <= MLDSA_N - 4 * VEC_WIDTH) {
    if (take_all(a->c + filled, block, 4)) return filled + CANDIDATES;
  } else if (filled == MLDSA_N - 2 * VEC_WIDTH) {
    if (take_all(a->c + filled, block, 2)) return MLDSA_N;
  }
  MLDSA_UNROLL
  for (size_t i = 0; i < CANDIDATES; i += VEC_WIDTH) {
    const vec z = load_candidates(block, i);
    const uint32_t below_q = _mm512_cmplt_epi32_mask(z, vec_splat(MLDSA_Q));
    filled = append(a->c, filled, z,
                    below_q & (uint32_t)first_lanes(mldsa_min(VEC_WIDTH, CANDIDATES - i)));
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
