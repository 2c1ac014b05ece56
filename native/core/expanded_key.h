// Keys in the form that signing and verification compute with.
#ifndef MLDSA_CORE_EXPANDED_KEY_H
#define MLDSA_CORE_EXPANDED_KEY_H

#include "mldsa.h"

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

#endif
