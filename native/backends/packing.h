// What the packing kernels of all back ends share.
#ifndef MLDSA_BACKENDS_PACKING_H
#define MLDSA_BACKENDS_PACKING_H

#include "backend.h"

// (x ^ flip) + offset maps a coefficient to its code, and a code back: it is x, or top - x.
MLDSA_INLINE int32_t mldsa_packing_flip(mldsa_packing packing) { return packing.top == 0 ? 0 : -1; }

MLDSA_INLINE int32_t mldsa_packing_offset(mldsa_packing packing) {
  return packing.top - mldsa_packing_flip(packing);
}

// Calls kernel(..., bits) with `bits` as a constant, so that each width gets code of its own.
#define MLDSA_FOR_WIDTH(bits, kernel, ...)     \
  do {                                         \
    if ((bits) == 4) kernel(__VA_ARGS__, 4);   \
    if ((bits) == 20) kernel(__VA_ARGS__, 20); \
    if ((bits) == 6) kernel(__VA_ARGS__, 6);   \
    if ((bits) == 18) kernel(__VA_ARGS__, 18); \
    if ((bits) == 10) kernel(__VA_ARGS__, 10); \
    if ((bits) == 13) kernel(__VA_ARGS__, 13); \
    if ((bits) == 3) kernel(__VA_ARGS__, 3);   \
  } while (0)

#endif
