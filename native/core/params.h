// The parameter sets of FIPS 204, and of the three revisions before it.
#ifndef MLDSA_CORE_PARAMS_H
#define MLDSA_CORE_PARAMS_H

#include "../backends/backend.h"

#ifdef __cplusplus
extern "C" {
#endif

enum {
  MLDSA_K_MAX = 8,
  MLDSA_L_MAX = 7,
  MLDSA_SEED_BYTES = 32,  // the seed, rho, K and rnd
  MLDSA_HASH_MAX = 64,    // rho', rho'', tr, mu and c-tilde
  MLDSA_CONTEXT_MAX = 255,
  MLDSA_PUBLIC_KEY_MAX = 2592,
  MLDSA_PRIVATE_KEY_MAX = 4896,
  MLDSA_SIGNATURE_MAX = 4627,
  MLDSA_W1_MAX = 1024,
};

// lib/common/algorithms.ts and legacy-algorithms.ts number the sets in the same order.
typedef enum {
  MLDSA_44,
  MLDSA_65,
  MLDSA_87,
  MLDSA_44_IPD,
  MLDSA_65_IPD,
  MLDSA_87_IPD,
  MLDSA_DILITHIUM2_R31,
  MLDSA_DILITHIUM3_R31,
  MLDSA_DILITHIUM5_R31,
  MLDSA_DILITHIUM2_R30,
  MLDSA_DILITHIUM3_R30,
  MLDSA_DILITHIUM5_R30,
  MLDSA_SET_COUNT,
} mldsa_set;

typedef struct {
  const char *name;

  // FIPS 204, table 1.
  size_t k, l, tau, omega;
  int32_t eta, gamma1;
  mldsa_rounding rounding;
  uint32_t eta_bits, z_bits, w1_bits;

  // What the revisions changed.
  bool keygen_hashes_dimensions;  // k and l follow the seed
  size_t rho_prime_bytes;
  size_t expand_s_rate;  // SHAKE128's or SHAKE256's
  size_t tr_bytes;
  size_t mu_bytes;  // of rho'' too
  size_t rnd_bytes;
  size_t c_tilde_bytes;
  size_t challenge_seed_bytes;  // how much of c-tilde SampleInBall reads
} mldsa_params;

extern const mldsa_params mldsa_sets[MLDSA_SET_COUNT];

size_t mldsa_public_key_bytes(const mldsa_params *p);
size_t mldsa_private_key_bytes(const mldsa_params *p);
size_t mldsa_signature_bytes(const mldsa_params *p);

#ifdef __cplusplus
}
#endif

#endif
