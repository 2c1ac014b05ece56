// The controls: a library of back ends with one leaky kernel each. test/traces/controls.mts says
// what must be reported for each. They call no real kernel, whose own fault would be reported in
// their place.
#include "backends/avx2/avx2.h"
#include "backends/avx512/avx512.h"

static volatile uint8_t table[256];

#define PLANT(label, kernel, function)                                            \
  __attribute__((used, retain)) static const mldsa_backend function##_backend = { \
      .name = (label), .lanes = 1, .kernel = (function)}

// Random words would never take it.
static void rare_branch(uint64_t *state) {
  if (state[7] == 0) table[0] = 1;
}
PLANT("rare branch", keccak, rare_branch);

// Both addresses are in one cache line.
static void load(uint64_t *state) { state[0] = table[state[24] >> 63]; }
PLANT("load", keccak, load);

static void store(uint64_t *state) { table[state[3] & 255] = 0; }
PLANT("store", keccak, store);

static void prefetch(uint64_t *state) { __builtin_prefetch(state + (state[0] & 15)); }
PLANT("prefetch", keccak, prefetch);

static void length(uint64_t *state) { mldsa_copy(state, state + 16, state[24] & 63); }
PLANT("length", keccak, length);

#ifdef MLDSA_X86_64
#include <immintrin.h>

static void repeat(uint64_t *state) {
  uint64_t count = state[24] & 63;
  __asm__ volatile("rep stosb" : "+D"(state), "+c"(count) : "a"(0) : "memory");
}
PLANT("repeat", keccak, repeat);

MLDSA_TARGET_BEGIN(MLDSA_AVX2_FEATURES)

// Only the upper half of the mask is secret.
static void vector_mask(uint64_t *state) {
  const __m256i mask = _mm256_set_epi64x((int64_t)state[24], 0, 0, 0);
  _mm256_maskstore_epi32((int *)state, mask, mask);
}
PLANT("avx2 mask", keccak, vector_mask);

static void gather(uint64_t *state) {
  const __m128i indices = _mm_set_epi64x(0, (int64_t)(state[24] & 15));
  _mm_storeu_si128((__m128i *)state, _mm_i64gather_epi64((const long long *)state, indices, 8));
}
PLANT("avx2 gather", keccak, gather);

MLDSA_TARGET_END
MLDSA_TARGET_BEGIN(MLDSA_AVX512_FEATURES)

static void opmask(uint64_t *state) {
  _mm512_mask_storeu_epi8(state, state[24], _mm512_setzero_si512());
}
PLANT("avx512 mask", keccak, opmask);

// MemorySanitizer misses the next two, because it loses the mark when y = gamma1 - code is formed.
static bool unpacks_y(mldsa_poly *a, const uint8_t *bytes, mldsa_packing packing) {
  if (packing.bits < 18) return false;
  for (size_t i = 0; i < MLDSA_N; i++) {
    uint32_t code = 0;
    mldsa_copy(&code, bytes + i * packing.bits / 8, 3);
    a->c[i] = packing.top - (int32_t)(code >> i * packing.bits % 8 & ((1U << packing.bits) - 1));
  }
  return true;
}

static void sign_branch(mldsa_poly *a, const uint8_t *bytes, mldsa_packing packing) {
  if (!unpacks_y(a, bytes, packing)) return;
  for (size_t i = 0; i < MLDSA_N; i++) {
    if (a->c[i] < 0) table[0] = 1;
  }
}
PLANT("avx512 branch on the signs of y", unpack, sign_branch);

static void sign_index(mldsa_poly *a, const uint8_t *bytes, mldsa_packing packing) {
  if (!unpacks_y(a, bytes, packing)) return;
  for (size_t i = 0; i < MLDSA_N; i += 16) {
    table[0] = table[_mm512_movepi32_mask(_mm512_load_si512(a->c + i)) & 255];
  }
}
PLANT("avx512 table indexed by the signs of y", unpack, sign_index);

MLDSA_TARGET_END
#endif
