// Marks memory as secret by calling it uninitialised, for MemorySanitizer under MLDSA_TAINT_MSAN
// and otherwise for valgrind's memcheck. Both report a branch or an address that depends on it.
#ifndef MLDSA_TEST_CONSTANT_TIME_TAINT_H
#define MLDSA_TEST_CONSTANT_TIME_TAINT_H

#include "backends/compiler.h"

#ifdef MLDSA_TAINT_MSAN
#include <sanitizer/msan_interface.h>

// A sum is marked only in the bits that are marked in its terms.
enum { TAINT_FOLLOWS_CARRIES = false };

MLDSA_INLINE void mark_secret(const void *memory, size_t length) { __msan_poison(memory, length); }

MLDSA_INLINE void mark_public(const void *memory, size_t length) {
  __msan_unpoison(memory, length);
}

MLDSA_INLINE bool holds_secret(const void *memory, size_t length) {
  return __msan_test_shadow(memory, length) >= 0;
}
#else
#include <valgrind/memcheck.h>

enum { TAINT_FOLLOWS_CARRIES = true };

MLDSA_INLINE void mark_secret(const void *memory, size_t length) {
  (void)VALGRIND_MAKE_MEM_UNDEFINED(memory, length);
}

MLDSA_INLINE void mark_public(const void *memory, size_t length) {
  (void)VALGRIND_MAKE_MEM_DEFINED(memory, length);
}

// Always false outside valgrind.
MLDSA_INLINE bool holds_secret(const void *memory, size_t length) {
  for (size_t at = 0; at < length; at += 64) {
    uint8_t undefined[64];
    const size_t count = mldsa_min(length - at, sizeof undefined);
    mldsa_fill(undefined, 0, count);
    (void)VALGRIND_GET_VBITS((const uint8_t *)memory + at, undefined, count);
    for (size_t i = 0; i < count; i++) {
      if (undefined[i] != 0) return true;
    }
  }
  return false;
}
#endif

#endif
