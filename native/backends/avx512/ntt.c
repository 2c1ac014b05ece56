// The transforms with a whole polynomial in sixteen registers, and the portable back end's bounds.
//
// Four layers pair whole registers. For the other four, neighbouring registers are interleaved like
// a deck of cards before each layer, which lines up coefficients half as far apart; lane i then has
// the zeta of block i mod (16 / gap). A fifth interleaving restores the order.
#include "avx512.h"

#ifdef MLDSA_X86_64

#include "../tables.h"
#include "vec.h"

MLDSA_TARGET_BEGIN(MLDSA_AVX512_FEATURES)

#include "../vector/butterflies_x86.h"

// `count` consecutive entries, repeated across the register.
MLDSA_INLINE vec repeat(const int32_t *from, size_t count) {
  if (count == 2) return _mm512_broadcastq_epi64(_mm_loadl_epi64((const __m128i *)from));
  if (count == 4) return _mm512_broadcast_i32x4(_mm_loadu_si128((const __m128i *)from));
  if (count == 8) return _mm512_broadcast_i32x8(_mm256_loadu_si256((const __m256i *)from));
  return vec_load(from);
}

// Loading from one entry on brings the odd lanes' quotients to the even lanes.
MLDSA_INLINE factor load_zetas(const mldsa_avx512_zetas *table, size_t m, size_t count) {
  return (factor){repeat(table->values + m, count), repeat(table->quotients + m, count),
                  repeat(table->quotients + m + 1, count)};
}

// Both registers of a pair are drawn from its 32 lanes, by one list of indexes each.
typedef struct {
  vec first, second;
} shuffle;

MLDSA_INLINE void shuffle_pair(vec v[2], shuffle order) {
  const vec first = _mm512_permutex2var_epi32(v[0], order.first, v[1]);
  v[1] = _mm512_permutex2var_epi32(v[0], order.second, v[1]);
  v[0] = first;
}

MLDSA_INLINE shuffle interleaving(void) {
  const vec first = _mm512_set_epi32(23, 7, 22, 6, 21, 5, 20, 4, 19, 3, 18, 2, 17, 1, 16, 0);
  return (shuffle){vec_opaque(first), vec_opaque(vec_add(first, vec_splat(8)))};
}

MLDSA_INLINE shuffle deinterleaving(void) {
  const vec first = VEC_SHIFT_LEFT(vec_lane_numbers(), 1);
  return (shuffle){vec_opaque(first), vec_opaque(vec_add(first, vec_splat(1)))};
}

void mldsa_avx512_ntt(mldsa_ntt_poly *out, const mldsa_poly *a) {
  const mldsa_avx512_zetas *zetas = &mldsa_avx512_forward_zetas;
  const vec q = vec_opaque(vec_splat(MLDSA_Q));
  const shuffle interleave = interleaving();
  vec v[REGISTERS];
  MLDSA_UNROLL
  for (size_t i = 0; i < REGISTERS; i++) v[i] = vec_load(a->c + i * VEC_WIDTH);

  forward_across_registers(v, 1, q);
  MLDSA_UNROLL
  for (size_t layer = 0; layer < 4; layer++) {
    MLDSA_UNROLL
    for (size_t pair = 0; pair < PAIRS; pair++) {
      const size_t blocks = (size_t)2 << layer;
      shuffle_pair(v + 2 * pair, interleave);
      forward_butterfly(&v[2 * pair], &v[2 * pair + 1],
                        load_zetas(zetas, (PAIRS + pair) * blocks, blocks), q);
    }
  }
  MLDSA_UNROLL
  for (size_t i = 0; i < REGISTERS; i += 2) {
    shuffle_pair(v + i, interleave);
    vec_store(out->c + i * VEC_WIDTH, v[i]);
    vec_store(out->c + (i + 1) * VEC_WIDTH, v[i + 1]);
  }
}

void mldsa_avx512_inverse_ntt(mldsa_poly *out, const mldsa_ntt_poly *a) {
  const mldsa_avx512_zetas *zetas = &mldsa_avx512_inverse_zetas;
  const vec q = vec_opaque(vec_splat(MLDSA_Q));
  const shuffle deinterleave = deinterleaving();
  vec v[REGISTERS];
  MLDSA_UNROLL
  for (size_t i = 0; i < REGISTERS; i += 2) {
    v[i] = vec_load(a->c + i * VEC_WIDTH);
    v[i + 1] = vec_load(a->c + (i + 1) * VEC_WIDTH);
    shuffle_pair(v + i, deinterleave);
  }

  MLDSA_UNROLL
  for (size_t layer = 0; layer < 4; layer++) {
    MLDSA_UNROLL
    for (size_t pair = 0; pair < PAIRS; pair++) {
      const size_t blocks = (size_t)VEC_WIDTH >> layer;
      inverse_butterfly(&v[2 * pair], &v[2 * pair + 1],
                        load_zetas(zetas, (PAIRS + pair) * blocks, blocks), q);
      shuffle_pair(v + 2 * pair, deinterleave);
    }
  }
  inverse_across_registers(v, 3, 1, q);
  MLDSA_UNROLL
  for (size_t i = 0; i < PAIRS; i++) {
    last_butterfly(&v[i], &v[i + PAIRS], q);
    vec_store(out->c + i * VEC_WIDTH, v[i]);
    vec_store(out->c + (i + PAIRS) * VEC_WIDTH, v[i + PAIRS]);
  }
}

MLDSA_TARGET_END

#endif
