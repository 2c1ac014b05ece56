#include "portable.h"

typedef struct {
  int32_t r1, r0;
} parts;

// Algorithm 36, for r in [0, q).
MLDSA_INLINE parts decompose(int32_t r, mldsa_rounding rounding, uint32_t sign) {
  const int32_t r1 = (((r + rounding.gamma2 - 1) >> 9) * rounding.reciprocal) >> 25;
  const int32_t r0 = r - r1 * 2 * rounding.gamma2;
  const int32_t wraps = (rounding.levels - 1 - r1) >> sign;  // r - r0 = q - 1
  return (parts){r1 & ~wraps, r0 + wraps};
}

void mldsa_portable_power2round(mldsa_poly *r1, mldsa_poly *r0, const mldsa_poly *r) {
  for (size_t i = 0; i < MLDSA_N; i++) {
    const int32_t value = r->c[i];
    const int32_t high = (value + (1 << (MLDSA_D - 1)) - 1) >> MLDSA_D;
    r1->c[i] = high;
    r0->c[i] = value - (high << MLDSA_D);
  }
}

void mldsa_portable_high_bits(mldsa_poly *r1, const mldsa_poly *r, const mldsa_rounding *rounding) {
  const mldsa_rounding constants = *rounding;
  const uint32_t sign = mldsa_sign_shift();
  for (size_t i = 0; i < MLDSA_N; i++) r1->c[i] = decompose(r->c[i], constants, sign).r1;
}

void mldsa_portable_low_bits(mldsa_poly *r0, const mldsa_poly *r, const mldsa_rounding *rounding) {
  const mldsa_rounding constants = *rounding;
  const uint32_t sign = mldsa_sign_shift();
  for (size_t i = 0; i < MLDSA_N; i++) r0->c[i] = decompose(r->c[i], constants, sign).r0;
}

uint32_t mldsa_portable_make_hint(mldsa_hint *h, const mldsa_poly *a, const mldsa_poly *b,
                                  const mldsa_rounding *rounding) {
  const mldsa_rounding constants = *rounding;
  const uint32_t sign = mldsa_sign_shift();
  uint32_t count = 0;
  for (size_t w = 0; w < MLDSA_N / 32; w++) {
    uint32_t word = 0;
    for (size_t bit = 0; bit < 32; bit++) {
      const int32_t difference = decompose(a->c[32 * w + bit], constants, sign).r1 ^
                                 decompose(b->c[32 * w + bit], constants, sign).r1;
      const uint32_t differs = (uint32_t)-difference >> sign;
      word |= differs << bit;
      count += differs;
    }
    h->words[w] = word;
  }
  return count;
}

// Hints are few, so they are applied one at a time. Only verification uses them: all is public.
void mldsa_portable_use_hint(mldsa_poly *r1, const mldsa_hint *h, const mldsa_poly *r,
                             const mldsa_rounding *rounding) {
  mldsa_portable_high_bits(r1, r, rounding);
  for (size_t w = 0; w < MLDSA_N / 32; w++) {
    for (uint32_t word = h->words[w]; word != 0; word &= word - 1) {
      const size_t i = 32 * w + mldsa_lowest_bit_vartime(word);
      const parts split = decompose(r->c[i], *rounding, 31);
      if (split.r0 > 0) {
        r1->c[i] = split.r1 == rounding->levels - 1 ? 0 : split.r1 + 1;
      } else {
        r1->c[i] = split.r1 == 0 ? rounding->levels - 1 : split.r1 - 1;
      }
    }
  }
}
