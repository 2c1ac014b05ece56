// ML-DSA.Verify_internal: FIPS 204, algorithm 8. Everything here is public.
//
// Signatures are taken a group at a time, one to a SHAKE lane, so their hashes run side by side.
#include "encoding.h"
#include "expanded_key.h"
#include "message.h"
#include "sample.h"
#include "shake.h"

typedef struct {
  // A copy, so that all checks see the same bytes even if the caller's memory is shared.
  MLDSA_ALIGNED uint8_t signature[MLDSA_SIGNATURE_MAX];
  MLDSA_ALIGNED uint8_t w1[MLDSA_W1_MAX];
  uint8_t mu[MLDSA_HASH_MAX];
  uint8_t c_tilde[MLDSA_HASH_MAX];
  mldsa_hint h[MLDSA_K_MAX];
  mldsa_challenge c;
  mldsa_verify_request *request;
} verifier;

struct mldsa_verify_work {
  mldsa_ntt_poly z_and_c[MLDSA_L_MAX + 1], product;
  mldsa_poly u, v;
  verifier verifiers[];
};

size_t mldsa_verify_work_size(const mldsa_backend *b, size_t count) {
  return sizeof(mldsa_verify_work) + mldsa_min(count, b->lanes) * sizeof(verifier);
}

// Lines 2 to 4, after the checks on the message and on the length.
static mldsa_status decode(verifier *self, mldsa_verify_request *request) {
  const mldsa_params *p = request->params;
  const mldsa_status status = mldsa_check_message(p, &request->message);
  if (status != MLDSA_OK) return status;
  if (request->signature.length != mldsa_signature_bytes(p))
    return MLDSA_INCORRECT_SIGNATURE_LENGTH;

  self->request = request;
  mldsa_copy(self->signature, request->signature.data, mldsa_signature_bytes(p));
  const uint8_t *hints = self->signature + mldsa_signature_hints(p);
  if (!mldsa_unpack_hints_vartime(p, self->h, hints)) return MLDSA_INVALID_HINTS_ENCODING;
  return MLDSA_OK;
}

// Lines 9 and 10, and line 13's bound on z.
static mldsa_status recover_w1(const mldsa_backend *b, verifier *self, mldsa_verify_work *work) {
  const mldsa_params *p = self->request->params;
  const int32_t beta = (int32_t)p->tau * p->eta;
  for (size_t j = 0; j < p->l; j++) {
    mldsa_read(b, &work->u, self->signature, mldsa_signature_z(p, j));
    if (b->norm_reaches(&work->u, p->gamma1 - beta)) return MLDSA_INFINITY_NORM_VIOLATION;
    b->ntt(&work->z_and_c[j], &work->u);
  }
  mldsa_challenge_ntt(b, &work->z_and_c[p->l], &self->c);
  for (size_t i = 0; i < p->k; i++) {
    b->dot(&work->product, &self->request->key->rows[i * (p->l + 1)], work->z_and_c, p->l + 1);
    b->inverse_ntt(&work->u, &work->product);
    b->use_hint(&work->v, &self->h[i], &work->u, &p->rounding);
    mldsa_write(b, self->w1, mldsa_w1(p, i), &work->v);
  }
  return MLDSA_OK;
}

static bool commitment_matches(const verifier *self) {
  uint8_t difference = 0;
  for (size_t i = 0; i < self->request->params->c_tilde_bytes; i++) {
    difference |= self->c_tilde[i] ^ self->signature[i];
  }
  return difference == 0;
}

static void verify_group(const mldsa_backend *b, mldsa_verify_work *work, size_t count) {
  if (count == 0) return;
  mldsa_mu_job mu_jobs[MLDSA_LANES_MAX] = {0};
  mldsa_challenge_job challenges[MLDSA_LANES_MAX];
  for (size_t i = 0; i < count; i++) {
    verifier *self = &work->verifiers[i];
    const mldsa_verify_request *request = self->request;
    mu_jobs[i] = (mldsa_mu_job){request->params, request->key->tr, &request->message, self->mu};
    challenges[i] = (mldsa_challenge_job){request->params, self->signature, &self->c};
  }
  mldsa_compute_mu(b, mu_jobs, count);
  mldsa_sample_in_ball_vartime(b, challenges, count);

  mldsa_hash_job hashes[MLDSA_LANES_MAX];
  const verifier *remaining[MLDSA_LANES_MAX];
  size_t remaining_count = 0;
  for (size_t i = 0; i < count; i++) {
    verifier *self = &work->verifiers[i];
    const mldsa_params *p = self->request->params;
    const mldsa_status status = recover_w1(b, self, work);
    if (status != MLDSA_OK) {
      self->request->status = status;
      continue;
    }
    hashes[remaining_count] = (mldsa_hash_job){{self->mu, p->mu_bytes},
                                               {self->w1, mldsa_w1(p, p->k).offset},
                                               self->c_tilde,
                                               p->c_tilde_bytes};
    remaining[remaining_count++] = self;
  }
  if (remaining_count > 0) mldsa_hash(b, hashes, remaining_count);
  for (size_t i = 0; i < remaining_count; i++) {
    if (commitment_matches(remaining[i])) remaining[i]->request->status = MLDSA_OK;
  }
}

void mldsa_verify(const mldsa_backend *b, mldsa_verify_request *requests, size_t count,
                  mldsa_verify_work *work) {
  size_t group = 0;
  for (size_t i = 0; i < count; i++) {
    // A signature is invalid until its commitment matches.
    const mldsa_status status = decode(&work->verifiers[group], &requests[i]);
    requests[i].status = status == MLDSA_OK ? MLDSA_INVALID_SIGNATURE : status;
    if (status == MLDSA_OK) group++;
    if (group == b->lanes) {
      verify_group(b, work, group);
      group = 0;
    }
  }
  verify_group(b, work, group);
}
