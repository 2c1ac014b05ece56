// Eight codes fill `bits` bytes. Codes wider than a byte reach those through two windows that
// overlap, one at each end, so no access leaves the encoding. A window is 16 bytes, or 8 if
// bits < 16. Narrower codes are packed as bytes.
#include "neon.h"

#ifdef MLDSA_ARM64

#include "../packing.h"
#include "vec.h"

MLDSA_INLINE const mldsa_neon_layout *layout_of(uint32_t bits) {
  return &mldsa_neon_layouts[(bits > 10) + (bits > 13) + (bits > 18)];
}

MLDSA_INLINE int32x4_t convert(int32x4_t a, mldsa_packing packing) {
  return vaddq_s32(veorq_s32(a, vdupq_n_s32(mldsa_packing_flip(packing))),
                   vdupq_n_s32(mldsa_packing_offset(packing)));
}

// A byte has bits from at most one even and one odd code, so it is the OR of two look-ups.
MLDSA_INLINE uint8x16_t merge(int32x4_t even, int32x4_t odd, const uint8_t sources[2][16]) {
  return vorrq_u8(vqtbl1q_u8(vreinterpretq_u8_s32(even), vld1q_u8(sources[0])),
                  vqtbl1q_u8(vreinterpretq_u8_s32(odd), vld1q_u8(sources[1])));
}

MLDSA_INLINE void pack_wide(uint8_t *out, const mldsa_poly *a, mldsa_packing packing,
                            uint32_t bits) {
  const mldsa_neon_layout *layout = layout_of(bits);
  for (size_t i = 0; i < MLDSA_N; i += 8, out += bits) {
    const int32x4x2_t both = vld2q_s32(a->c + i);
    const int32x4_t even =
        vshlq_s32(convert(both.val[0], packing), vld1q_s32(layout->pack_shifts[0]));
    const int32x4_t odd =
        vshlq_s32(convert(both.val[1], packing), vld1q_s32(layout->pack_shifts[1]));
    const uint8x16_t first = merge(even, odd, layout->pack_bytes[0]);
    if (bits < 16) {
      vst1_u8(out, vget_low_u8(first));
      vst1_u8(out + bits - 8, vget_high_u8(first));
    } else {
      vst1q_u8(out, first);
      vst1q_u8(out + bits - 16, merge(even, odd, layout->pack_bytes[1]));
    }
  }
}

// The 16 codes from `a`, a byte each.
MLDSA_INLINE uint8x16_t load_narrowed(const int32_t *a, mldsa_packing packing) {
  const vec c = vec_load(a);
  const uint16x8_t low = vuzp1q_u16(vreinterpretq_u16_s32(c.r0), vreinterpretq_u16_s32(c.r1));
  const uint16x8_t high = vuzp1q_u16(vreinterpretq_u16_s32(c.r2), vreinterpretq_u16_s32(c.r3));
  const uint8x16_t bytes = vuzp1q_u8(vreinterpretq_u8_u16(low), vreinterpretq_u8_u16(high));
  return vaddq_u8(veorq_u8(bytes, vdupq_n_u8((uint8_t)mldsa_packing_flip(packing))),
                  vdupq_n_u8((uint8_t)mldsa_packing_offset(packing)));
}

// The 32 codes from `a`, of 3 or 4 bits, two to a byte.
MLDSA_INLINE uint8x16_t load_pairs(const int32_t *a, mldsa_packing packing, uint32_t bits) {
  const uint8x16_t low = load_narrowed(a, packing), high = load_narrowed(a + 16, packing);
  const uint8x16_t even = vuzp1q_u8(low, high), odd = vuzp2q_u8(low, high);
  return bits == 3 ? vsliq_n_u8(even, odd, 3) : vsliq_n_u8(even, odd, 4);
}

