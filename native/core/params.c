#include "params.h"

#define ROUNDING(levels)                                                                    \
  {(MLDSA_Q - 1) / (2 * (levels)), (int32_t)((1LL << 34) / ((MLDSA_Q - 1) / (levels)) + 1), \
   levels, (int32_t)((1LL << 48) / ((MLDSA_Q - 1) / (levels)))}

#define LEVEL_2                                                                                  \
  .k = 4, .l = 4, .tau = 39, .omega = 80, .eta = 2, .gamma1 = 1 << 17, .rounding = ROUNDING(44), \
  .eta_bits = 3, .z_bits = 18, .w1_bits = 6
#define LEVEL_3                                                                                  \
  .k = 6, .l = 5, .tau = 49, .omega = 55, .eta = 4, .gamma1 = 1 << 19, .rounding = ROUNDING(16), \
  .eta_bits = 4, .z_bits = 20, .w1_bits = 4
#define LEVEL_5                                                                                  \
  .k = 8, .l = 7, .tau = 60, .omega = 75, .eta = 2, .gamma1 = 1 << 19, .rounding = ROUNDING(16), \
  .eta_bits = 3, .z_bits = 20, .w1_bits = 4

#define FINAL(c_tilde)                                                                           \
  .keygen_hashes_dimensions = true, .rho_prime_bytes = 64, .expand_s_rate = MLDSA_SHAKE256_RATE, \
  .tr_bytes = 64, .mu_bytes = 64, .rnd_bytes = 32, .c_tilde_bytes = (c_tilde),                   \
  .challenge_seed_bytes = (c_tilde)
#define DRAFT(c_tilde)                                                                         \
  .rho_prime_bytes = 64, .expand_s_rate = MLDSA_SHAKE256_RATE, .tr_bytes = 64, .mu_bytes = 64, \
  .rnd_bytes = 32, .c_tilde_bytes = (c_tilde), .challenge_seed_bytes = 32
#define ROUND_3_1                                                                              \
  .rho_prime_bytes = 64, .expand_s_rate = MLDSA_SHAKE256_RATE, .tr_bytes = 32, .mu_bytes = 64, \
  .rnd_bytes = 0, .c_tilde_bytes = 32, .challenge_seed_bytes = 32
#define ROUND_3_0                                                                              \
  .rho_prime_bytes = 32, .expand_s_rate = MLDSA_SHAKE128_RATE, .tr_bytes = 48, .mu_bytes = 48, \
  .rnd_bytes = 0, .c_tilde_bytes = 32, .challenge_seed_bytes = 32

const mldsa_params mldsa_sets[MLDSA_SET_COUNT] = {
    [MLDSA_44] = {.name = "ML-DSA-44", LEVEL_2, FINAL(32)},
    [MLDSA_65] = {.name = "ML-DSA-65", LEVEL_3, FINAL(48)},
    [MLDSA_87] = {.name = "ML-DSA-87", LEVEL_5, FINAL(64)},
    [MLDSA_44_IPD] = {.name = "ML-DSA-44-ipd", LEVEL_2, DRAFT(32)},
    [MLDSA_65_IPD] = {.name = "ML-DSA-65-ipd", LEVEL_3, DRAFT(48)},
    [MLDSA_87_IPD] = {.name = "ML-DSA-87-ipd", LEVEL_5, DRAFT(64)},
    [MLDSA_DILITHIUM2_R31] = {.name = "Dilithium2-r3.1", LEVEL_2, ROUND_3_1},
    [MLDSA_DILITHIUM3_R31] = {.name = "Dilithium3-r3.1", LEVEL_3, ROUND_3_1},
    [MLDSA_DILITHIUM5_R31] = {.name = "Dilithium5-r3.1", LEVEL_5, ROUND_3_1},
    [MLDSA_DILITHIUM2_R30] = {.name = "Dilithium2-r3.0", LEVEL_2, ROUND_3_0},
    [MLDSA_DILITHIUM3_R30] = {.name = "Dilithium3-r3.0", LEVEL_3, ROUND_3_0},
    [MLDSA_DILITHIUM5_R30] = {.name = "Dilithium5-r3.0", LEVEL_5, ROUND_3_0},
};
