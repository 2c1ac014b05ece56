#include "avx2.h"

#ifdef MLDSA_X86_64

#include "../portable/portable.h"
#include "../tables.h"
#include "vec.h"

MLDSA_TARGET_BEGIN(MLDSA_AVX2_FEATURES)

// Algorithm 14 on 24 bytes, before the comparison with q.
MLDSA_INLINE vec load_candidates(const uint8_t *bytes) {
  const vec triples = _mm256_setr_epi8(0, 1, 2, -1, 3, 4, 5, -1, 6, 7, 8, -1, 9, 10, 11, -1,  //
                                       4, 5, 6, -1, 7, 8, 9, -1, 10, 11, 12, -1, 13, 14, 15, -1);
  return vec_and(_mm256_shuffle_epi8(vec_load_halves(bytes, bytes + 8), triples),
                 vec_splat(0x7fffff));
}

// Byte j is the position of the j-th lane that `accepted` marks.
MLDSA_INLINE __m128i load_positions(uint32_t accepted) {
  return _mm_loadl_epi64((const __m128i *)&mldsa_set_bit_positions[accepted]);
}

// Stores the first candidates of a block as they come, and says whether all were below q.
MLDSA_INLINE bool take_all(int32_t *out, const uint8_t *block, size_t registers) {
  vec largest = vec_splat(0);
  MLDSA_UNROLL
  for (size_t r = 0; r < registers; r++) {
    const vec z = load_candidates(block + 3 * VEC_WIDTH * r);
    vec_store(out + VEC_WIDTH * r, z);
    largest = vec_max(largest, z);
  }
  return vec_sign_bits(vec_subtract(vec_splat(MLDSA_Q - 1), largest)) == 0;
}

size_t mldsa_avx2_sample_uniform_vartime(mldsa_ntt_poly *a, size_t filled, const uint8_t *block) {
  // Nineteen blocks in twenty have no rejection, and four such leave four registers to fill.
  enum { BLOCK = MLDSA_SHAKE128_RATE / 3, REST = MLDSA_N - 4 * BLOCK };
  if (filled <= MLDSA_N - BLOCK) {
    if (take_all(a->c + filled, block, BLOCK / VEC_WIDTH)) return filled + BLOCK;
  } else if (filled == MLDSA_N - REST) {
    if (take_all(a->c + filled, block, REST / VEC_WIDTH)) return MLDSA_N;
  }

  size_t i = 0;
  for (; i < MLDSA_SHAKE128_RATE && filled <= MLDSA_N - VEC_WIDTH; i += 3 * VEC_WIDTH) {
    const vec z = load_candidates(block + i);
    const uint32_t accepted = vec_sign_bits(vec_subtract(z, vec_splat(MLDSA_Q)));
    vec_store(a->c + filled,
              _mm256_permutevar8x32_epi32(z, _mm256_cvtepu8_epi32(load_positions(accepted))));
    filled += (size_t)_mm_popcnt_u32(accepted);
  }
  if (i == MLDSA_SHAKE128_RATE || filled == MLDSA_N) return filled;
  return mldsa_portable_sample_triples_vartime(a, filled, block + i, MLDSA_SHAKE128_RATE - i);
}

size_t mldsa_avx2_sample_bounded(mldsa_poly *s, size_t filled, const uint8_t *block, size_t length,
                                 int32_t eta) {
  // Algorithm 15 for each nibble. The table is a register, so a look-up has no address.
  const __m128i values = eta == 2
                             ? _mm_setr_epi8(2, 1, 0, -1, -2, 2, 1, 0, -1, -2, 2, 1, 0, -1, -2, 0)
                             : _mm_setr_epi8(4, 3, 2, 1, 0, -1, -2, -3, -4, 0, 0, 0, 0, 0, 0, 0);
  const __m128i limit = _mm_set1_epi8(eta == 2 ? 15 : 9);
  size_t i = 0;
  for (; i < length && filled <= MLDSA_N - 2 * VEC_WIDTH; i += 8) {
    const __m128i bytes = _mm_loadl_epi64((const __m128i *)(block + i));
    const __m128i nibbles =
        _mm_and_si128(_mm_unpacklo_epi8(bytes, _mm_srli_epi16(bytes, 4)), _mm_set1_epi8(15));
    uint32_t accepted = (uint32_t)_mm_movemask_epi8(_mm_sub_epi8(nibbles, limit));
    mldsa_declassify(MLDSA_LEAK_REJECTED_NIBBLES, &accepted, sizeof accepted);
    __m128i candidates = _mm_shuffle_epi8(values, nibbles);
    MLDSA_UNROLL
    for (size_t half = 0; half < 2; half++) {
      const __m128i kept = _mm_shuffle_epi8(candidates, load_positions(accepted & 0xff));
      vec_store(s->c + filled, _mm256_cvtepi8_epi32(kept));
      filled += (size_t)_mm_popcnt_u32(accepted & 0xff);
      candidates = _mm_srli_si128(candidates, 8);
      accepted >>= 8;
    }
  }
  return mldsa_portable_sample_bounded(s, filled, block + i, length - i, eta);
}

MLDSA_TARGET_END

#endif
