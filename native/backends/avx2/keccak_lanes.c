// Four Keccak states side by side.
#include "avx2.h"

#ifdef MLDSA_X86_64

#include "../tables.h"
#include "vec.h"

MLDSA_TARGET_BEGIN(MLDSA_AVX2_FEATURES)

typedef vec word;

// AVX2 has no rotation. By whole bytes it is one shuffle, and doubling spares a shift.
MLDSA_INLINE word word_rotate(word a, int n) {
  if (n % 8 == 0) {
    const uint64_t order = 0x0706050403020100ULL << n | 0x0706050403020100ULL >> (64 - n);
    const int64_t low = (int64_t)order, high = (int64_t)(order + 0x0808080808080808);
    return _mm256_shuffle_epi8(a, _mm256_setr_epi64x(low, high, low, high));
  }
  return vec_or(n == 1 ? _mm256_add_epi64(a, a) : _mm256_slli_epi64(a, n),
                _mm256_srli_epi64(a, 64 - n));
}

#define WORD_SPLAT(constant) _mm256_set1_epi64x((int64_t)(constant))
#define WORD_XOR vec_xor
#define WORD_XOR3(a, b, c) vec_xor(vec_xor(a, b), c)
#define WORD_XOR_ROTATED(a, b) vec_xor(a, word_rotate(b, 1))
#define WORD_ROTATE_XOR(a, b, n) word_rotate(vec_xor(a, b), n)
#define WORD_CHI(a, b, c) vec_xor(a, _mm256_andnot_si256(b, c))
// gcc's own order of the steps is 3% slower on Zen 3. clang's is not.
#if defined(__GNUC__) && !defined(__clang__)
#define WORD_PIN(a) __asm__ volatile("" : "+x"(a))
#endif

#include "../keccak_permutation.h"

void mldsa_avx2_keccak_lanes(uint64_t *states) { keccak_permute((word *)states); }

// Both rates are one word more than a multiple of four.
void mldsa_avx2_read_lanes(uint8_t *out, size_t stride, const uint64_t *states, size_t rate) {
  const size_t last = rate / 8 - 1;
  for (size_t w = 0; w < last; w += 4) {
    MLDSA_UNROLL
    for (size_t lane = 0; lane < 4; lane += 2) {
      const uint64_t *words = states + 4 * w + lane;
      const vec even = vec_load_halves(words, words + 8);
      const vec odd = vec_load_halves(words + 4, words + 12);
      vec_store(out + lane * stride + 8 * w, _mm256_unpacklo_epi64(even, odd));
      vec_store(out + (lane + 1) * stride + 8 * w, _mm256_unpackhi_epi64(even, odd));
    }
  }
  for (size_t lane = 0; lane < 4; lane++) {
    mldsa_store64(out + lane * stride + 8 * last, states[4 * last + lane]);
  }
}

MLDSA_TARGET_END

#endif
