// The AVX2 kernels. backend.h has their contracts.
#ifndef MLDSA_BACKENDS_AVX2_H
#define MLDSA_BACKENDS_AVX2_H

#include "../backend.h"

#define MLDSA_AVX2_FEATURES "avx2,bmi,bmi2,popcnt"

extern const mldsa_backend mldsa_backend_avx2;

// Eight mldsa_factors, one for each lane.
typedef struct {
  MLDSA_ALIGNED int32_t quotients[8];
  int32_t values[8];
} mldsa_avx2_factors;

// For each run of 16 coefficients, the zetas of the layers that pair them 4, 2 and 1 apart.
extern const mldsa_avx2_factors mldsa_avx2_forward_zetas[16][3];
extern const mldsa_avx2_factors mldsa_avx2_inverse_zetas[16][3];

void mldsa_avx2_keccak(uint64_t state[MLDSA_KECCAK_WORDS]);
void mldsa_avx2_keccak_lanes(uint64_t *states);
void mldsa_avx2_read_lanes(uint8_t *out, size_t stride, const uint64_t *states, size_t rate);
void mldsa_avx2_ntt(mldsa_ntt_poly *out, const mldsa_poly *a);
void mldsa_avx2_inverse_ntt(mldsa_poly *out, const mldsa_ntt_poly *a);
size_t mldsa_avx2_sample_uniform_vartime(mldsa_ntt_poly *a, size_t filled, const uint8_t *block);
size_t mldsa_avx2_sample_bounded(mldsa_poly *s, size_t filled, const uint8_t *block, size_t length,
                                 int32_t eta);
void mldsa_avx2_pack(uint8_t *out, const mldsa_poly *a, mldsa_packing packing);
void mldsa_avx2_unpack(mldsa_poly *a, const uint8_t *bytes, mldsa_packing packing);

#endif
