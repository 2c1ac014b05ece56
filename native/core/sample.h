// FIPS 204, section 7.3. Every sampler squeezes for as long as it needs.
#ifndef MLDSA_CORE_SAMPLE_H
#define MLDSA_CORE_SAMPLE_H

#include "mldsa.h"

// The five SHAKE256 blocks that hold one packed polynomial of y.
typedef struct {
  uint8_t bytes[5 * MLDSA_SHAKE256_RATE];
} mldsa_packed_mask;

// Algorithm 32. Row r starts at a[r * row_length].
void mldsa_expand_a(const mldsa_params *p, const mldsa_backend *b, mldsa_ntt_poly *a,
                    size_t row_length, const uint8_t *rho);

// Algorithm 33. Writes s1, then s2.
void mldsa_expand_s(const mldsa_params *p, const mldsa_backend *b, mldsa_poly *s,
                    const uint8_t *rho_prime);

// Algorithm 34 before BitUnpack, for the b->lanes counters from `first` on.
void mldsa_expand_masks(const mldsa_params *p, const mldsa_backend *b, mldsa_packed_mask *masks,
                        const uint8_t *rho_double_prime, size_t first);

typedef struct {
  const mldsa_params *params;
  const uint8_t *c_tilde;
  mldsa_challenge *out;
} mldsa_challenge_job;

// Algorithm 29, for up to b->lanes challenges.
void mldsa_sample_in_ball_vartime(const mldsa_backend *b, const mldsa_challenge_job *jobs,
                                  size_t count);

void mldsa_challenge_ntt(const mldsa_backend *b, mldsa_ntt_poly *c_hat, const mldsa_challenge *c);

#endif
