// The butterflies of the transforms, for AVX2 and AVX-512, on what products_x86.h describes.
#include "../tables.h"

typedef struct {
  vec value, even_quotient, odd_quotient;
} factor;

MLDSA_INLINE factor splat_factor(const mldsa_factor *from) {
  const vec quotient = vec_splat(from->quotient);
  return (factor){vec_splat(from->value), quotient, quotient};
}

// Barrett multiplication: see mldsa_factor.
MLDSA_INLINE vec multiply(vec a, factor by, vec q) {
  const vec quotient = vec_high_halves(vec_multiply_even(a, by.even_quotient),
                                       vec_multiply_even(vec_odd_lanes(a), by.odd_quotient));
  return vec_subtract(vec_multiply(a, by.value), vec_multiply(quotient, q));
}

MLDSA_INLINE void forward_butterfly(vec *a, vec *b, factor zeta, vec q) {
  const vec t = vec_opaque(multiply(*b, zeta, q));
  *b = vec_subtract(*a, t);
  *a = vec_add(*a, t);
}

MLDSA_INLINE void inverse_butterfly(vec *a, vec *b, factor zeta, vec q) {
  const vec t = vec_subtract(*b, *a);
  *a = vec_opaque(vec_add(*a, *b));
  *b = vec_opaque(multiply(t, zeta, q));
}

// Multiplies, then reduces from (-q/4, 5q/4) to [0, q).
MLDSA_INLINE vec scale(vec a, const mldsa_factor *by, vec q) {
  a = multiply(a, splat_factor(by), q);
  a = vec_min_unsigned(a, vec_add(a, q));
  return vec_min_unsigned(a, vec_subtract(a, q));
}

// The inverse transform's last layer, which also scales.
MLDSA_INLINE void last_butterfly(vec *a, vec *b, vec q) {
  const vec difference = vec_subtract(*b, *a);
  *a = scale(vec_add(*a, *b), &mldsa_inverse_scale[0], q);
  *b = scale(difference, &mldsa_inverse_scale[1], q);
}

// The transforms take a layer across sixteen registers at a time. Its eight butterflies are
// independent, which hides the latency of their products.
enum { REGISTERS = 16, PAIRS = REGISTERS / 2 };

// The four layers that pair whole registers. The first is one block, with zeta m.
MLDSA_INLINE void forward_across_registers(vec v[REGISTERS], size_t m, vec q) {
  MLDSA_UNROLL
  for (size_t layer = 0; layer < 4; layer++) {
    MLDSA_UNROLL
    for (size_t pair = 0; pair < PAIRS; pair++) {
      const size_t gap = (size_t)PAIRS >> layer, block = pair >> (3 - layer),
                   i = pair + block * gap;
      forward_butterfly(&v[i], &v[i + gap], splat_factor(&mldsa_zetas[(m << layer) + block]), q);
    }
  }
}

// The first `layers` of the same four in reverse. The fourth is one block, with zeta m.
MLDSA_INLINE void inverse_across_registers(vec v[REGISTERS], size_t layers, size_t m, vec q) {
  MLDSA_UNROLL
  for (size_t layer = 0; layer < layers; layer++) {
    MLDSA_UNROLL
    for (size_t pair = 0; pair < PAIRS; pair++) {
      const size_t gap = (size_t)1 << layer, block = pair >> layer, i = pair + block * gap;
      const size_t first = ((m + 1) << (3 - layer)) - 1;
      inverse_butterfly(&v[i], &v[i + gap], splat_factor(&mldsa_zetas[first - block]), q);
    }
  }
}
