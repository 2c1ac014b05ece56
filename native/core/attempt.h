// The arithmetic of one turn of the signing loop: FIPS 204, algorithm 7. sign.c does the hashing.
#ifndef MLDSA_CORE_ATTEMPT_H
#define MLDSA_CORE_ATTEMPT_H

#include "sample.h"

typedef struct {
  mldsa_poly w[MLDSA_K_MAX];
  uint8_t w1[MLDSA_W1_MAX];
  uint8_t c_tilde[MLDSA_HASH_MAX];
  mldsa_challenge c;
  const mldsa_params *params;
  const mldsa_signing_key *key;
  const mldsa_packed_mask *y;
} mldsa_attempt;

// Scratch, for one attempt at a time.
typedef struct {
  union {
    mldsa_ntt_poly y_hat[MLDSA_L_MAX];  // within mldsa_commit
    mldsa_poly z[MLDSA_L_MAX];
  };
  mldsa_ntt_poly c_hat, product;
  mldsa_poly u, v;
  mldsa_hint h[MLDSA_K_MAX];
  uint8_t signature[MLDSA_SIGNATURE_MAX];
} mldsa_attempt_work;

// Lines 12 and 13: from y to w = Ay, and to the encoding of w1.
void mldsa_commit(const mldsa_backend *b, mldsa_attempt *self, mldsa_attempt_work *work);

// Lines 18 to 29, given c. If the attempt is accepted, z and h are left in `work`.
bool mldsa_respond(const mldsa_backend *b, mldsa_attempt *self, mldsa_attempt_work *work);

// Line 33, straight after an acceptance.
void mldsa_release(const mldsa_backend *b, uint8_t *out, const mldsa_attempt *self,
                   mldsa_attempt_work *work);

#endif
