#include "encoding.h"

size_t mldsa_public_key_bytes(const mldsa_params *p) { return mldsa_pk_t1(p->k).offset; }

size_t mldsa_private_key_bytes(const mldsa_params *p) { return mldsa_sk_t0(p, p->k).offset; }

size_t mldsa_signature_bytes(const mldsa_params *p) {
  return mldsa_signature_hints(p) + p->omega + p->k;
}

void mldsa_pack_hints_vartime(const mldsa_params *p, uint8_t *y, const mldsa_hint *h) {
  mldsa_fill(y, 0, p->omega);
  size_t index = 0;
  for (size_t i = 0; i < p->k; i++) {
    for (size_t w = 0; w < MLDSA_N / 32; w++) {
      for (uint32_t word = h[i].words[w]; word != 0; word &= word - 1) {
        y[index++] = (uint8_t)(32 * w + mldsa_lowest_bit_vartime(word));
      }
    }
    y[p->omega + i] = (uint8_t)index;
  }
}

bool mldsa_unpack_hints_vartime(const mldsa_params *p, mldsa_hint *h, const uint8_t *y) {
  mldsa_fill(h, 0, p->k * sizeof *h);
  size_t index = 0;
  for (size_t i = 0; i < p->k; i++) {
    const size_t first = index, end = y[p->omega + i];
    if (end < first) return false;
    if (end > p->omega) return false;
    for (; index < end; index++) {
      if (index > first && y[index - 1] >= y[index]) return false;
      h[i].words[y[index] / 32] |= 1U << y[index] % 32;
    }
  }
  for (; index < p->omega; index++) {
    if (y[index] != 0) return false;
  }
  return true;
}
