#include "../keccak_scalar.h"
#include "portable.h"

void mldsa_portable_keccak(uint64_t state[MLDSA_KECCAK_WORDS]) { keccak_permute(state); }

void mldsa_portable_read_lanes(uint8_t *out, size_t stride, const uint64_t *states, size_t rate) {
  (void)stride;
  for (size_t w = 0; w < rate / 8; w++) mldsa_store64(out + 8 * w, states[w]);
}
