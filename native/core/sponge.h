// The steps of SHAKE (FIPS 202) between permutations, on one state whose words lie `width` apart.
#ifndef MLDSA_CORE_SPONGE_H
#define MLDSA_CORE_SPONGE_H

#include "mldsa.h"

enum { SHAKE_SUFFIX = 0x1f, LAST_PAD_BIT = 0x80 };

MLDSA_INLINE void xor_byte(uint64_t *state, size_t width, size_t position, uint64_t byte) {
  state[position / 8 * width] ^= byte << 8 * (position % 8);
}

// XORs in as much of `input` as fits in SHAKE256's block from `position`, and returns the new
// position.
MLDSA_INLINE size_t xor_input(uint64_t *state, size_t width, size_t position, mldsa_span *input) {
  const size_t length = mldsa_min(input->length, MLDSA_SHAKE256_RATE - position);
  if (length == 0) return position;
  const size_t end = position + length;
  const uint8_t *data = input->data;
  *input = (mldsa_span){data + length, input->length - length};
  if (length == MLDSA_SHAKE256_RATE) {
    MLDSA_UNROLL
    for (size_t w = 0; w < MLDSA_SHAKE256_RATE / 8; w++)
      state[w * width] ^= mldsa_load64(data + 8 * w);
    return end;
  }
  for (; position < end && position % 8 != 0; position++) xor_byte(state, width, position, *data++);
  for (uint64_t *word = state + position / 8 * width; position + 8 <= end; word += width) {
    *word ^= mldsa_load64(data);
    position += 8, data += 8;
  }
  for (; position < end; position++) xor_byte(state, width, position, *data++);
  return end;
}

MLDSA_INLINE void pad(uint64_t *state, size_t width, size_t position) {
  xor_byte(state, width, position, SHAKE_SUFFIX);
  xor_byte(state, width, MLDSA_SHAKE256_RATE - 1, LAST_PAD_BIT);
}

// From a state whose words are adjacent.
MLDSA_INLINE void read_output(uint8_t *out, size_t length, const uint64_t *state) {
  size_t i = 0;
  for (; i + 8 <= length; i += 8) mldsa_store64(out + i, state[i / 8]);
  for (; i < length; i++) out[i] = (uint8_t)(state[i / 8] >> 8 * (i % 8));
}

#endif
