// Keccak with the SHA3 instructions. valgrind cannot run them, so test/backends/neon/ scans the
// machine code of this file instead: keep it free of calls.
#include "neon.h"

#ifdef MLDSA_NEON_SHA3

#include <arm_neon.h>

#include "../tables.h"

MLDSA_TARGET_BEGIN(MLDSA_NEON_SHA3)

typedef uint64x2_t word;

#define WORD_SPLAT vdupq_n_u64
#define WORD_XOR veorq_u64
#define WORD_XOR3 veor3q_u64
#define WORD_XOR_ROTATED vrax1q_u64
#define WORD_ROTATE_XOR(a, b, n) vxarq_u64(a, b, 64 - (n))

#ifdef MLDSA_NEON_FAST_SHA3

#define WORD_CHI(a, b, c) vbcaxq_u64(a, c, b)

#include "../keccak_permutation.h"

void mldsa_neon_sha3_keccak_lanes(uint64_t *states) { keccak_permute((word *)states); }

// Half of each register is wasted, yet this takes fewer instructions than the scalar code.
void mldsa_neon_sha3_keccak(uint64_t state[MLDSA_KECCAK_WORDS]) {
  word words[MLDSA_KECCAK_WORDS];
  MLDSA_UNROLL
  for (size_t w = 0; w < MLDSA_KECCAK_WORDS; w++) words[w] = vld1q_dup_u64(state + w);
  keccak_permute(words);
  MLDSA_UNROLL
  for (size_t w = 0; w < MLDSA_KECCAK_WORDS; w++) vst1q_lane_u64(state + w, words[w], 0);
}

#else

// Not BCAX: the one pipeline that runs it is busy, and the others are not.
#define WORD_CHI(a, b, c) veorq_u64(a, pinned_word(vbicq_u64(c, b)))

#include "keccak_hybrid.h"

void mldsa_neon_sha3_keccak_lanes(uint64_t *states) { keccak_permute_four(states); }

#endif

MLDSA_TARGET_END

#endif
