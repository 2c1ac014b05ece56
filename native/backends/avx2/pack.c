// A register of eight coefficients fills `bits` bytes. Loads and stores of 16 bytes reach further,
// so the last few registers go through a buffer.
#include "avx2.h"

#ifdef MLDSA_X86_64

#include "../packing.h"
#include "vec.h"

MLDSA_TARGET_BEGIN(MLDSA_AVX2_FEATURES)

#include "../vector/codes.h"

enum { REGISTERS = MLDSA_N / VEC_WIDTH, TAIL_BYTES = 48 };

// How many registers at the end would reach past the encoding.
MLDSA_INLINE size_t tail_registers(uint32_t bits) { return bits >= 13 ? 1 : bits >= 6 ? 3 : 5; }

// In each half, appends the high 64-bit lane to the low one, which holds `bits` bits.
MLDSA_INLINE vec join_words(vec a, int bits) {
  const vec zero = vec_splat(0), high = _mm256_unpackhi_epi64(a, zero);
  return vec_or(_mm256_unpacklo_epi64(a, _mm256_srli_epi64(high, 64 - bits)),
                _mm256_slli_epi64(high, bits));
}

MLDSA_INLINE void pack_register(uint8_t *out, vec codes, uint32_t bits) {
  const vec pairs = vec_or(_mm256_blend_epi32(codes, vec_splat(0), 0xaa),
                           _mm256_slli_epi64(_mm256_srli_epi64(codes, 32), (int)bits));
  const vec fours = join_words(pairs, 2 * (int)bits);
  if (bits % 2 == 0) {
    vec_store_halves(out, out + bits / 2, fours);
  } else {
    const vec all = join_words(_mm256_permute4x64_epi64(fours, 0x08), 4 * (int)bits);
    _mm_storeu_si128((__m128i *)out, _mm256_castsi256_si128(all));
  }
}

MLDSA_INLINE void pack_width(uint8_t *out, const mldsa_poly *a, mldsa_packing packing,
                             uint32_t bits) {
  const size_t direct = REGISTERS - tail_registers(bits);
  uint8_t tail[TAIL_BYTES];
  for (size_t r = 0; r < direct; r++) {
    pack_register(out + r * bits, convert(vec_load(a->c + r * VEC_WIDTH), packing), bits);
  }
  for (size_t r = direct; r < REGISTERS; r++) {
    pack_register(tail + (r - direct) * bits, convert(vec_load(a->c + r * VEC_WIDTH), packing),
                  bits);
  }
  mldsa_copy(out + direct * bits, tail, tail_registers(bits) * bits);
}

// The 32 codes from `a`, a byte each.
MLDSA_INLINE vec load_narrowed(const int32_t *a, mldsa_packing packing) {
  const vec low = _mm256_packs_epi32(vec_load(a), vec_load(a + 8));
  const vec high = _mm256_packs_epi32(vec_load(a + 16), vec_load(a + 24));
  const vec bytes = _mm256_permutevar8x32_epi32(_mm256_packs_epi16(low, high),
                                                _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7));
  return _mm256_add_epi8(vec_xor(bytes, vec_splat(mldsa_packing_flip(packing))),
                         _mm256_set1_epi8((char)mldsa_packing_offset(packing)));
}

// w1 is packed in every attempt, so its two widths have kernels of their own.
static void pack_4_bits(uint8_t *out, const mldsa_poly *a, mldsa_packing packing) {
  const vec weights = _mm256_set1_epi16(1 | 16 << 8);
  for (size_t i = 0; i < MLDSA_N; i += 64, out += 32) {
    const vec low = _mm256_maddubs_epi16(load_narrowed(a->c + i, packing), weights);
    const vec high = _mm256_maddubs_epi16(load_narrowed(a->c + i + 32, packing), weights);
    vec_store(out, _mm256_permute4x64_epi64(_mm256_packus_epi16(low, high), 0xd8));
  }
}

static void pack_6_bits(uint8_t *out, const mldsa_poly *a, mldsa_packing packing) {
  const vec triples = _mm256_broadcastsi128_si256(
      _mm_setr_epi8(0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13, 14, -1, -1, -1, -1));
  for (size_t i = 0; i < MLDSA_N; i += 32, out += 24) {
    const vec pairs =
        _mm256_maddubs_epi16(load_narrowed(a->c + i, packing), _mm256_set1_epi16(1 | 64 << 8));
    const vec fours = _mm256_madd_epi16(pairs, vec_splat(1 | 4096 << 16));
    const vec bytes = _mm256_permutevar8x32_epi32(_mm256_shuffle_epi8(fours, triples),
                                                  _mm256_setr_epi32(0, 1, 2, 4, 2, 4, 5, 6));
    vec_store_halves(out, out + 8, bytes);
  }
}

void mldsa_avx2_pack(uint8_t *out, const mldsa_poly *a, mldsa_packing packing) {
  if (packing.bits == 4) {
    pack_4_bits(out, a, packing);
  } else if (packing.bits == 6) {
    pack_6_bits(out, a, packing);
  } else {
    MLDSA_FOR_WIDTH(packing.bits, pack_width, out, a, packing);
  }
}

MLDSA_INLINE vec unpack_register(const uint8_t *bytes, uint32_t bits) {
  // Where each code starts in its half, in bits. With an odd width the high half starts in
  // mid-byte.
  const int b = (int)bits, odd = 4 * (b % 2);
  const vec start = _mm256_setr_epi32(0, b, 2 * b, 3 * b, odd, odd + b, odd + 2 * b, odd + 3 * b);
  const vec window = vec_add(vec_multiply(VEC_SHIFT_RIGHT(start, 3), vec_splat(0x01010101)),
                             vec_splat(0x03020100));
  const vec words = _mm256_shuffle_epi8(vec_load_halves(bytes, bytes + bits / 2), window);
  return vec_and(_mm256_srlv_epi32(words, vec_and(start, vec_splat(7))), vec_splat((1 << b) - 1));
}

MLDSA_INLINE void unpack_width(mldsa_poly *a, const uint8_t *bytes, mldsa_packing packing,
                               uint32_t bits) {
  const size_t direct = REGISTERS - tail_registers(bits);
  uint8_t tail[TAIL_BYTES] = {0};
  mldsa_copy(tail, bytes + direct * bits, tail_registers(bits) * bits);
  for (size_t r = 0; r < direct; r++) {
    vec_store(a->c + r * VEC_WIDTH, convert(unpack_register(bytes + r * bits, bits), packing));
  }
  for (size_t r = direct; r < REGISTERS; r++) {
    vec_store(a->c + r * VEC_WIDTH,
              convert(unpack_register(tail + (r - direct) * bits, bits), packing));
  }
}

void mldsa_avx2_unpack(mldsa_poly *a, const uint8_t *bytes, mldsa_packing packing) {
  MLDSA_FOR_WIDTH(packing.bits, unpack_width, a, bytes, packing);
}

MLDSA_TARGET_END

#endif
