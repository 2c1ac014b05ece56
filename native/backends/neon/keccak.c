// One Keccak state in general-purpose registers.
#include "neon.h"

#ifdef MLDSA_ARM64

#include "keccak_steps.h"

void mldsa_neon_keccak(uint64_t state[MLDSA_KECCAK_WORDS]) {
  scalar_state s;
  scalar_load(&s, state, 1);
  round_cursor round = mldsa_keccak_round_constants;
  do {
#define STEP(n) scalar_step(&s, n, &round)
    FOR_ROUND(STEP);
  } while (rounds_remain(round));
  scalar_store(state, 1, &s);
}

#endif
