#include "portable.h"

size_t mldsa_portable_sample_triples_vartime(mldsa_ntt_poly *a, size_t filled, const uint8_t *bytes,
                                             size_t length) {
  for (size_t i = 0; i < length && filled < MLDSA_N; i += 3) {
    // Algorithm 14.
    const int32_t z = bytes[i] | bytes[i + 1] << 8 | (bytes[i + 2] & 0x7f) << 16;
    if (z < MLDSA_Q) a->c[filled++] = z;
  }
  return filled;
}

size_t mldsa_portable_sample_uniform_vartime(mldsa_ntt_poly *a, size_t filled,
                                             const uint8_t *block) {
  return mldsa_portable_sample_triples_vartime(a, filled, block, MLDSA_SHAKE128_RATE);
}

// Algorithm 15. A rejected value is stored too, and overwritten by the next.
MLDSA_INLINE size_t take_nibble(mldsa_poly *s, size_t filled, uint32_t nibble, int32_t eta) {
  uint32_t accepted = mldsa_opaque(nibble - (eta == 2 ? 15 : 9)) >> 31;
  mldsa_declassify(MLDSA_LEAK_REJECTED_NIBBLES, &accepted, sizeof accepted);
  // 13 * n >> 6 is n / 5 for n < 16.
  const uint32_t value = eta == 2 ? nibble - 5 * mldsa_opaque(13 * nibble >> 6) : nibble;
  s->c[filled] = eta - (int32_t)value;
  return filled + accepted;
}

size_t mldsa_portable_sample_bounded(mldsa_poly *s, size_t filled, const uint8_t *block,
                                     size_t length, int32_t eta) {
  for (size_t i = 0; i < length && filled < MLDSA_N; i++) {
    filled = take_nibble(s, filled, block[i] & 15, eta);
    if (filled < MLDSA_N) filled = take_nibble(s, filled, block[i] >> 4, eta);
  }
  return filled;
}
