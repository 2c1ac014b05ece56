// The controls for test/backends/neon/state-flow.mts: each function lets the state decide a branch
// or an address, or hands it to code that the scan does not see.
#include <arm_neon.h>

#include "backends/neon/neon.h"

extern const uint64_t planted_table[256];
void planted_callee(uint64_t word);

MLDSA_TARGET_BEGIN(MLDSA_NEON_SHA3)

MLDSA_INLINE uint64_t mixed(const uint64_t *state) {
  return vgetq_lane_u64(vxarq_u64(vld1q_u64(state), vld1q_u64(state + 2), 7), 1);
}

void planted_branch(uint64_t *state) {
  if (mixed(state) > 5) ((volatile uint64_t *)state)[4] = 1;
}

void planted_index(uint64_t *state) { state[4] = planted_table[mixed(state) & 255]; }

void planted_store(uint64_t *state) { state[mixed(state) & 15] = 0; }

void planted_spill(uint64_t *state) {
  volatile uint64_t spilled = mixed(state);
  state[4] = planted_table[spilled & 255];
}

// The index is public in the first pass only.
void planted_loop(uint64_t *state) {
  uint64_t index = 0;
  for (volatile int round = 0; round < 24; round++) index = planted_table[index & 255] ^ state[0];
  state[4] = index;
}

void planted_call(uint64_t *state) { planted_callee(mixed(state)); }

MLDSA_TARGET_END
