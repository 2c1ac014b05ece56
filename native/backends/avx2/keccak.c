// One state gains nothing from AVX2, but BMI's andn and rorx spare it the copies.
#include "avx2.h"

#ifdef MLDSA_X86_64

#include "../tables.h"

MLDSA_TARGET_BEGIN(MLDSA_AVX2_FEATURES)

#include "../keccak_scalar.h"

void mldsa_avx2_keccak(uint64_t state[MLDSA_KECCAK_WORDS]) { keccak_permute(state); }

MLDSA_TARGET_END

#endif
