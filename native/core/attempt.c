#include "attempt.h"

#include "../backends/secret.h"
#include "encoding.h"
#include "expanded_key.h"
#include "hints.h"

static void read_y(const mldsa_backend *b, mldsa_poly *y, const mldsa_attempt *attempt, size_t j) {
  b->unpack(y, attempt->y[j].bytes, mldsa_signature_z(attempt->params, j).packing);
}

void mldsa_commit(const mldsa_backend *b, mldsa_attempt *attempt, mldsa_attempt_work *work) {
  const mldsa_params *p = attempt->params;

  for (size_t j = 0; j < p->l; j++) {
    read_y(b, &work->u, attempt, j);
    b->ntt(&work->y_hat[j], &work->u);
  }
  for (size_t i = 0; i < p->k; i++) {
    b->dot(&work->product, &attempt->key->polys[i * p->l], work->y_hat, p->l);
    b->inverse_ntt(&attempt->w[i], &work->product);
    b->high_bits(&work->u, &attempt->w[i], &p->rounding);
    mldsa_write(b, attempt->w1, mldsa_w1(p, i), &work->u);
  }
}

// The verdict on a whole polynomial is public, and the parameters allow nothing finer to be asked.
static bool reaches(const mldsa_backend *b, const mldsa_poly *a, int32_t bound) {
  uint32_t verdict = b->norm_reaches(a, bound);
  mldsa_declassify(MLDSA_LEAK_REJECTED_ATTEMPT, &verdict, sizeof verdict);
  return verdict != 0;
}

// r0 is checked first because it rejects the most.
bool mldsa_respond(const mldsa_backend *b, mldsa_attempt *attempt, mldsa_attempt_work *work) {
  const mldsa_params *p = attempt->params;
  const mldsa_rotations *s1 = attempt->key->s, *s2 = s1 + p->l;
  const mldsa_ntt_poly *t0_hat = &attempt->key->polys[p->k * p->l];
  const int32_t beta = (int32_t)p->tau * p->eta, gamma2 = p->rounding.gamma2;
  mldsa_poly *u = &work->u, *v = &work->v;

  mldsa_poly *r = attempt->w;  // becomes w - c * s2
  for (size_t i = 0; i < p->k; i++) {
    b->challenge_product(u, &attempt->c, &s2[i], p->eta);
    b->subtract_mod(&r[i], &r[i], u);
    b->low_bits(u, &r[i], &p->rounding);
    if (reaches(b, u, gamma2 - beta)) return false;
  }

  for (size_t j = 0; j < p->l; j++) {
    read_y(b, u, attempt, j);
    b->challenge_product(v, &attempt->c, &s1[j], p->eta);
    b->add(&work->z[j], u, v);
    if (reaches(b, &work->z[j], p->gamma1 - beta)) return false;
  }

  uint32_t hints = 0;
  mldsa_challenge_ntt(b, &work->c_hat, &attempt->c);
  for (size_t i = 0; i < p->k; i++) {
    b->dot(&work->product, &work->c_hat, &t0_hat[i], 1);
    b->inverse_ntt(u, &work->product);
    if (reaches(b, u, gamma2)) return false;
    b->add_mod(v, &r[i], u);
    hints += b->make_hint(&work->h[i], v, &r[i], &p->rounding);
  }
  uint32_t too_many = mldsa_opaque((uint32_t)p->omega - hints) >> 31;
  mldsa_declassify(MLDSA_LEAK_REJECTED_ATTEMPT, &too_many, sizeof too_many);
  return too_many == 0;
}

void mldsa_release(const mldsa_backend *b, uint8_t *out, const mldsa_attempt *attempt,
                   mldsa_attempt_work *work) {
  const mldsa_params *p = attempt->params;
  uint8_t *signature = work->signature;
  mldsa_copy(signature, attempt->c_tilde.bytes, p->c_tilde_bytes);
  for (size_t j = 0; j < p->l; j++) mldsa_write(b, signature, mldsa_signature_z(p, j), &work->z[j]);
  mldsa_declassify(MLDSA_LEAK_ACCEPTED_SIGNATURE, signature, mldsa_signature_hints(p));
  mldsa_declassify(MLDSA_LEAK_ACCEPTED_SIGNATURE, work->h, p->k * sizeof(mldsa_hint));
  mldsa_pack_hints_vartime(p, signature + mldsa_signature_hints(p), work->h);
  mldsa_copy(out, signature, mldsa_signature_bytes(p));
}
