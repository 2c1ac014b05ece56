// The products, written once for AVX2 and AVX-512.
//
// Beyond what elementwise.h needs, the including file defines:
//   vec_multiply_even                  the 64-bit products of the even lanes
//   vec_add_wide, vec_subtract_wide    on 64-bit lanes
//   vec_odd_lanes, vec_high_halves     to and from those products
//   vec_add_bytes, vec_load_bytes      the second widens a byte to each lane
//   vec_opaque
#include "../backend.h"

// Leaves a / 2^32 mod q in the high half of each 64-bit lane.
MLDSA_INLINE vec montgomery_reduce(vec a, vec q, vec q_inverse) {
  return vec_subtract_wide(a, vec_multiply_even(vec_multiply_even(a, q_inverse), q));
}

// A 64-bit number for each lane.
typedef struct {
  vec even, odd;
} wide;

MLDSA_INLINE wide wide_product(const mldsa_ntt_poly *a, const mldsa_ntt_poly *b, size_t i) {
  const vec x = vec_load(a->c + i), y = vec_load(b->c + i);
  return (wide){vec_multiply_even(x, y), vec_multiply_even(vec_odd_lanes(x), vec_odd_lanes(y))};
}

static void vector_dot(mldsa_ntt_poly *out, const mldsa_ntt_poly *a, const mldsa_ntt_poly *b,
                       size_t count) {
  enum { REGISTERS = 4 };
  const vec q = vec_opaque(vec_splat(MLDSA_Q)), q_inverse = vec_opaque(vec_splat(MLDSA_Q_INVERSE));
  for (size_t i = 0; i < MLDSA_N; i += REGISTERS * VEC_WIDTH) {
    wide sums[REGISTERS];
    MLDSA_UNROLL
    for (size_t r = 0; r < REGISTERS; r++) sums[r] = wide_product(a, b, i + r * VEC_WIDTH);
    for (size_t j = 1; j < count; j++) {
      MLDSA_UNROLL
      for (size_t r = 0; r < REGISTERS; r++) {
        const wide product = wide_product(&a[j], &b[j], i + r * VEC_WIDTH);
        sums[r].even = vec_add_wide(sums[r].even, product.even);
        sums[r].odd = vec_add_wide(sums[r].odd, product.odd);
      }
    }
    MLDSA_UNROLL
    for (size_t r = 0; r < REGISTERS; r++) {
      vec_store(out->c + i + r * VEC_WIDTH,
                vec_high_halves(montgomery_reduce(sums[r].even, q, q_inverse),
                                montgomery_reduce(sums[r].odd, q, q_inverse)));
    }
  }
}

// Adds up `count` rotations, a byte to a coefficient. Up to 31 bytes of at most 8 never wrap.
MLDSA_INLINE void sum_rotations(uint8_t out[MLDSA_N], const uint16_t *exponents, size_t count,
                                const mldsa_rotations *s) {
  enum { BYTES = sizeof(vec), REGISTERS = MLDSA_N / BYTES };
  vec sums[REGISTERS];
  MLDSA_UNROLL
  for (size_t r = 0; r < REGISTERS; r++) sums[r] = vec_splat(0);
  for (size_t term = 0; term < count; term++) {
    const uint8_t *rotation = s->bytes + 2 * MLDSA_N - exponents[term];
    MLDSA_UNROLL
    for (size_t r = 0; r < REGISTERS; r++)
      sums[r] = vec_add_bytes(sums[r], vec_load(rotation + BYTES * r));
  }
  MLDSA_UNROLL
  for (size_t r = 0; r < REGISTERS; r++) vec_store(out + BYTES * r, sums[r]);
}

static void vector_challenge_product(mldsa_poly *out, const mldsa_challenge *c,
                                     const mldsa_rotations *s, int32_t eta) {
  const size_t half = c->tau / 2;
  const vec bias = vec_splat((int32_t)c->tau * eta);
  MLDSA_ALIGNED uint8_t first[MLDSA_N], second[MLDSA_N];
  sum_rotations(first, c->exponents, half, s);
  sum_rotations(second, c->exponents + half, c->tau - half, s);
  for (size_t i = 0; i < MLDSA_N; i += VEC_WIDTH) {
    const vec sum = vec_add(vec_load_bytes(first + i), vec_load_bytes(second + i));
    vec_store(out->c + i, vec_subtract(sum, bias));
  }
}
