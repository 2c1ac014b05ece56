// What differs between GCC, Clang and MSVC, and the only two libc functions that the core calls.
#ifndef MLDSA_BACKENDS_COMPILER_H
#define MLDSA_BACKENDS_COMPILER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#if defined(__x86_64__) || (defined(_M_X64) && !defined(_M_ARM64EC))
#define MLDSA_X86_64
#elif (defined(__aarch64__) && !defined(__AARCH64EB__)) || defined(_M_ARM64)
#define MLDSA_ARM64
#endif

#if defined(__GNUC__) || defined(__clang__)
#define MLDSA_GNU
#define MLDSA_PRAGMA(text) _Pragma(#text)
#ifdef __OPTIMIZE__
#define MLDSA_INLINE static inline __attribute__((always_inline, unused))
#else  // Inlined and not optimised, one kernel's temporaries would take over 100 KiB of stack.
#define MLDSA_INLINE static inline __attribute__((unused))
#endif
#define MLDSA_NOINLINE __attribute__((noinline))
#define mldsa_copy __builtin_memcpy
#define mldsa_fill __builtin_memset
#else
#include <intrin.h>
#include <string.h>
#define MLDSA_INLINE static __forceinline
#define MLDSA_NOINLINE __declspec(noinline)
#define mldsa_copy memcpy
#define mldsa_fill memset
#endif

// Functions between MLDSA_TARGET_BEGIN and MLDSA_TARGET_END may use the named instruction sets, so
// no file needs flags of its own. MSVC allows every intrinsic anywhere.
#if defined(__clang__)
#define MLDSA_TARGET_BEGIN(features) \
  MLDSA_PRAGMA(clang attribute push(__attribute__((target(features))), apply_to = function))
#define MLDSA_TARGET_END MLDSA_PRAGMA(clang attribute pop)
#define MLDSA_UNROLL MLDSA_PRAGMA(clang loop unroll(full))
#elif defined(__GNUC__)
#define MLDSA_TARGET_BEGIN(features) \
  MLDSA_PRAGMA(GCC push_options) MLDSA_PRAGMA(GCC target(features))
#define MLDSA_TARGET_END MLDSA_PRAGMA(GCC pop_options)
#define MLDSA_UNROLL MLDSA_PRAGMA(GCC unroll 32)
#else
#define MLDSA_TARGET_BEGIN(features)
#define MLDSA_TARGET_END
#define MLDSA_UNROLL
#endif

#ifdef __cplusplus
#define MLDSA_ALIGNED alignas(64)
#else
#define MLDSA_ALIGNED _Alignas(64)
#endif

MLDSA_INLINE size_t mldsa_min(size_t a, size_t b) { return a < b ? a : b; }
MLDSA_INLINE size_t mldsa_max(size_t a, size_t b) { return a > b ? a : b; }

// Makes the compiler finish its stores to `memory` and forget what it holds.
MLDSA_INLINE void mldsa_memory_barrier(const void *memory) {
#ifdef MLDSA_GNU
  __asm__ volatile("" : : "r"(memory) : "memory");
#else
  (void)memory;
  _ReadWriteBarrier();
#endif
}

MLDSA_INLINE uint64_t mldsa_little_endian(uint64_t word) {
#if defined(__BYTE_ORDER__) && __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
  return __builtin_bswap64(word);
#else
  return word;
#endif
}

MLDSA_INLINE uint64_t mldsa_load64(const uint8_t *bytes) {
  uint64_t word;
  mldsa_copy(&word, bytes, sizeof word);
  return mldsa_little_endian(word);
}

MLDSA_INLINE void mldsa_store64(uint8_t *bytes, uint64_t word) {
  word = mldsa_little_endian(word);
  mldsa_copy(bytes, &word, sizeof word);
}

// The index of the lowest set bit of a non-zero word.
MLDSA_INLINE unsigned mldsa_lowest_bit_vartime(uint32_t word) {
#ifdef MLDSA_GNU
  return (unsigned)__builtin_ctz(word);
#else
  unsigned long index;
  _BitScanForward(&index, word);
  return index;
#endif
}

#endif
