// Two Keccak states side by side.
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
#define WORD_END_ROUND(state)

#include "../keccak_permutation.h"

void mldsa_neon_keccak_lanes(uint64_t *states) { keccak_permute((word *)states); }

// Both rates are an odd number of words.
void mldsa_neon_read_lanes(uint8_t *out, size_t stride, const uint64_t *states, size_t rate) {
  const size_t last = rate / 8 - 1;
  for (size_t w = 0; w < last; w += 2) {
    const word even = vld1q_u64(states + 2 * w), odd = vld1q_u64(states + 2 * w + 2);
    vst1q_u8(out + 8 * w, vreinterpretq_u8_u64(vzip1q_u64(even, odd)));
    vst1q_u8(out + stride + 8 * w, vreinterpretq_u8_u64(vzip2q_u64(even, odd)));
  }
  for (size_t lane = 0; lane < 2; lane++) {
    mldsa_store64(out + lane * stride + 8 * last, states[2 * last + lane]);
  }
}

#endif
