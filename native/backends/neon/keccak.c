// One Keccak state in general-purpose registers.
#include "neon.h"

#ifdef MLDSA_ARM64

#include "../keccak_scalar.h"

void mldsa_neon_keccak(uint64_t state[MLDSA_KECCAK_WORDS]) { keccak_permute(state); }

#endif
