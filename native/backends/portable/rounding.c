#include "portable.h"

typedef struct {
  int32_t r1, r0;
} parts;

// Algorithm 36, for r in [0, q).
MLDSA_INLINE parts decompose(int32_t r, mldsa_rounding rounding, uint32_t sign) {
  const int32_t r1 = mldsa_nearest_level(r, rounding);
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
