// ML-DSA.Sign_internal: FIPS 204, algorithm 7.
//
// Each SHAKE lane has a signer, which makes attempts on one message until one is accepted and then
// takes the next message. The signers move in step, so their hashes run side by side.
#include "encoding.h"
#include "expanded_key.h"
#include "guard.h"
#include "message.h"
#include "sample.h"
#include "shake.h"

enum {
  // Masks are made a whole group of lanes at a time, and the spare ones serve the next attempt.
  // The ring holds l + lanes - 1 of them, and is a multiple of the lanes.
  MASK_RING = 16,
  KAPPA_LIMIT = 1 << 16,
};

typedef struct {
  uint8_t mu[MLDSA_HASH_MAX];
  uint8_t rho_double_prime[MLDSA_HASH_MAX];
  uint8_t *signature;
} task;

typedef struct {
  mldsa_poly w[MLDSA_K_MAX];
  mldsa_packed_mask masks[MASK_RING];
  uint8_t w1[MLDSA_W1_MAX];
  uint8_t c_tilde[MLDSA_HASH_MAX];
  mldsa_challenge c;
  task task;
  size_t kappa;
  size_t masks_made;
} signer;

struct mldsa_sign_work {
  // Scratch, for one signer at a time.
  mldsa_ntt_poly y_hat[MLDSA_L_MAX], c_hat, product;
  mldsa_poly u, v;
  mldsa_hint h[MLDSA_K_MAX];
  uint8_t signature[MLDSA_SIGNATURE_MAX];

  task tasks[MLDSA_LANES_MAX];
  signer signers[];
};

// What every step reads.
typedef struct {
  const mldsa_params *p;
  const mldsa_backend *b;
  const mldsa_signing_key *key;
  mldsa_sign_work *work;
} signing;

size_t mldsa_sign_work_size(const mldsa_backend *b, size_t count) {
  return sizeof(mldsa_sign_work) + mldsa_min(count, b->lanes) * sizeof(signer);
}

// Lines 6 and 7, for up to b->lanes requests.
static MLDSA_NOINLINE void prepare_tasks(const signing *s, const mldsa_sign_request *requests,
                                         size_t count) {
  const mldsa_params *p = s->p;
  mldsa_mu_job mu_jobs[MLDSA_LANES_MAX];
  mldsa_hash_job seed_jobs[MLDSA_LANES_MAX];
  uint8_t key_and_rnd[MLDSA_LANES_MAX][2 * MLDSA_SEED_BYTES];
  for (size_t i = 0; i < count; i++) {
    task *next = &s->work->tasks[i];
    next->signature = requests[i].signature;
    mu_jobs[i] = (mldsa_mu_job){p, s->key->tr, &requests[i].message, next->mu};
    mldsa_copy(key_and_rnd[i], s->key->key, MLDSA_SEED_BYTES);
    mldsa_copy(key_and_rnd[i] + MLDSA_SEED_BYTES, requests[i].rnd, MLDSA_SEED_BYTES);
    seed_jobs[i] = (mldsa_hash_job){{key_and_rnd[i], MLDSA_SEED_BYTES + p->rnd_bytes},
                                    {next->mu, p->mu_bytes},
                                    next->rho_double_prime,
                                    p->mu_bytes};
  }
  mldsa_compute_mu(s->b, mu_jobs, count);
  mldsa_hash(s->b, seed_jobs, count);
}

static void read_y(const signing *s, mldsa_poly *y, const signer *self, size_t j) {
  const mldsa_packed_mask *mask = &self->masks[(self->kappa + j) % MASK_RING];
  s->b->unpack(y, mask->bytes, mldsa_signature_z(s->p, j).packing);
}

// Lines 11 to 13: y, w = Ay, and the encoding of w1.
static void commit(const signing *s, signer *self) {
  const mldsa_params *p = s->p;
  const mldsa_backend *b = s->b;
  mldsa_sign_work *work = s->work;

  for (; self->masks_made < self->kappa + p->l; self->masks_made += b->lanes) {
    mldsa_expand_masks(p, b, &self->masks[self->masks_made % MASK_RING],
                       self->task.rho_double_prime, self->masks_made);
  }
  for (size_t j = 0; j < p->l; j++) {
    read_y(s, &work->u, self, j);
    b->ntt(&work->y_hat[j], &work->u);
  }
  for (size_t i = 0; i < p->k; i++) {
    b->dot(&work->product, &s->key->polys[i * p->l], work->y_hat, p->l);
    b->inverse_ntt(&self->w[i], &work->product);
    b->high_bits(&work->u, &self->w[i], &p->rounding);
    mldsa_write(b, self->w1, mldsa_w1(p, i), &work->u);
  }
}

