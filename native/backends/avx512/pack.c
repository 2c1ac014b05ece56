// A register of sixteen coefficients fills 2 * bits bytes. Masks keep every access to those bytes.
#include "avx512.h"

#ifdef MLDSA_X86_64

#include "../packing.h"
#include "vec.h"

MLDSA_TARGET_BEGIN(MLDSA_AVX512_FEATURES)

#include "../vector/codes.h"

// The low bytes of 64 coefficients. MemorySanitizer cannot follow the saturating packs.
MLDSA_INLINE vec load_narrowed(const int32_t *from) {
  const vec low_bytes = _mm512_set4_epi32(0x3c383430, 0x2c282420, 0x1c181410, 0x0c080400);
  vec bytes = _mm512_permutexvar_epi8(low_bytes, vec_load(from));
  MLDSA_UNROLL
  for (size_t i = VEC_WIDTH; i < 4 * VEC_WIDTH; i += VEC_WIDTH) {
    bytes = _mm512_mask_permutexvar_epi8(bytes, 0xffffULL << i, low_bytes, vec_load(from + i));
  }
  return bytes;
}

// Moves the bits outside `staying` down by `gap`.
MLDSA_INLINE vec close_gaps(vec a, int32_t staying, uint32_t gap) {
  const vec moved = _mm512_srlv_epi32(vec_and(a, vec_splat(~staying)), vec_splat((int32_t)gap));
  return vec_or(vec_and(a, vec_splat(staying)), moved);
}

// w1 is packed in every attempt, so its widths, 4 and 6, take 64 codes at a time. Each 32-bit lane
// joins four codes, and one shuffle gathers their bytes.
static void pack_narrow(uint8_t *out, const mldsa_poly *a, mldsa_packing packing) {
  const vec flip = vec_splat(mldsa_packing_flip(packing));
  const vec offset = _mm512_set1_epi8((char)mldsa_packing_offset(packing));
  const vec sources = vec_load(mldsa_avx512_packing_sources[packing.bits][0]);
  MLDSA_UNROLL
  for (size_t i = 0; i < MLDSA_N; i += 4 * VEC_WIDTH) {
    const vec codes = vec_add_bytes(vec_xor(load_narrowed(a->c + i), flip), offset);
    const vec pairs = close_gaps(codes, 0x00ff00ff, 8 - packing.bits);
    const vec fours = close_gaps(pairs, 0x0000ffff, 16 - 2 * packing.bits);
    _mm512_mask_storeu_epi8(out + i / 8 * packing.bits, first_lanes(8 * packing.bits),
                            _mm512_permutexvar_epi8(sources, fours));
  }
}

// Each 64-bit lane joins a pair of codes, at the bit where the pair starts in its first byte. A
// packed byte then has bits from at most two neighbouring pairs.
static void pack_wide(uint8_t *out, const mldsa_poly *a, mldsa_packing packing) {
  const vec bits = _mm512_set1_epi64(packing.bits), low_half = _mm512_set1_epi64(UINT32_MAX);
  const vec first_shift =
      vec_and(vec_multiply_even(vec_lane_numbers(), bits), _mm512_set1_epi64(7));
  const vec second_shift = vec_add_wide(first_shift, bits);
  const vec from_even = vec_load(mldsa_avx512_packing_sources[packing.bits][0]);
  const vec from_odd = vec_load(mldsa_avx512_packing_sources[packing.bits][1]);
  for (size_t i = 0; i < MLDSA_N; i += VEC_WIDTH, out += 2 * packing.bits) {
    const vec codes = convert(vec_load(a->c + i), packing);
    const vec pairs = vec_or(_mm512_sllv_epi64(vec_and(codes, low_half), first_shift),
                             _mm512_sllv_epi64(_mm512_srli_epi64(codes, 32), second_shift));
    const vec bytes =
        vec_or(_mm512_permutexvar_epi8(from_even, pairs), _mm512_permutexvar_epi8(from_odd, pairs));
    _mm512_mask_storeu_epi8(out, first_lanes(2 * packing.bits), bytes);
  }
}

void mldsa_avx512_pack(uint8_t *out, const mldsa_poly *a, mldsa_packing packing) {
  if (packing.bits == 4 || packing.bits == 6) {
    pack_narrow(out, a, packing);
  } else {
    pack_wide(out, a, packing);
  }
}

void mldsa_avx512_unpack(mldsa_poly *a, const uint8_t *bytes, mldsa_packing packing) {
  const vec start = vec_multiply(vec_lane_numbers(), vec_splat((int32_t)packing.bits));
  const vec windows = vec_byte_windows(VEC_SHIFT_RIGHT(start, 3));
  const vec shifts = vec_and(start, vec_splat(7)), mask = vec_splat((1 << packing.bits) - 1);
  for (size_t i = 0; i < MLDSA_N; i += VEC_WIDTH, bytes += 2 * packing.bits) {
    const vec packed = _mm512_maskz_loadu_epi8(first_lanes(2 * packing.bits), bytes);
    const vec words = _mm512_permutexvar_epi8(windows, packed);
    vec_store(a->c + i, convert(vec_and(_mm512_srlv_epi32(words, shifts), mask), packing));
  }
}

MLDSA_TARGET_END

#endif
