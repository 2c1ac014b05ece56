// The portable kernels, in plain C. backend.h has their contracts.
#ifndef MLDSA_BACKENDS_PORTABLE_H
#define MLDSA_BACKENDS_PORTABLE_H

#include "../backend.h"
#include "../secret.h"

// x >> mldsa_sign_shift() is all ones for a negative x, else zero. The amount is hidden so that
// the compiler cannot see a mask and make a branch of it, yet can still vectorise the loop.
MLDSA_INLINE uint32_t mldsa_sign_shift(void) { return mldsa_opaque(31); }

// From (-q, 2q) to [0, q).
MLDSA_INLINE int32_t mldsa_canonical(int32_t a, uint32_t sign) {
  a += ((a >> sign) & MLDSA_Q) - MLDSA_Q;
  return a + ((a >> sign) & MLDSA_Q);
}

void mldsa_portable_keccak(uint64_t state[MLDSA_KECCAK_WORDS]);
void mldsa_portable_read_lanes(uint8_t *out, size_t stride, const uint64_t *states, size_t rate);

void mldsa_portable_ntt(mldsa_ntt_poly *out, const mldsa_poly *a);
void mldsa_portable_inverse_ntt(mldsa_poly *out, const mldsa_ntt_poly *a);

void mldsa_portable_dot(mldsa_ntt_poly *out, const mldsa_ntt_poly *a, const mldsa_ntt_poly *b,
                        size_t count);
void mldsa_portable_challenge_product(mldsa_poly *out, const mldsa_challenge *c,
                                      const mldsa_rotations *s, int32_t eta);
void mldsa_portable_add(mldsa_poly *out, const mldsa_poly *a, const mldsa_poly *b);
void mldsa_portable_add_mod(mldsa_poly *out, const mldsa_poly *a, const mldsa_poly *b);
void mldsa_portable_subtract_mod(mldsa_poly *out, const mldsa_poly *a, const mldsa_poly *b);
uint32_t mldsa_portable_norm_reaches(const mldsa_poly *a, int32_t bound);

void mldsa_portable_power2round(mldsa_poly *r1, mldsa_poly *r0, const mldsa_poly *r);
void mldsa_portable_high_bits(mldsa_poly *r1, const mldsa_poly *r, const mldsa_rounding *rounding);
void mldsa_portable_low_bits(mldsa_poly *r0, const mldsa_poly *r, const mldsa_rounding *rounding);
uint32_t mldsa_portable_make_hint(mldsa_hint *h, const mldsa_poly *a, const mldsa_poly *b,
                                  const mldsa_rounding *rounding);

size_t mldsa_portable_sample_uniform_vartime(mldsa_ntt_poly *a, size_t filled,
                                             const uint8_t *block);
// Vector samplers hand their awkward ends to these two, which take part of a block: any multiple
// of three bytes for the first, any length for the second.
size_t mldsa_portable_sample_triples_vartime(mldsa_ntt_poly *a, size_t filled, const uint8_t *bytes,
                                             size_t length);
size_t mldsa_portable_sample_bounded(mldsa_poly *s, size_t filled, const uint8_t *block,
                                     size_t length, int32_t eta);

void mldsa_portable_pack(uint8_t *out, const mldsa_poly *a, mldsa_packing packing);
void mldsa_portable_unpack(mldsa_poly *a, const uint8_t *bytes, mldsa_packing packing);

#endif
