// ML-DSA.Verify_internal: FIPS 204, algorithm 8. Everything here is public.
//
// Signatures are taken a group at a time, one to a SHAKE lane, so their hashes run side by side.
#include "encoding.h"
#include "expanded_key.h"
#include "growing_hash.h"
#include "hints.h"
#include "message.h"
#include "sample.h"

typedef struct {
  // A copy, so that all checks see the same bytes even if the caller's memory is shared.
  MLDSA_ALIGNED uint8_t signature[MLDSA_SIGNATURE_MAX];
  MLDSA_ALIGNED uint8_t w1[MLDSA_W1_MAX];
  uint8_t c_tilde[MLDSA_HASH_MAX];
  mldsa_mu mu;
  mldsa_growing_hash commitment;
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
  if (!mldsa_hints_are_valid_vartime(p, hints)) return MLDSA_INVALID_HINTS_ENCODING;
  return MLDSA_OK;
}

// Lines 9 and 10, and line 13's bound on z. `a` is set if the key's rows are still being expanded.
static mldsa_status recover_w1(mldsa_lanes *lanes, verifier *self, const mldsa_matrix *a,
                               mldsa_verify_work *work) {
  const mldsa_backend *b = lanes->backend;
  const mldsa_params *p = self->request->params;
  const int32_t beta = (int32_t)p->tau * p->eta;
  for (size_t j = 0; j < p->l; j++) {
    mldsa_read(b, &work->u, self->signature, mldsa_signature_z(p, j));
    if (b->norm_reaches(&work->u, p->gamma1 - beta)) return MLDSA_INFINITY_NORM_VIOLATION;
    b->ntt(&work->z_and_c[j], &work->u);
  }
  mldsa_challenge_ntt(b, &work->z_and_c[p->l], &self->c);
  for (size_t i = 0; i < p->k; i++) {
    if (a != NULL && !mldsa_has_row(a, i)) {
      mldsa_hash_known_part(lanes, &self->commitment, mldsa_w1(p, i).offset);
      mldsa_wait_for_row(lanes, a, i);
    }
    b->dot(&work->product, &self->request->key->rows[i * (p->l + 1)], work->z_and_c, p->l + 1);
    b->inverse_ntt(&work->u, &work->product);
    mldsa_use_hints_vartime(p, b, &work->v, self->signature + mldsa_signature_hints(p), i,
                            &work->u);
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

static void verify_group(mldsa_lanes *lanes, const mldsa_matrix *a, mldsa_verify_work *work,
                         size_t count) {
  size_t finished = 0;
  for (size_t i = 0; i < count; i++) {  // lines 7 and 8
    verifier *self = &work->verifiers[i];
    const mldsa_verify_request *request = self->request;
    const mldsa_params *p = request->params;
    mldsa_start_mu(lanes, p, &self->mu, request->key->tr, &request->message, &finished);
    mldsa_start_sample_in_ball_vartime(lanes, p, &self->c, self->signature, &finished);
  }
  mldsa_wait(lanes, &finished, 2 * count);

  const verifier *remaining[MLDSA_LANES_MAX];
  size_t remaining_count = 0, hashed = 0;
  for (size_t i = 0; i < count; i++) {
    verifier *self = &work->verifiers[i];
    const mldsa_params *p = self->request->params;
    mldsa_begin_growing_hash(&self->commitment, (mldsa_span){self->mu.bytes, p->mu_bytes},
                             (mldsa_span){self->w1, mldsa_w1(p, p->k).offset});
    const mldsa_status status = recover_w1(lanes, self, a, work);
    if (status != MLDSA_OK) {
      self->request->status = status;
      continue;
    }
    // Line 12.
    mldsa_start_rest_of_hash(lanes, &self->commitment, self->c_tilde, p->c_tilde_bytes, &hashed);
    remaining[remaining_count++] = self;
  }
  mldsa_wait(lanes, &hashed, remaining_count);
  for (size_t i = 0; i < remaining_count; i++) {
    if (commitment_matches(remaining[i])) remaining[i]->request->status = MLDSA_OK;
  }
}

// A signature that decodes is invalid until its commitment matches.
static bool admit(verifier *self, mldsa_verify_request *request) {
  const mldsa_status status = decode(self, request);
  request->status = status == MLDSA_OK ? MLDSA_INVALID_SIGNATURE : status;
  return status == MLDSA_OK;
}

void mldsa_verify(const mldsa_backend *b, mldsa_verify_request *requests, size_t count,
                  mldsa_verify_work *work) {
  mldsa_lanes lanes;
  mldsa_lanes_begin(&lanes, b);
  for (size_t i = 0, group = 0; i < count; i++) {
    group += admit(&work->verifiers[group], &requests[i]);
    if (group == b->lanes || i + 1 == count) {
      verify_group(&lanes, NULL, work, group);
      group = 0;
    }
  }
}

void mldsa_verify_once(const mldsa_backend *b, mldsa_verify_request *request, const uint8_t *pk,
                       mldsa_verifying_key *scratch, mldsa_verify_work *work) {
  request->key = scratch;
  if (!admit(work->verifiers, request)) return;
  mldsa_lanes lanes;
  mldsa_expansion expansion;
  mldsa_lanes_begin(&lanes, b);
  mldsa_begin_expansion(&lanes, &expansion, request->params, scratch, pk);
  mldsa_wait(&lanes, &expansion.has_tr, 1);
  verify_group(&lanes, &expansion.a, work, 1);
}
