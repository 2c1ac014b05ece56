// Comes before each file of a taint build, and holds each declassification to its type.
#ifndef MLDSA_TEST_CONSTANT_TIME_DECLASSIFIED_TYPES_H
#define MLDSA_TEST_CONSTANT_TIME_DECLASSIFIED_TYPES_H

#include "backends/secret.h"
#include "core/attempt.h"

#define POINTS_TO(memory, type) __builtin_types_compatible_p(__typeof__(*(memory)), type)
#define IS_ARRAY(memory, type, count) \
  __builtin_types_compatible_p(__typeof__(memory), __typeof__(type[count]))

// rho is a copy of its own, so that no length can reach what follows it in a key.
#define FITS_MLDSA_LEAK_RHO(memory) IS_ARRAY(memory, uint8_t, MLDSA_SEED_BYTES)
#define FITS_MLDSA_LEAK_PUBLIC_KEY(memory) POINTS_TO(memory, uint8_t)
#define FITS_MLDSA_LEAK_KEY_VALIDITY(memory) POINTS_TO(memory, uint32_t)
#define FITS_MLDSA_LEAK_REJECTED_NIBBLES(memory) \
  (POINTS_TO(memory, uint32_t) || POINTS_TO(memory, uint64_t))
#define FITS_MLDSA_LEAK_CHALLENGE(memory) POINTS_TO(memory, mldsa_commitment_hash)
#define FITS_MLDSA_LEAK_REJECTED_ATTEMPT(memory) POINTS_TO(memory, uint32_t)
#define FITS_MLDSA_LEAK_ACCEPTED_SIGNATURE(memory) \
  (POINTS_TO(memory, uint8_t) || POINTS_TO(memory, mldsa_hint))

#define mldsa_declassify(reason, memory, length)                                        \
  do {                                                                                  \
    _Static_assert(FITS_##reason(memory), #reason " is given a value of another type"); \
    mldsa_declassify(reason, memory, length);                                           \
  } while (0)

#endif
