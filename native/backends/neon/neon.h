// The NEON kernels. backend.h has their contracts.
#ifndef MLDSA_BACKENDS_NEON_H
#define MLDSA_BACKENDS_NEON_H

#include "../backend.h"

// Defined, as the target to enable, where the compiler has the SHA3 intrinsics. Apple numbers its
// Clang differently, but enables them from the start.
#if defined(MLDSA_ARM64) && defined(__clang__)
#if defined(__ARM_FEATURE_SHA3) || (__clang_major__ >= 16 && !defined(__apple_build_version__))
#define MLDSA_NEON_SHA3 "sha3"
#endif
#elif defined(MLDSA_ARM64) && defined(__GNUC__) && __GNUC__ >= 12
#define MLDSA_NEON_SHA3 "arch=armv8.2-a+sha3"
#endif

// Apple's cores run the SHA3 instructions on every vector pipeline, and Arm's own on only one.
#if defined(__APPLE__) && !defined(MLDSA_NEON_FAST_SHA3)
#define MLDSA_NEON_FAST_SHA3
#endif

// The variant for this CPU. Variants differ only in Keccak, and all are named "neon".
const mldsa_backend *mldsa_neon_backend(void);

// A constant factor for Barrett multiplication with SQRDMULH. For any a, a * value -
// round(a * quotient / 2^31) * q is congruent to a * value, and at most q/2 + q * |a| / 2^32 in
// size.
typedef struct {
  int32_t value;     // in (-q/2, q/2)
  int32_t quotient;  // round(value * 2^31 / q)
} mldsa_neon_factor;

// Four factors, one for each lane.
typedef struct {
  int32_t values[4], quotients[4];
} mldsa_neon_factors;

// As in tables.h, for the layers that pair whole registers.
extern const mldsa_neon_factor mldsa_neon_zetas[64];
extern const mldsa_neon_factor mldsa_neon_inverse_scale[2];

// For each run of 8 coefficients, the zetas of the layers that pair them 2 and 1 apart.
extern const mldsa_neon_factors mldsa_neon_forward_zetas[32][2];
extern const mldsa_neon_factors mldsa_neon_inverse_zetas[32][2];

// How eight codes of one width move between two registers and their bytes: see pack.c.
typedef struct {
  uint8_t unpack_bytes[2][16];
  int32_t unpack_shifts[2][4];
  uint8_t pack_bytes[2][2][16];
  int32_t pack_shifts[2][4];
} mldsa_neon_layout;

// For 10, 13, 18 and 20 bits.
extern const mldsa_neon_layout mldsa_neon_layouts[4];

void mldsa_neon_keccak(uint64_t state[MLDSA_KECCAK_WORDS]);
void mldsa_neon_keccak_lanes(uint64_t *states);
void mldsa_neon_sha3_keccak(uint64_t state[MLDSA_KECCAK_WORDS]);
void mldsa_neon_sha3_keccak_lanes(uint64_t *states);
void mldsa_neon_read_lanes(uint8_t *out, size_t stride, const uint64_t *states, size_t rate);
void mldsa_neon_read_two_lanes(uint8_t *out, size_t stride, const uint64_t *states, size_t rate);
void mldsa_neon_ntt(mldsa_ntt_poly *out, const mldsa_poly *a);
void mldsa_neon_inverse_ntt(mldsa_poly *out, const mldsa_ntt_poly *a);
void mldsa_neon_dot(mldsa_ntt_poly *out, const mldsa_ntt_poly *a, const mldsa_ntt_poly *b,
                    size_t count);
void mldsa_neon_challenge_product(mldsa_poly *out, const mldsa_challenge *c,
                                  const mldsa_rotations *s, int32_t eta);
size_t mldsa_neon_sample_uniform_vartime(mldsa_ntt_poly *a, size_t filled, const uint8_t *block);
size_t mldsa_neon_sample_bounded(mldsa_poly *s, size_t filled, const uint8_t *block, size_t length,
                                 int32_t eta);
void mldsa_neon_pack(uint8_t *out, const mldsa_poly *a, mldsa_packing packing);
void mldsa_neon_unpack(mldsa_poly *a, const uint8_t *bytes, mldsa_packing packing);

#endif