// Packs 64 values of 6 bits into 48 bytes.
MLDSA_INLINE void store_sextets(uint8_t *out, const uint8x16_t v[4]) {
  const uint8x16x2_t low = vuzpq_u8(v[0], v[1]), high = vuzpq_u8(v[2], v[3]);
  const uint8x16x2_t even = vuzpq_u8(low.val[0], high.val[0]),
                     odd = vuzpq_u8(low.val[1], high.val[1]);
  uint8x16x3_t bytes;
  bytes.val[0] = vsliq_n_u8(even.val[0], odd.val[0], 6);
  bytes.val[1] = vsliq_n_u8(vshrq_n_u8(odd.val[0], 2), even.val[1], 4);
  bytes.val[2] = vsliq_n_u8(vshrq_n_u8(even.val[1], 4), odd.val[1], 2);
  vst3q_u8(out, bytes);
}

MLDSA_INLINE void pack_width(uint8_t *out, const mldsa_poly *a, mldsa_packing packing,
                             uint32_t bits) {
  if (bits > 8) {
    pack_wide(out, a, packing, bits);
  } else if (bits == 4) {
    for (size_t i = 0; i < MLDSA_N; i += 32)
      vst1q_u8(out + i / 2, load_pairs(a->c + i, packing, 4));
  } else {
    // Two codes of 3 bits pack as one of 6.
    for (size_t i = 0; i < MLDSA_N; i += bits == 6 ? 64 : 128, out += 48) {
      uint8x16_t v[4];
      MLDSA_UNROLL
      for (size_t r = 0; r < 4; r++) {
        v[r] = bits == 6 ? load_narrowed(a->c + i + 16 * r, packing)
                         : load_pairs(a->c + i + 32 * r, packing, 3);
      }
      store_sextets(out, v);
    }
  }
}

void mldsa_neon_pack(uint8_t *out, const mldsa_poly *a, mldsa_packing packing) {
  MLDSA_FOR_WIDTH(packing.bits, pack_width, out, a, packing);
}

// The first or the second four of eight codes, each at the bottom of a lane with other bits above.
MLDSA_INLINE int32x4_t load_wide(const uint8_t *bytes, size_t half, uint32_t bits) {
  const mldsa_neon_layout *layout = layout_of(bits);
  const uint8x16_t window = bits < 16
                                ? vcombine_u8(vld1_u8(bytes + half * (bits - 8)), vdup_n_u8(0))
                                : vld1q_u8(bytes + half * (bits - 16));
  const uint8x16_t words = vqtbl1q_u8(window, vld1q_u8(layout->unpack_bytes[half]));
  return vshlq_s32(vreinterpretq_s32_u8(words), vld1q_s32(layout->unpack_shifts[half]));
}

MLDSA_INLINE int32x4_t load_narrow(const uint8_t *bytes, size_t half, uint32_t bits) {
  static const int32_t lanes[4] = {0, -1, -2, -3};
  uint64_t codes = 0;
  mldsa_copy(&codes, bytes, mldsa_min(bits, sizeof codes));
  return vshlq_s32(vdupq_n_s32((int32_t)(codes >> 4 * bits * half)),
                   vmulq_n_s32(vld1q_s32(lanes), (int32_t)bits));
}

MLDSA_INLINE void unpack_width(mldsa_poly *restrict a, const uint8_t *restrict bytes, int32_t top,
                               uint32_t bits) {
  const int32x4_t mask = vdupq_n_s32((1 << bits) - 1);
  for (size_t i = 0; i < MLDSA_N; i += 16, bytes += 2 * bits) {
    MLDSA_UNROLL
    for (size_t r = 0; r < 4; r++) {
      const uint8_t *eight = bytes + r / 2 * bits;
      const int32x4_t codes =
          bits > 8 ? load_wide(eight, r % 2, bits) : load_narrow(eight, r % 2, bits);
      const int32x4_t code = vandq_s32(codes, mask);
      vst1q_s32(a->c + i + 4 * r, top == 0 ? code : vsubq_s32(vdupq_n_s32(top), code));
    }
  }
}

void mldsa_neon_unpack(mldsa_poly *a, const uint8_t *bytes, mldsa_packing packing) {
  // Each case gets code of its own, which spares y an instruction for every register.
  if (packing.top == 0) {
    MLDSA_FOR_WIDTH(packing.bits, unpack_width, a, bytes, 0);
  } else {
    MLDSA_FOR_WIDTH(packing.bits, unpack_width, a, bytes, packing.top);
  }
}

#endif
