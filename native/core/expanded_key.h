// Keys in the form that signing and verification compute with.
#ifndef MLDSA_CORE_EXPANDED_KEY_H
#define MLDSA_CORE_EXPANDED_KEY_H

#include "sample.h"

struct mldsa_key_work {
  struct {
    mldsa_poly s[MLDSA_L_MAX + MLDSA_K_MAX];  // s1, then s2
    mldsa_ntt_poly s1_hat[MLDSA_L_MAX];
    mldsa_ntt_poly product;
    mldsa_poly t, t1, t0;
    uint8_t seeds[2 * MLDSA_SEED_BYTES + MLDSA_HASH_MAX];  // rho, rho', K
    uint8_t recomputed[MLDSA_PRIVATE_KEY_MAX];             // sk to check it, or pk to complete sk
  } secret;

  // The last key's A, which is public and stays for its expansion.
  const mldsa_params *params;
  uint8_t rho[MLDSA_SEED_BYTES];
  mldsa_ntt_poly a[MLDSA_K_MAX * MLDSA_L_MAX];
};

// Whether `work`, which has been used before, has the A of this public rho.
bool mldsa_holds_matrix(const mldsa_key_work *work, const mldsa_params *p, const uint8_t *rho);

struct mldsa_signing_key {
  uint8_t key[MLDSA_SEED_BYTES];  // K
  uint8_t tr[MLDSA_HASH_MAX];
  mldsa_rotations s[MLDSA_L_MAX + MLDSA_K_MAX];  // s1, then s2
  mldsa_ntt_poly polys[];                        // the k rows of A, then NTT(t0)
};

struct mldsa_verifying_key {
  uint8_t tr[MLDSA_HASH_MAX];
  // Each row of A is followed by its NTT(-t1 * 2^d), so that Az - c * t1 * 2^d is one product.
  mldsa_ntt_poly rows[];
};

// A verifying key that the lanes are still making.
typedef struct {
  mldsa_matrix a;
  size_t has_tr;
} mldsa_expansion;

// Algorithm 8, lines 1, 5 and 6. On return only the column of t1 is there.
void mldsa_begin_expansion(mldsa_lanes *lanes, mldsa_expansion *expansion, const mldsa_params *p,
                           mldsa_verifying_key *key, const uint8_t *pk);

#endif
