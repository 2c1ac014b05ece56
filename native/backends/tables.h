// Constants that back ends share. scripts/tables/ derives them and writes tables.c.
#ifndef MLDSA_BACKENDS_TABLES_H
#define MLDSA_BACKENDS_TABLES_H

#include "backend.h"

// A constant factor for Barrett multiplication. For any a, a * value - floor(a * quotient / 2^32) *
// q is congruent to a * value, and lies within q * |a| / 2^33 of [0, q).
typedef struct {
  int32_t value;     // in (-q/2, q/2)
  int32_t quotient;  // round(value * 2^32 / q)
} mldsa_factor;

extern const uint64_t mldsa_keccak_round_constants[24];

// zeta^BitRev8(i): FIPS 204, appendix B.
extern const mldsa_factor mldsa_zetas[MLDSA_N];

// f and f * zetas[1], where f = 2^32 / 256: the last layer of the inverse NTT also scales.
extern const mldsa_factor mldsa_inverse_scale[2];

// Byte j of entry m is the position of the j-th set bit of m.
extern const uint64_t mldsa_set_bit_positions[256];

#endif
