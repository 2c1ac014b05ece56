// Eight coefficients fill `bits` bytes. The inner loops unroll into fixed shifts.
#include "../packing.h"
#include "portable.h"

MLDSA_INLINE void pack_width(uint8_t *out, const mldsa_poly *a, mldsa_packing packing,
                             uint32_t bits) {
  const int32_t flip = mldsa_packing_flip(packing), offset = mldsa_packing_offset(packing);
  for (size_t i = 0; i < MLDSA_N; i += 8, out += bits) {
    uint64_t words[3] = {0};
    MLDSA_UNROLL
    for (uint32_t j = 0; j < 8; j++) {
      const uint64_t code = (uint32_t)((a->c[i + j] ^ flip) + offset);
      const uint32_t at = j * bits;
      words[at / 64] |= code << at % 64;
      if (at % 64 + bits > 64) words[at / 64 + 1] |= code >> (64 - at % 64);
    }
    MLDSA_UNROLL
    for (size_t w = 0; w < 3; w++) words[w] = mldsa_little_endian(words[w]);
    mldsa_copy(out, words, bits);
  }
}

MLDSA_INLINE void unpack_width(mldsa_poly *a, const uint8_t *bytes, mldsa_packing packing,
                               uint32_t bits) {
  const int32_t flip = mldsa_packing_flip(packing), offset = mldsa_packing_offset(packing);
  for (size_t i = 0; i < MLDSA_N; i += 8, bytes += bits) {
    uint64_t words[3] = {0};
    mldsa_copy(words, bytes, bits);
    MLDSA_UNROLL
    for (uint32_t j = 0; j < 8; j++) {
      const uint32_t at = j * bits;
      uint64_t code = mldsa_little_endian(words[at / 64]) >> at % 64;
      if (at % 64 + bits > 64) code |= mldsa_little_endian(words[at / 64 + 1]) << (64 - at % 64);
      a->c[i + j] = ((int32_t)(code & ((1U << bits) - 1)) ^ flip) + offset;
    }
  }
}

void mldsa_portable_pack(uint8_t *out, const mldsa_poly *a, mldsa_packing packing) {
  MLDSA_FOR_WIDTH(packing.bits, pack_width, out, a, packing);
}

void mldsa_portable_unpack(mldsa_poly *a, const uint8_t *bytes, mldsa_packing packing) {
  MLDSA_FOR_WIDTH(packing.bits, unpack_width, a, bytes, packing);
}
