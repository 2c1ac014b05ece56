#include "encoding.h"

size_t mldsa_public_key_bytes(const mldsa_params *p) { return mldsa_pk_t1(p->k).offset; }

size_t mldsa_private_key_bytes(const mldsa_params *p) { return mldsa_sk_t0(p, p->k).offset; }

size_t mldsa_signature_bytes(const mldsa_params *p) {
  return mldsa_signature_hints(p) + p->omega + p->k;
}
