#include "expanded_key.h"

#include "encoding.h"
#include "guard.h"
#include "sample.h"

size_t mldsa_signing_key_size(const mldsa_params *p) {
  return sizeof(mldsa_signing_key) + p->k * (p->l + 1) * sizeof(mldsa_ntt_poly);
}

size_t mldsa_verifying_key_size(const mldsa_params *p) {
  return sizeof(mldsa_verifying_key) + p->k * (p->l + 1) * sizeof(mldsa_ntt_poly);
}

const uint8_t *mldsa_verifying_key_tr(const mldsa_verifying_key *key) { return key->tr; }

static void tabulate_rotations(mldsa_rotations *restrict out, const mldsa_poly *restrict s,
                               int32_t eta) {
  for (size_t i = 0; i < MLDSA_N; i++) {
    out->bytes[i] = out->bytes[2 * MLDSA_N + i] = (uint8_t)(eta + s->c[i]);
    out->bytes[MLDSA_N + i] = (uint8_t)(eta - s->c[i]);
  }
}

bool mldsa_holds_matrix(const mldsa_key_work *work, const mldsa_params *p, const uint8_t *rho) {
  uint8_t difference = 0;
  for (size_t i = 0; i < MLDSA_SEED_BYTES; i++) difference |= work->rho[i] ^ rho[i];
  return work->params == p && difference == 0;
}

// Algorithm 7, lines 1 to 5.
static MLDSA_NOINLINE void expand_private_key(const mldsa_params *p, const mldsa_backend *b,
                                              mldsa_signing_key *key, const uint8_t *sk,
                                              const mldsa_key_work *work) {
  uint8_t rho[MLDSA_SEED_BYTES];
  mldsa_copy(rho, sk, sizeof rho);
  mldsa_declassify(MLDSA_LEAK_RHO, rho, sizeof rho);
  if (mldsa_holds_matrix(work, p, rho)) {
    mldsa_copy(key->polys, work->a, p->k * p->l * sizeof *work->a);
  } else {
    mldsa_lanes lanes;
    mldsa_matrix a;
    mldsa_lanes_begin(&lanes, b);
    mldsa_begin_expand_a(&lanes, &a, p, key->polys, p->l, rho);
    for (size_t i = 0; i < p->k; i++) mldsa_wait_for_row(&lanes, &a, i);
  }

  mldsa_copy(key->key, sk + MLDSA_SK_K, sizeof key->key);
  mldsa_copy(key->tr, sk + MLDSA_SK_TR, p->tr_bytes);
  mldsa_poly poly;
  for (size_t i = 0; i < p->l + p->k; i++) {
    mldsa_read(b, &poly, sk, mldsa_sk_s(p, i));
    tabulate_rotations(&key->s[i], &poly, p->eta);
  }
  for (size_t i = 0; i < p->k; i++) {
    mldsa_read(b, &poly, sk, mldsa_sk_t0(p, i));
    b->ntt(&key->polys[p->k * p->l + i], &poly);
  }
}

void mldsa_expand_private_key(const mldsa_params *p, const mldsa_backend *b, mldsa_signing_key *key,
                              const uint8_t *sk, const mldsa_key_work *work) {
  const mldsa_guard guard = mldsa_begin_secret_work();
  expand_private_key(p, b, key, sk, work);
  mldsa_end_secret_work(guard);
}

void mldsa_begin_expansion(mldsa_lanes *lanes, mldsa_expansion *expansion, const mldsa_params *p,
                           mldsa_verifying_key *key, const uint8_t *pk) {
  const mldsa_backend *b = lanes->backend;
  expansion->has_tr = 0;
  const size_t lane = mldsa_claim_lane_for_bytes(lanes, key->tr, p->tr_bytes, &expansion->has_tr);
  mldsa_start_hash(lanes, lane, (mldsa_span){pk, mldsa_public_key_bytes(p)}, (mldsa_span){NULL, 0});
  mldsa_begin_expand_a(lanes, &expansion->a, p, key->rows, p->l + 1, pk);
  for (size_t i = 0; i < p->k; i++) {
    mldsa_poly t1;
    mldsa_read(b, &t1, pk, mldsa_pk_t1(i));
    for (size_t n = 0; n < MLDSA_N; n++) t1.c[n] *= -(1 << MLDSA_D);  // at most q - 1 in size
    b->ntt(&key->rows[i * (p->l + 1) + p->l], &t1);
  }
}

void mldsa_expand_public_key(const mldsa_params *p, const mldsa_backend *b,
                             mldsa_verifying_key *key, const uint8_t *pk) {
  mldsa_lanes lanes;
  mldsa_expansion expansion;
  mldsa_lanes_begin(&lanes, b);
  mldsa_begin_expansion(&lanes, &expansion, p, key, pk);
  for (size_t i = 0; i < p->k; i++) mldsa_wait_for_row(&lanes, &expansion.a, i);
  mldsa_wait(&lanes, &expansion.has_tr, 1);
}
