// The byte formats of FIPS 204, section 7.2.
#ifndef MLDSA_CORE_ENCODING_H
#define MLDSA_CORE_ENCODING_H

#include "mldsa.h"

// One polynomial of a packed vector.
typedef struct {
  size_t offset;
  mldsa_packing packing;
} mldsa_field;

// A polynomial takes 32 bytes for each bit of its codes.
MLDSA_INLINE mldsa_field mldsa_field_at(size_t start, size_t index, uint32_t bits, int32_t top) {
  return (mldsa_field){start + index * 32 * bits, {bits, top}};
}

// Algorithm 22: rho, t1.
MLDSA_INLINE mldsa_field mldsa_pk_t1(size_t i) {
  return mldsa_field_at(MLDSA_SEED_BYTES, i, 10, 0);
}

// Algorithm 24: rho, K, tr, s1 and s2 (numbered as one vector), t0.
enum { MLDSA_SK_K = MLDSA_SEED_BYTES, MLDSA_SK_TR = 2 * MLDSA_SEED_BYTES };

MLDSA_INLINE mldsa_field mldsa_sk_s(const mldsa_params *p, size_t i) {
  return mldsa_field_at(MLDSA_SK_TR + p->tr_bytes, i, p->eta_bits, p->eta);
}

MLDSA_INLINE mldsa_field mldsa_sk_t0(const mldsa_params *p, size_t i) {
  return mldsa_field_at(mldsa_sk_s(p, p->l + p->k).offset, i, MLDSA_D, 1 << (MLDSA_D - 1));
}

// Algorithm 26: c-tilde, z, h.
MLDSA_INLINE mldsa_field mldsa_signature_z(const mldsa_params *p, size_t i) {
  return mldsa_field_at(p->c_tilde_bytes, i, p->z_bits, p->gamma1);
}

MLDSA_INLINE size_t mldsa_signature_hints(const mldsa_params *p) {
  return mldsa_signature_z(p, p->l).offset;
}

// Algorithm 28.
MLDSA_INLINE mldsa_field mldsa_w1(const mldsa_params *p, size_t i) {
  return mldsa_field_at(0, i, p->w1_bits, 0);
}

MLDSA_INLINE void mldsa_write(const mldsa_backend *b, uint8_t *encoding, mldsa_field field,
                              const mldsa_poly *a) {
  b->pack(encoding + field.offset, a, field.packing);
}

MLDSA_INLINE void mldsa_read(const mldsa_backend *b, mldsa_poly *a, const uint8_t *encoding,
                             mldsa_field field) {
  b->unpack(a, encoding + field.offset, field.packing);
}

#endif
