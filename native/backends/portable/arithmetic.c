#include "portable.h"

// a / 2^32 mod q (FIPS 204, appendix A). |a| < 2^31 q in, below q out.
MLDSA_INLINE int32_t montgomery_reduce(int64_t a) {
  const int32_t t = (int32_t)((uint32_t)a * MLDSA_Q_INVERSE);
  return (int32_t)((a - (int64_t)t * MLDSA_Q) >> 32);
}

// The sum stays below (7 + 10) q * 10 q < 2^31 q.
void mldsa_portable_dot(mldsa_ntt_poly *out, const mldsa_ntt_poly *a, const mldsa_ntt_poly *b,
                        size_t count) {
  enum { WIDTH = 4 };
  for (size_t i = 0; i < MLDSA_N; i += WIDTH) {
    int64_t sums[WIDTH] = {0};
    for (size_t j = 0; j < count; j++) {
      MLDSA_UNROLL
      for (size_t n = 0; n < WIDTH; n++) sums[n] += (int64_t)a[j].c[i + n] * b[j].c[i + n];
    }
    MLDSA_UNROLL
    for (size_t n = 0; n < WIDTH; n++) out->c[i + n] = montgomery_reduce(sums[n]);
  }
}

// Adds up `count` rotations, eight bytes to a word. Up to 31 bytes of at most 8 never carry.
static void sum_rotations(uint8_t out[MLDSA_N], const uint16_t *exponents, size_t count,
                          const mldsa_rotations *s) {
  enum { WORDS = 8 };
  for (size_t i = 0; i < MLDSA_N; i += 8 * WORDS) {
    uint64_t sums[WORDS] = {0};
    for (size_t term = 0; term < count; term++) {
      const uint8_t *rotation = s->bytes + 2 * MLDSA_N - exponents[term] + i;
      MLDSA_UNROLL
      for (size_t w = 0; w < WORDS; w++) sums[w] += mldsa_load64(rotation + 8 * w);
    }
    MLDSA_UNROLL
    for (size_t w = 0; w < WORDS; w++) mldsa_store64(out + i + 8 * w, sums[w]);
  }
}

void mldsa_portable_challenge_product(mldsa_poly *out, const mldsa_challenge *c,
                                      const mldsa_rotations *s, int32_t eta) {
  const size_t half = c->tau / 2;
  const int32_t bias = (int32_t)c->tau * eta;
  uint8_t first[MLDSA_N], second[MLDSA_N];
  sum_rotations(first, c->exponents, half, s);
  sum_rotations(second, c->exponents + half, c->tau - half, s);
  for (size_t i = 0; i < MLDSA_N; i++) out->c[i] = first[i] + second[i] - bias;
}

void mldsa_portable_add(mldsa_poly *out, const mldsa_poly *a, const mldsa_poly *b) {
  for (size_t i = 0; i < MLDSA_N; i++) out->c[i] = a->c[i] + b->c[i];
}

void mldsa_portable_add_mod(mldsa_poly *out, const mldsa_poly *a, const mldsa_poly *b) {
  const uint32_t sign = mldsa_sign_shift();
  for (size_t i = 0; i < MLDSA_N; i++) out->c[i] = mldsa_canonical(a->c[i] + b->c[i], sign);
}

void mldsa_portable_subtract_mod(mldsa_poly *out, const mldsa_poly *a, const mldsa_poly *b) {
  const uint32_t sign = mldsa_sign_shift();
  for (size_t i = 0; i < MLDSA_N; i++) out->c[i] = mldsa_canonical(a->c[i] - b->c[i], sign);
}

uint32_t mldsa_portable_norm_reaches(const mldsa_poly *a, int32_t bound) {
  const uint32_t sign = mldsa_sign_shift();
  int32_t reached = 0;
  for (size_t i = 0; i < MLDSA_N; i++) {
    const int32_t r = a->c[i] + ((a->c[i] >> sign) & MLDSA_Q);
    // Both are negative exactly when bound <= r <= q - bound.
    reached |= (bound - 1 - r) & (r - (MLDSA_Q - bound + 1));
  }
  return (uint32_t)reached >> sign;
}
