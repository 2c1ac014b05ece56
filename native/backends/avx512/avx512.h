// The AVX-512 kernels. backend.h has their contracts.
#ifndef MLDSA_BACKENDS_AVX512_H
#define MLDSA_BACKENDS_AVX512_H

#include "../backend.h"

#define MLDSA_AVX512_FEATURES "avx512f,avx512bw,avx512dq,avx512vl,avx512vbmi,bmi,bmi2,popcnt"

extern const mldsa_backend mldsa_backend_avx512;

// mldsa_zetas as two arrays, so that consecutive zetas load as a register.
typedef struct {
  MLDSA_ALIGNED int32_t values[MLDSA_N];
  int32_t quotients[MLDSA_N + 1];  // the last is loaded, but not used
} mldsa_avx512_zetas;

// In the inverse table, the zetas of each layer are in reverse order.
extern const mldsa_avx512_zetas mldsa_avx512_forward_zetas, mldsa_avx512_inverse_zetas;

// For each width, the byte of an even and of an odd pair of codes that each packed byte takes.
// Widths 4 and 6 have one list, of bytes in groups of four codes.
extern const uint8_t mldsa_avx512_packing_sources[21][2][64];

void mldsa_avx512_keccak(uint64_t state[MLDSA_KECCAK_WORDS]);
void mldsa_avx512_keccak_lanes(uint64_t *states);
void mldsa_avx512_read_lanes(uint8_t *out, size_t stride, const uint64_t *states, size_t rate);
void mldsa_avx512_ntt(mldsa_ntt_poly *out, const mldsa_poly *a);
void mldsa_avx512_inverse_ntt(mldsa_poly *out, const mldsa_ntt_poly *a);
size_t mldsa_avx512_sample_uniform_vartime(mldsa_ntt_poly *a, size_t filled, const uint8_t *block);
size_t mldsa_avx512_sample_bounded(mldsa_poly *s, size_t filled, const uint8_t *block,
                                   size_t length, int32_t eta);
void mldsa_avx512_pack(uint8_t *out, const mldsa_poly *a, mldsa_packing packing);
void mldsa_avx512_unpack(mldsa_poly *a, const uint8_t *bytes, mldsa_packing packing);

#endif
