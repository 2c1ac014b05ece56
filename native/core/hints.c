#include "hints.h"

void mldsa_pack_hints_vartime(const mldsa_params *p, uint8_t *y, const mldsa_hint *h) {
  mldsa_fill(y, 0, p->omega);
  size_t index = 0;
  for (size_t i = 0; i < p->k; i++) {
    // One loop over the hints, and none over each word, spares the CPU many wrong guesses.
    mldsa_hint left = h[i];
    uint32_t words_left = 0;
    for (size_t w = 0; w < MLDSA_N / 32; w++) words_left |= (uint32_t)(left.words[w] != 0) << w;
    while (words_left != 0) {
      const size_t w = mldsa_lowest_bit_vartime(words_left);
      y[index++] = (uint8_t)(32 * w + mldsa_lowest_bit_vartime(left.words[w]));
      left.words[w] &= left.words[w] - 1;
      words_left &= words_left - (left.words[w] == 0);
    }
    y[p->omega + i] = (uint8_t)index;
  }
}

bool mldsa_hints_are_valid_vartime(const mldsa_params *p, const uint8_t *y) {
  size_t index = 0;
  for (size_t i = 0; i < p->k; i++) {
    const size_t first = index, end = y[p->omega + i];
    if (end < first) return false;
    if (end > p->omega) return false;
    for (; index < end; index++) {
      if (index > first && y[index - 1] >= y[index]) return false;
    }
  }
  for (; index < p->omega; index++) {
    if (y[index] != 0) return false;
  }
  return true;
}

// Hints are few, so they are applied one at a time.
void mldsa_use_hints_vartime(const mldsa_params *p, const mldsa_backend *b, mldsa_poly *r1,
                             const uint8_t *y, size_t i, const mldsa_poly *r) {
  const mldsa_rounding rounding = p->rounding;
  b->high_bits(r1, r, &rounding);
  for (size_t n = i == 0 ? 0 : y[p->omega + i - 1], end = y[p->omega + i]; n < end; n++) {
    // r0 is positive where r lies above its level.
    const int32_t value = r->c[y[n]], level = mldsa_nearest_level(value, rounding);
    const int32_t moved = level - 1 + 2 * (value > level * 2 * rounding.gamma2);
    r1->c[y[n]] = moved < 0 ? rounding.levels - 1 : moved == rounding.levels ? 0 : moved;
  }
}
