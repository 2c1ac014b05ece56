// Two Keccak states side by side, with the SHA3 instructions.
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
#define WORD_CHI(a, b, c) vbcaxq_u64(a, c, b)
#define WORD_END_ROUND(state)

#include "../keccak_permutation.h"

void mldsa_neon_sha3_keccak_lanes(uint64_t *states) { keccak_permute((word *)states); }

MLDSA_TARGET_END

#endif
