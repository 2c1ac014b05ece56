// The kernels that a back end supplies, with the bounds on their inputs and outputs.
//
// No branch, address or division in a kernel depends on its data, unless its name ends in _vartime.
// A kernel touches only the bytes named here. Polynomials are in FIPS 204's order in both domains.
#ifndef MLDSA_BACKENDS_BACKEND_H
#define MLDSA_BACKENDS_BACKEND_H

#include "compiler.h"

#ifdef __cplusplus
extern "C" {
#endif

enum {
  MLDSA_N = 256,
  MLDSA_Q = 8380417,
  MLDSA_Q_INVERSE = 58728449,  // q^-1 mod 2^32
  MLDSA_D = 13,
  MLDSA_TAU_MAX = 60,
  MLDSA_NTT_BOUND = 10 * MLDSA_Q,
  MLDSA_KECCAK_WORDS = 25,
  MLDSA_SHAKE128_RATE = 168,
  MLDSA_SHAKE256_RATE = 136,
  MLDSA_LANES_MAX = 8,
  MLDSA_BACKENDS_MAX = 3,
};

// An element of R_q, and one of T_q.
typedef struct {
  MLDSA_ALIGNED int32_t c[MLDSA_N];
} mldsa_poly;

typedef struct {
  MLDSA_ALIGNED int32_t c[MLDSA_N];
} mldsa_ntt_poly;

// Bit i % 32 of word i / 32 is the hint for coefficient i.
typedef struct {
  uint32_t words[MLDSA_N / 32];
} mldsa_hint;

// The challenge as a sum of tau powers of X. As X^256 = -1, an exponent over 255 is a negative
// term.
typedef struct {
  uint16_t exponents[MLDSA_TAU_MAX];
  size_t tau;  // at least 2
} mldsa_challenge;

// The coefficients of s, -s and s again, each plus eta. X^e * s starts at byte 512 - e.
typedef struct {
  MLDSA_ALIGNED uint8_t bytes[3 * MLDSA_N];
} mldsa_rotations;

// With top = 0, SimpleBitPack: the code of a coefficient c is c. Otherwise BitPack: it is top - c.
typedef struct {
  uint32_t bits;  // 3, 4, 6, 10, 13, 18 or 20
  int32_t top;
} mldsa_packing;

typedef struct {
  int32_t gamma2;
  int32_t reciprocal;       // ceil(2^34 / (2 * gamma2))
  int32_t levels;           // (q - 1) / (2 * gamma2)
  int32_t long_reciprocal;  // floor(2^48 / (2 * gamma2))
} mldsa_rounding;

// Which multiple of 2 * gamma2 is nearest to r in [0, q). That is HighBits(r), with `levels` for 0.
MLDSA_INLINE int32_t mldsa_nearest_level(int32_t r, mldsa_rounding rounding) {
  return (((r + rounding.gamma2 - 1) >> 9) * rounding.reciprocal) >> 25;
}

typedef struct {
  const char *name;

  // How many Keccak states keccak_lanes permutes at once: 1, 2, 4 or 8.
  size_t lanes;
  // With fewer states than this, calling keccak on each is quicker.
  size_t least_lanes;
  // Keccak-f[1600].
  void (*keccak)(uint64_t state[MLDSA_KECCAK_WORDS]);
  // The same on interleaved states, 64-byte aligned: word w of lane i is states[w * lanes + i].
  void (*keccak_lanes)(uint64_t *states);
  // Writes the first `rate` bytes (136 or 168) of every lane i to out + i * stride.
  void (*read_lanes)(uint8_t *out, size_t stride, const uint64_t *states, size_t rate);

  // Algorithm 41. |a| < q in, |out| < MLDSA_NTT_BOUND out.
  void (*ntt)(mldsa_ntt_poly *out, const mldsa_poly *a);
  // out = 2^-32 * the sum of a[j] * b[j] for j < count, 1 to 8, with |out| < q. Every |b[j]| and
  // one |a[j]| may reach MLDSA_NTT_BOUND; the other |a[j]| are below q.
  void (*dot)(mldsa_ntt_poly *out, const mldsa_ntt_poly *a, const mldsa_ntt_poly *b, size_t count);
  // Algorithm 42, times 2^32 to cancel the factor from dot. |a| < q in, [0, q) out.
  void (*inverse_ntt)(mldsa_poly *out, const mldsa_ntt_poly *a);
  // out = c * s exactly, for |s| <= eta. Addresses depend on c, which is public.
  void (*challenge_product)(mldsa_poly *out, const mldsa_challenge *c, const mldsa_rotations *s,
                            int32_t eta);

  // In these three, out may be a. add does not reduce, and takes |a|, |b| < q. The other two take a
  // in [0, q) and |b| < q, and give [0, q).
  void (*add)(mldsa_poly *out, const mldsa_poly *a, const mldsa_poly *b);
  void (*add_mod)(mldsa_poly *out, const mldsa_poly *a, const mldsa_poly *b);
  void (*subtract_mod)(mldsa_poly *out, const mldsa_poly *a, const mldsa_poly *b);
  // 1 if the infinity norm of a mod q is at least `bound`, else 0. |a| < q, and 0 < bound < q / 2.
  uint32_t (*norm_reaches)(const mldsa_poly *a, int32_t bound);

  // Algorithms 35, 37 and 38. r in [0, q).
  void (*power2round)(mldsa_poly *r1, mldsa_poly *r0, const mldsa_poly *r);
  void (*high_bits)(mldsa_poly *r1, const mldsa_poly *r, const mldsa_rounding *rounding);
  void (*low_bits)(mldsa_poly *r0, const mldsa_poly *r, const mldsa_rounding *rounding);
  // Algorithm 39: marks where the HighBits of a and b, both in [0, q), differ. Returns how often.
  uint32_t (*make_hint)(mldsa_hint *h, const mldsa_poly *a, const mldsa_poly *b,
                        const mldsa_rounding *rounding);

  // Algorithms 30 and 31 on one block of XOF output: 168 bytes for the first, `length` (136 or 168)
  // for the second. They go on from coefficient `filled`, and return how many there are now. Later
  // coefficients may be overwritten. The second leaks which nibbles it rejects, and nothing else.
  size_t (*sample_uniform_vartime)(mldsa_ntt_poly *a, size_t filled, const uint8_t *block);
  size_t (*sample_bounded)(mldsa_poly *s, size_t filled, const uint8_t *block, size_t length,
                           int32_t eta);

  // Algorithms 16 to 19, on 32 * bits bytes. pack needs every code in [0, 2^bits).
  void (*pack)(uint8_t *out, const mldsa_poly *a, mldsa_packing packing);
  void (*unpack)(mldsa_poly *a, const uint8_t *bytes, mldsa_packing packing);
} mldsa_backend;

extern const mldsa_backend mldsa_backend_portable;

// Lists the back ends that this CPU can run, the fastest first, and returns how many.
size_t mldsa_available_backends(const mldsa_backend *out[MLDSA_BACKENDS_MAX]);

#ifdef __cplusplus
}
#endif

#endif
