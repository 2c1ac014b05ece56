// FIPS 204, section 7.3, as jobs for the lanes. Every sampler squeezes for as long as it needs.
#ifndef MLDSA_CORE_SAMPLE_H
#define MLDSA_CORE_SAMPLE_H

#include "lanes.h"

// A matrix that is being expanded.
typedef struct {
  const mldsa_params *params;
  const uint8_t *rho;
  mldsa_ntt_poly *a;
  size_t row_length;
  size_t row, column;            // the next entry to start
  size_t finished[MLDSA_K_MAX];  // the entries of each row
} mldsa_matrix;

// Algorithm 32, in the lanes that other jobs leave free. Row r starts at a[r * row_length].
void mldsa_begin_expand_a(mldsa_lanes *lanes, mldsa_matrix *matrix, const mldsa_params *p,
                          mldsa_ntt_poly *a, size_t row_length, const uint8_t *rho);

MLDSA_INLINE bool mldsa_has_row(const mldsa_matrix *matrix, size_t row) {
  return matrix->finished[row] == matrix->params->l;
}

// Gives a row, once it is complete.
const mldsa_ntt_poly *mldsa_wait_for_row(mldsa_lanes *lanes, const mldsa_matrix *matrix,
                                         size_t row);

// Algorithm 33. Writes s1, then s2.
void mldsa_expand_s(mldsa_lanes *lanes, const mldsa_params *p, mldsa_poly *s,
                    const uint8_t *rho_prime);

// One polynomial of y before BitUnpack.
typedef struct {
  MLDSA_ALIGNED uint8_t bytes[32 * 20];
} mldsa_packed_mask;

// One pass of algorithm 34's loop.
void mldsa_start_mask(mldsa_lanes *lanes, const mldsa_params *p, mldsa_packed_mask *mask,
                      const uint8_t *rho_double_prime, size_t nonce, size_t *finished);

// Algorithm 29.
void mldsa_start_sample_in_ball_vartime(mldsa_lanes *lanes, const mldsa_params *p,
                                        mldsa_challenge *c, const uint8_t *c_tilde,
                                        size_t *finished);

void mldsa_challenge_ntt(const mldsa_backend *b, mldsa_ntt_poly *c_hat, const mldsa_challenge *c);

#endif
