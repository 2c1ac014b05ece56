// One Keccak state in the low words of 128-bit registers. All 25 fit, and chi is one instruction.
#include "avx512.h"

#ifdef MLDSA_X86_64

#include "../tables.h"
#include "vec.h"

MLDSA_TARGET_BEGIN(MLDSA_AVX512_FEATURES)

typedef __m128i word;

#define WORD_INTRINSIC(name) _mm_##name
#define WORD_XOR _mm_xor_si128
#define WORD_SPLAT(constant) _mm_set1_epi64x((int64_t)(constant))

#include "keccak_words.h"

void mldsa_avx512_keccak(uint64_t state[MLDSA_KECCAK_WORDS]) {
  word words[MLDSA_KECCAK_WORDS];
  MLDSA_UNROLL
  for (size_t w = 0; w < MLDSA_KECCAK_WORDS; w++)
    words[w] = _mm_loadl_epi64((const word *)&state[w]);
  keccak_permute(words);
  MLDSA_UNROLL
  for (size_t w = 0; w < MLDSA_KECCAK_WORDS; w++) _mm_storel_epi64((word *)&state[w], words[w]);
}

MLDSA_TARGET_END

#endif