// Lines 15 and 16, for all the signers at once.
static void challenge(const signing *s, signer *const *signers, size_t count) {
  const mldsa_params *p = s->p;
  mldsa_hash_job hashes[MLDSA_LANES_MAX];
  mldsa_challenge_job challenges[MLDSA_LANES_MAX];
  for (size_t i = 0; i < count; i++) {
    signer *self = signers[i];
    hashes[i] = (mldsa_hash_job){{self->task.mu, p->mu_bytes},
                                 {self->w1, mldsa_w1(p, p->k).offset},
                                 self->c_tilde,
                                 p->c_tilde_bytes};
    challenges[i] = (mldsa_challenge_job){p, self->c_tilde, &self->c};
  }
  mldsa_hash(s->b, hashes, count);
  for (size_t i = 0; i < count; i++) {
    mldsa_declassify(MLDSA_LEAK_CHALLENGE, signers[i]->c_tilde, p->c_tilde_bytes);
  }
  mldsa_sample_in_ball_vartime(s->b, challenges, count);
}

// The verdict on a whole polynomial is public, and the parameters allow nothing finer to be asked.
static bool reaches(const mldsa_backend *b, const mldsa_poly *a, int32_t bound) {
  uint32_t verdict = b->norm_reaches(a, bound);
  mldsa_declassify(MLDSA_LEAK_REJECTED_ATTEMPT, &verdict, sizeof verdict);
  return verdict != 0;
}

// Lines 18 to 29, leaving z and h in the work space if the attempt is accepted. r0 is checked
// first because it rejects the most.
static bool respond(const signing *s, signer *self) {
  const mldsa_params *p = s->p;
  const mldsa_backend *b = s->b;
  const mldsa_rotations *s1 = s->key->s, *s2 = s1 + p->l;
  const mldsa_ntt_poly *t0_hat = &s->key->polys[p->k * p->l];
  const int32_t beta = (int32_t)p->tau * p->eta, gamma2 = p->rounding.gamma2;
  mldsa_sign_work *work = s->work;
  mldsa_poly *u = &work->u, *v = &work->v;

  mldsa_poly *r = self->w;  // becomes w - c * s2
  for (size_t i = 0; i < p->k; i++) {
    b->challenge_product(u, &self->c, &s2[i], p->eta);
    b->subtract_mod(&r[i], &r[i], u);
    b->low_bits(u, &r[i], &p->rounding);
    if (reaches(b, u, gamma2 - beta)) return false;
  }

  for (size_t j = 0; j < p->l; j++) {
    read_y(s, u, self, j);
    b->challenge_product(v, &self->c, &s1[j], p->eta);
    b->add(u, u, v);
    if (reaches(b, u, p->gamma1 - beta)) return false;
    mldsa_write(b, work->signature, mldsa_signature_z(p, j), u);
  }

  uint32_t hints = 0;
  mldsa_challenge_ntt(b, &work->c_hat, &self->c);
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

// Line 33.
static void release(const signing *s, const signer *self) {
  const mldsa_params *p = s->p;
  uint8_t *signature = s->work->signature;
  mldsa_copy(signature, self->c_tilde, p->c_tilde_bytes);
  mldsa_declassify(MLDSA_LEAK_ACCEPTED_SIGNATURE, signature, mldsa_signature_hints(p));
  mldsa_declassify(MLDSA_LEAK_ACCEPTED_SIGNATURE, s->work->h, p->k * sizeof(mldsa_hint));
  mldsa_pack_hints_vartime(p, signature + mldsa_signature_hints(p), s->work->h);
  mldsa_copy(self->task.signature, signature, mldsa_signature_bytes(p));
}

static MLDSA_NOINLINE mldsa_status sign_all(const signing *s, const mldsa_sign_request *requests,
                                            size_t count) {
  const size_t lanes = mldsa_min(count, s->b->lanes);
  signer *signers[MLDSA_LANES_MAX];  // the busy ones come first
  for (size_t i = 0; i < lanes; i++) signers[i] = &s->work->signers[i];
  size_t busy = 0, prepared = 0, waiting = 0;

  while (busy + waiting > 0 || prepared < count) {
    while (busy < lanes && (waiting > 0 || prepared < count)) {
      if (waiting == 0) {
        waiting = mldsa_min(count - prepared, lanes);
        prepare_tasks(s, requests + prepared, waiting);
        prepared += waiting;
      }
      signer *self = signers[busy++];
      self->task = s->work->tasks[--waiting];
      self->kappa = self->masks_made = 0;
    }

    for (size_t i = 0; i < busy; i++) commit(s, signers[i]);
    challenge(s, signers, busy);
    for (size_t i = busy; i-- > 0;) {
      signer *self = signers[i];
      if (respond(s, self)) {
        release(s, self);
        signers[i] = signers[--busy];
        signers[busy] = self;
      } else {
        self->kappa += s->p->l;
        if (self->kappa + s->p->l > KAPPA_LIMIT) return MLDSA_SIGNING_FAILED;
      }
    }
  }
  return MLDSA_OK;
}

mldsa_status mldsa_sign(const mldsa_params *p, const mldsa_backend *b, const mldsa_signing_key *key,
                        const mldsa_sign_request *requests, size_t count, mldsa_sign_work *work) {
  for (size_t i = 0; i < count; i++) {
    const mldsa_status status = mldsa_check_message(p, &requests[i].message);
    if (status != MLDSA_OK) return status;
  }
  const mldsa_guard guard = mldsa_begin_secret_work();
  const mldsa_status status = sign_all(&(signing){p, b, key, work}, requests, count);
  mldsa_end_secret_work(guard);
  mldsa_wipe(work, mldsa_sign_work_size(b, count));
  return status;
}
