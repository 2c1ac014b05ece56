// The kernels that treat every coefficient alike, written once for all vector back ends.
//
// The including file first defines `vec`, a register of VEC_WIDTH signed 32-bit lanes, and:
//   vec_load, vec_store, vec_splat, vec_add, vec_subtract, vec_multiply (the low half), vec_abs,
//   vec_and, vec_or, vec_xor, vec_min_unsigned
//   VEC_SHIFT_LEFT(a, n), VEC_SHIFT_RIGHT(a, n)   by a literal; to the right keeps the sign
//   vec_sign_bits(a)      the sign of lane i as bit i
//   vec_sum(a)            the sum of the lanes
#include "../backend.h"
#include "../secret.h"

// From (-modulus, 2 * modulus) to [0, modulus): as unsigned, a step that passes zero is larger.
MLDSA_INLINE vec vec_canonical(vec a, vec modulus) {
  a = vec_min_unsigned(a, vec_add(a, modulus));
  return vec_min_unsigned(a, vec_subtract(a, modulus));
}

static void vector_add(mldsa_poly *out, const mldsa_poly *a, const mldsa_poly *b) {
  for (size_t i = 0; i < MLDSA_N; i += VEC_WIDTH) {
    vec_store(out->c + i, vec_add(vec_load(a->c + i), vec_load(b->c + i)));
  }
}

static void vector_add_mod(mldsa_poly *out, const mldsa_poly *a, const mldsa_poly *b) {
  for (size_t i = 0; i < MLDSA_N; i += VEC_WIDTH) {
    const vec sum = vec_add(vec_load(a->c + i), vec_load(b->c + i));
    vec_store(out->c + i, vec_canonical(sum, vec_splat(MLDSA_Q)));
  }
}

static void vector_subtract_mod(mldsa_poly *out, const mldsa_poly *a, const mldsa_poly *b) {
  for (size_t i = 0; i < MLDSA_N; i += VEC_WIDTH) {
    const vec difference = vec_subtract(vec_load(a->c + i), vec_load(b->c + i));
    vec_store(out->c + i, vec_canonical(difference, vec_splat(MLDSA_Q)));
  }
}

// The norm reaches the bound where |a| - bound is in [0, q - 2 * bound]. As unsigned, a negative
// difference is larger than any of those.
static uint32_t vector_norm_reaches(const mldsa_poly *a, int32_t bound) {
  vec least = vec_splat(MLDSA_Q);
  for (size_t i = 0; i < MLDSA_N; i += VEC_WIDTH) {
    least = vec_min_unsigned(least, vec_subtract(vec_abs(vec_load(a->c + i)), vec_splat(bound)));
  }
  return mldsa_is_nonzero(vec_sign_bits(vec_subtract(least, vec_splat(MLDSA_Q - 2 * bound + 1))));
}

static void vector_power2round(mldsa_poly *r1, mldsa_poly *r0, const mldsa_poly *r) {
  for (size_t i = 0; i < MLDSA_N; i += VEC_WIDTH) {
    const vec value = vec_load(r->c + i);
    const vec high = VEC_SHIFT_RIGHT(vec_add(value, vec_splat((1 << (MLDSA_D - 1)) - 1)), MLDSA_D);
    vec_store(r1->c + i, high);
    vec_store(r0->c + i, vec_subtract(value, VEC_SHIFT_LEFT(high, MLDSA_D)));
  }
}

// mldsa_nearest_level in each lane, unless the back end has a shorter way.
MLDSA_INLINE vec nearest_level(vec r, mldsa_rounding rounding) {
#ifdef VEC_NEAREST_LEVEL
  return VEC_NEAREST_LEVEL(r, rounding);
#else
  const vec scaled = VEC_SHIFT_RIGHT(vec_add(r, vec_splat(rounding.gamma2 - 1)), 9);
  return VEC_SHIFT_RIGHT(vec_multiply(scaled, vec_splat(rounding.reciprocal)), 25);
#endif
}

// Algorithm 36 in two halves, both from the nearest level.
MLDSA_INLINE vec high_part(vec level, mldsa_rounding rounding) {
  return vec_min_unsigned(level, vec_subtract(level, vec_splat(rounding.levels)));
}

MLDSA_INLINE vec low_part(vec r, vec level, mldsa_rounding rounding) {
  const vec wraps = VEC_SHIFT_RIGHT(vec_subtract(vec_splat(rounding.levels - 1), level), 31);
  return vec_add(vec_subtract(r, vec_multiply(level, vec_splat(2 * rounding.gamma2))), wraps);
}

MLDSA_INLINE vec load_high_part(const int32_t *r, mldsa_rounding rounding) {
  return high_part(nearest_level(vec_load(r), rounding), rounding);
}

static void vector_high_bits(mldsa_poly *r1, const mldsa_poly *r, const mldsa_rounding *rounding) {
  const mldsa_rounding constants = *rounding;
  for (size_t i = 0; i < MLDSA_N; i += VEC_WIDTH) {
    vec_store(r1->c + i, load_high_part(r->c + i, constants));
  }
}

static void vector_low_bits(mldsa_poly *r0, const mldsa_poly *r, const mldsa_rounding *rounding) {
  const mldsa_rounding constants = *rounding;
  for (size_t i = 0; i < MLDSA_N; i += VEC_WIDTH) {
    const vec value = vec_load(r->c + i);
    vec_store(r0->c + i, low_part(value, nearest_level(value, constants), constants));
  }
}

static uint32_t vector_make_hint(mldsa_hint *h, const mldsa_poly *a, const mldsa_poly *b,
                                 const mldsa_rounding *rounding) {
  const mldsa_rounding constants = *rounding;
  vec count = vec_splat(0);
  for (size_t w = 0; w < MLDSA_N / 32; w++) {
    uint32_t word = 0;
    MLDSA_UNROLL
    for (size_t bit = 0; bit < 32; bit += VEC_WIDTH) {
      const vec difference = vec_xor(load_high_part(a->c + 32 * w + bit, constants),
                                     load_high_part(b->c + 32 * w + bit, constants));
      const vec differs = VEC_SHIFT_RIGHT(vec_subtract(vec_splat(0), difference), 31);
      word |= vec_sign_bits(differs) << bit;
      count = vec_subtract(count, differs);
    }
    h->words[w] = word;
  }
  return (uint32_t)vec_sum(count);
}

// The members of mldsa_backend that this file supplies.
#define ELEMENTWISE_KERNELS                                                          \
  .add = vector_add, .add_mod = vector_add_mod, .subtract_mod = vector_subtract_mod, \
  .norm_reaches = vector_norm_reaches, .power2round = vector_power2round,            \
  .high_bits = vector_high_bits, .low_bits = vector_low_bits, .make_hint = vector_make_hint
