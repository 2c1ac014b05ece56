// Eight Keccak states side by side.
#include "avx512.h"

#ifdef MLDSA_X86_64

#include "../tables.h"
#include "vec.h"

MLDSA_TARGET_BEGIN(MLDSA_AVX512_FEATURES)

typedef vec word;

#define WORD_INTRINSIC(name) _mm512_##name
#define WORD_XOR vec_xor
#define WORD_SPLAT(constant) _mm512_set1_epi64((int64_t)(constant))

#include "keccak_words.h"

void mldsa_avx512_keccak_lanes(uint64_t *states) { keccak_permute((word *)states); }

// Turns eight words of all the lanes into a register for each lane.
MLDSA_INLINE void transpose(vec lanes[8], const uint64_t *states) {
  vec pairs[8], fours[8];
  MLDSA_UNROLL
  for (size_t i = 0; i < 4; i++) {
    const vec a = vec_load(states + 16 * i), b = vec_load(states + 16 * i + 8);
    pairs[i] = _mm512_unpacklo_epi64(a, b);      // lanes 0, 2, 4, 6
    pairs[4 + i] = _mm512_unpackhi_epi64(a, b);  // lanes 1, 3, 5, 7
  }
  MLDSA_UNROLL
  for (size_t i = 0; i < 4; i++) {
    fours[i] = _mm512_shuffle_i64x2(pairs[2 * i], pairs[2 * i + 1], 0x88);
    fours[4 + i] = _mm512_shuffle_i64x2(pairs[2 * i], pairs[2 * i + 1], 0xdd);
  }
  MLDSA_UNROLL
  for (size_t i = 0; i < 4; i++) {
    lanes[i] = _mm512_shuffle_i64x2(fours[2 * i], fours[2 * i + 1], 0x88);
    lanes[4 + i] = _mm512_shuffle_i64x2(fours[2 * i], fours[2 * i + 1], 0xdd);
  }
}

void mldsa_avx512_read_lanes(uint8_t *out, size_t stride, const uint64_t *states, size_t rate) {
  for (size_t w = 0; w < rate / 8; w += 8) {
    const __mmask8 wanted = (__mmask8)first_lanes(rate / 8 - w);
    vec lanes[8];
    transpose(lanes, states + 8 * w);
    MLDSA_UNROLL
    for (size_t lane = 0; lane < 8; lane++) {
      _mm512_mask_storeu_epi64(out + lane * stride + 8 * w, wanted, lanes[lane]);
    }
  }
}

MLDSA_TARGET_END

#endif
