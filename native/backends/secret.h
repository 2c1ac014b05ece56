// The tools for handling secrets: hiding them from the optimiser, declassifying and wiping them.
#ifndef MLDSA_BACKENDS_SECRET_H
#define MLDSA_BACKENDS_SECRET_H

#include "compiler.h"

// Everything derived from a secret that a branch or an address may depend on.
// docs/maintainers/security-checks.md gives the reason for each.
typedef enum {
  MLDSA_LEAK_RHO,
  MLDSA_LEAK_PUBLIC_KEY,
  MLDSA_LEAK_REJECTED_NIBBLES,
  MLDSA_LEAK_CHALLENGE,
  MLDSA_LEAK_REJECTED_ATTEMPT,
  MLDSA_LEAK_KEY_VALIDITY,
  MLDSA_LEAK_ACCEPTED_SIGNATURE,
} mldsa_leak;

#ifdef MLDSA_TAINT
// Defined by the constant-time harness, which marks the bytes as public.
void mldsa_declassify(mldsa_leak reason, const void *memory, size_t length);
#else
MLDSA_INLINE void mldsa_declassify(mldsa_leak reason, const void *memory, size_t length) {
  (void)reason;
  (void)memory;
  (void)length;
}
#endif

// Returns `value`, but the optimiser no longer knows anything about it.
MLDSA_INLINE uint32_t mldsa_opaque(uint32_t value) {
#ifdef MLDSA_GNU
  __asm__("" : "+r"(value));
  return value;
#else
  volatile uint32_t hidden = value;
  return hidden;
#endif
}

// 1 if `value` is not zero, else 0, without a comparison.
MLDSA_INLINE uint32_t mldsa_is_nonzero(uint32_t value) {
  return mldsa_opaque(value | (0 - value)) >> 31;
}

// Zeroes memory in a way that the compiler cannot drop.
MLDSA_INLINE void mldsa_wipe(void *memory, size_t length) {
#ifdef MLDSA_GNU
  mldsa_fill(memory, 0, length);
  mldsa_memory_barrier(memory);
#else
  void *(*volatile fill)(void *, int, size_t) = memset;
  fill(memory, 0, length);
#endif
}

#endif
