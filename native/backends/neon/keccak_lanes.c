// Four Keccak states at once, without the SHA3 instructions.
#include "neon.h"

#ifdef MLDSA_ARM64

#include <arm_neon.h>

typedef uint64x2_t word;

#define WORD_ROTATE(a, n) vsriq_n_u64(vshlq_n_u64(a, n), a, 64 - (n))
#define WORD_SPLAT vdupq_n_u64
#define WORD_XOR veorq_u64
#define WORD_XOR3(a, b, c) veorq_u64(veorq_u64(a, b), c)
#define WORD_XOR_ROTATED(a, b) veorq_u64(a, WORD_ROTATE(b, 1))
#define WORD_ROTATE_XOR(a, b, n) WORD_ROTATE(veorq_u64(a, b), n)
#define WORD_CHI(a, b, c) veorq_u64(a, vbicq_u64(c, b))

#include "keccak_hybrid.h"

void mldsa_neon_keccak_lanes(uint64_t *states) { keccak_permute_four(states); }

// Both rates are one word more than a multiple of four.
MLDSA_INLINE void read_lanes(uint8_t *out, size_t stride, const uint64_t *states, size_t rate,
                             size_t lanes) {
  const size_t last = rate / 8 - 1;
  for (size_t w = 0; w < last; w += 4) {
    MLDSA_UNROLL
    for (size_t lane = 0; lane < lanes; lane += 2) {
      word pairs[4];
      MLDSA_UNROLL
      for (size_t n = 0; n < 4; n++) pairs[n] = vld1q_u64(states + lanes * (w + n) + lane);
      uint8_t *first = out + lane * stride + 8 * w, *second = first + stride;
      vst1q_u8(first, vreinterpretq_u8_u64(vzip1q_u64(pairs[0], pairs[1])));
      vst1q_u8(first + 16, vreinterpretq_u8_u64(vzip1q_u64(pairs[2], pairs[3])));
      vst1q_u8(second, vreinterpretq_u8_u64(vzip2q_u64(pairs[0], pairs[1])));
      vst1q_u8(second + 16, vreinterpretq_u8_u64(vzip2q_u64(pairs[2], pairs[3])));
    }
  }
  for (size_t lane = 0; lane < lanes; lane++) {
    mldsa_store64(out + lane * stride + 8 * last, states[lanes * last + lane]);
  }
}

void mldsa_neon_read_lanes(uint8_t *out, size_t stride, const uint64_t *states, size_t rate) {
  read_lanes(out, stride, states, rate, 4);
}

#ifdef MLDSA_NEON_FAST_SHA3
void mldsa_neon_read_two_lanes(uint8_t *out, size_t stride, const uint64_t *states, size_t rate) {
  read_lanes(out, stride, states, rate, 2);
}
#endif

#endif
