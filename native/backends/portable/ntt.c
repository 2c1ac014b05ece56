// The transforms, two layers to a pass and with no reduction but that of the products.
#include "../tables.h"
#include "portable.h"

// Within q * |a| / 2^33 of [0, q). The result is small, so the products may wrap.
MLDSA_INLINE int32_t multiply(int32_t a, mldsa_factor factor) {
  const uint32_t quotient = (uint32_t)(((int64_t)a * factor.quotient) >> 32);
  return (int32_t)((uint32_t)a * (uint32_t)factor.value - quotient * MLDSA_Q);
}

MLDSA_INLINE void forward_butterfly(int32_t *a, int32_t *b, mldsa_factor zeta) {
  const int32_t t = multiply(*b, zeta);
  *b = *a - t;
  *a = *a + t;
}

MLDSA_INLINE void inverse_butterfly(int32_t *a, int32_t *b, mldsa_factor zeta) {
  const int32_t t = *b - *a;
  *a = *a + *b;
  *b = multiply(t, zeta);
}

// The layers that pair coefficients 2 * gap and gap apart. `blocks` is 64 / gap.
MLDSA_INLINE void forward_layers(int32_t *out, const int32_t *in, size_t gap, size_t blocks) {
  for (size_t block = 0; block < blocks; block++) {
    const size_t m = blocks + block;
    const mldsa_factor outer = mldsa_zetas[m];
    const mldsa_factor left = mldsa_zetas[2 * m];
    const mldsa_factor right = mldsa_zetas[2 * m + 1];
    for (size_t j = 4 * gap * block; j < 4 * gap * block + gap; j++) {
      int32_t a = in[j], b = in[j + gap], c = in[j + 2 * gap], d = in[j + 3 * gap];
      forward_butterfly(&a, &c, outer);
      forward_butterfly(&b, &d, outer);
      forward_butterfly(&a, &b, left);
      forward_butterfly(&c, &d, right);
      out[j] = a, out[j + gap] = b, out[j + 2 * gap] = c, out[j + 3 * gap] = d;
    }
  }
}

MLDSA_INLINE void inverse_layers(int32_t *out, const int32_t *in, size_t gap, size_t blocks) {
  for (size_t block = 0; block < blocks; block++) {
    const size_t m = 2 * blocks - 1 - block;
    const mldsa_factor outer = mldsa_zetas[m];
    const mldsa_factor left = mldsa_zetas[2 * m + 1];
    const mldsa_factor right = mldsa_zetas[2 * m];
    for (size_t j = 4 * gap * block; j < 4 * gap * block + gap; j++) {
      int32_t a = in[j], b = in[j + gap], c = in[j + 2 * gap], d = in[j + 3 * gap];
      inverse_butterfly(&a, &b, left);
      inverse_butterfly(&c, &d, right);
      inverse_butterfly(&a, &c, outer);
      inverse_butterfly(&b, &d, outer);
      out[j] = a, out[j + gap] = b, out[j + 2 * gap] = c, out[j + 3 * gap] = d;
    }
  }
}

// Each of the eight layers adds less than 1.01 q.
void mldsa_portable_ntt(mldsa_ntt_poly *out, const mldsa_poly *a) {
  forward_layers(out->c, a->c, 64, 1);
  forward_layers(out->c, out->c, 16, 4);
  forward_layers(out->c, out->c, 4, 16);
  forward_layers(out->c, out->c, 1, 64);
}

// Each layer at most doubles the bound, and 256 q < 2^31.
void mldsa_portable_inverse_ntt(mldsa_poly *out, const mldsa_ntt_poly *a) {
  int32_t *w = out->c;
  inverse_layers(w, a->c, 1, 64);
  inverse_layers(w, w, 4, 16);
  inverse_layers(w, w, 16, 4);
  for (size_t j = 0; j < 64; j++) {
    int32_t r0 = w[j], r1 = w[j + 64], r2 = w[j + 128], r3 = w[j + 192];
    inverse_butterfly(&r0, &r1, mldsa_zetas[3]);
    inverse_butterfly(&r2, &r3, mldsa_zetas[2]);
    w[j] = multiply(r0 + r2, mldsa_inverse_scale[0]);
    w[j + 64] = multiply(r1 + r3, mldsa_inverse_scale[0]);
    w[j + 128] = multiply(r2 - r0, mldsa_inverse_scale[1]);
    w[j + 192] = multiply(r3 - r1, mldsa_inverse_scale[1]);
  }
  const uint32_t sign = mldsa_sign_shift();
  for (size_t i = 0; i < MLDSA_N; i++) w[i] = mldsa_canonical(w[i], sign);
}
