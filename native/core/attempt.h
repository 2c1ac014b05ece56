// The arithmetic of one pass of the signing loop: FIPS 204, algorithm 7. sign.c does the hashing.
#ifndef MLDSA_CORE_ATTEMPT_H
#define MLDSA_CORE_ATTEMPT_H

#include "sample.h"

// A type of its own, so that nothing else can be declassified in its place.
typedef struct {
  uint8_t bytes[MLDSA_HASH_MAX];
} mldsa_commitment_hash;

typedef struct {
  mldsa_poly w[MLDSA_K_MAX];
  uint8_t w1[MLDSA_W1_MAX];
  mldsa_commitment_hash c_tilde;
  mldsa_challenge c;
  // mldsa_open_attempt sets the rest.
  struct mldsa_signer *signer;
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
void mldsa_commit(const mldsa_backend *b, mldsa_attempt *attempt, mldsa_attempt_work *work);

// Lines 18 to 29, given c. If the attempt is accepted, z and h are left in `work`.
bool mldsa_respond(const mldsa_backend *b, mldsa_attempt *attempt, mldsa_attempt_work *work);

// Line 33, straight after an acceptance.
void mldsa_release(const mldsa_backend *b, uint8_t *out, const mldsa_attempt *attempt,
                   mldsa_attempt_work *work);

#endif
