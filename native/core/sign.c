// ML-DSA.Sign_internal: FIPS 204, algorithm 7.
//
// A signer makes attempts on one message until one is accepted, and then takes the next message.
// Attempts go in rounds, so that their hashes run side by side, and lanes that would idle make the
// masks of later attempts. A lone signer with eight lanes makes two attempts in a round. They are
// judged in order, so the signature is the one that the algorithm gives.
#include "encoding.h"
#include "expanded_key.h"
#include "guard.h"
#include "hints.h"
#include "message.h"
#include "sample.h"

enum { KAPPA_LIMIT = 1 << 16 };

typedef struct {
  uint8_t mu[MLDSA_HASH_MAX];
  uint8_t rho_double_prime[MLDSA_HASH_MAX];
  uint8_t *signature;
} task;

typedef struct {
  mldsa_packed_mask polys[MLDSA_L_MAX];
  size_t finished;
} mask_vector;

typedef struct {
  task task;          // with no signature, the signer is idle
  size_t attempt;     // the first that is not yet rejected; kappa is l times this
  mask_vector *ring;  // y of that attempt is at `first`, and those of later ones follow
  size_t first;
  size_t ahead, next_poly;  // the next mask to start is for attempt + ahead
} signer;

typedef struct {
  mldsa_poly w[MLDSA_K_MAX];
  uint8_t w1[MLDSA_W1_MAX];
  uint8_t c_tilde[MLDSA_HASH_MAX];
  mldsa_challenge c;
  signer *signer;
  mask_vector *y;
} attempt;

struct mldsa_sign_work {
  // Scratch, for one attempt at a time.
  mldsa_ntt_poly y_hat[MLDSA_L_MAX], c_hat, product;
  mldsa_poly u, v;
  mldsa_hint h[MLDSA_K_MAX];
  uint8_t signature[MLDSA_SIGNATURE_MAX];

  attempt attempts[];  // those of one round, and after them the signers' rings
};

// How a list is worked on. A lone signer looks further ahead, to keep the lanes busy.
typedef struct {
  size_t signers;
  size_t depth;  // how many attempts each may make in a round
  size_t ring;   // how many attempts each keeps masks for
} plan;

typedef struct {
  mldsa_lanes lanes;
  const mldsa_params *p;
  const mldsa_backend *b;
  const mldsa_signing_key *key;
  mldsa_sign_work *work;
  plan plan;
  signer signers[MLDSA_LANES_MAX];
} signing;

static plan plan_for(const mldsa_backend *b, size_t count) {
  if (count != 1) return (plan){mldsa_min(count, b->lanes), 1, 2};
  return b->lanes == 8 ? (plan){1, 2, 5} : (plan){1, 1, 3};
}

static size_t size_of_work(plan used) {
  return sizeof(mldsa_sign_work) +
         used.signers * (used.depth * sizeof(attempt) + used.ring * sizeof(mask_vector));
}

size_t mldsa_sign_work_size(const mldsa_backend *b, size_t count) {
  return mldsa_max(size_of_work(plan_for(b, 1)), size_of_work(plan_for(b, count)));
}

// Lines 6 and 7, for up to b->lanes requests.
static void prepare_tasks(signing *s, task *tasks, const mldsa_sign_request *requests,
                          size_t count) {
  const mldsa_params *p = s->p;
  mldsa_mu mus[MLDSA_LANES_MAX];
  uint8_t key_and_rnd[MLDSA_LANES_MAX][2 * MLDSA_SEED_BYTES];
  size_t finished = 0;
  for (size_t i = 0; i < count; i++) {
    tasks[i].signature = requests[i].signature;
    mldsa_start_mu(&s->lanes, p, &mus[i], s->key->tr, &requests[i].message, &finished);
  }
  mldsa_wait(&s->lanes, &finished, count);
  for (size_t i = 0; i < count; i++) {
    const size_t lane =
        mldsa_claim_lane_for_bytes(&s->lanes, tasks[i].rho_double_prime, p->mu_bytes, &finished);
    mldsa_copy(tasks[i].mu, mus[i].bytes, p->mu_bytes);
    mldsa_copy(key_and_rnd[i], s->key->key, MLDSA_SEED_BYTES);
    mldsa_copy(key_and_rnd[i] + MLDSA_SEED_BYTES, requests[i].rnd, MLDSA_SEED_BYTES);
    mldsa_start_hash(&s->lanes, lane, (mldsa_span){key_and_rnd[i], MLDSA_SEED_BYTES + p->rnd_bytes},
                     (mldsa_span){tasks[i].mu, p->mu_bytes});
  }
  mldsa_wait(&s->lanes, &finished, 2 * count);
}

static mask_vector *y_ahead(const signing *s, const signer *self, size_t ahead) {
  const size_t index = self->first + ahead;
  return &self->ring[index < s->plan.ring ? index : index - s->plan.ring];
}

// Line 11, for the lanes to call when one is free. The mask that is needed soonest goes first.
static bool start_next_mask(mldsa_lanes *lanes, void *source) {
  signing *s = source;
  signer *self = NULL;
  size_t least_ahead = s->plan.ring;
  for (signer *other = s->signers; other < s->signers + s->plan.signers; other++) {
    if (other->task.signature != NULL && other->ahead < least_ahead)
      self = other, least_ahead = other->ahead;
  }
  if (self == NULL) return false;
  // A mask that may never be needed joins those that are, or a step that is nearly worth widening.
  const bool is_waiting = y_ahead(s, self, 0)->finished < s->p->l;
  if (!is_waiting && lanes->busy_count + 1 < s->b->least_lanes) return false;
  mask_vector *y = y_ahead(s, self, self->ahead);
  mldsa_start_mask(lanes, s->p, &y->polys[self->next_poly], self->task.rho_double_prime,
                   (self->attempt + self->ahead) * s->p->l + self->next_poly, &y->finished);
  if (++self->next_poly == s->p->l) self->next_poly = 0, self->ahead++;
  return true;
}

static void read_y(const signing *s, mldsa_poly *y, const attempt *self, size_t j) {
  s->b->unpack(y, self->y->polys[j].bytes, mldsa_signature_z(s->p, j).packing);
}

// Lines 12 and 13: w = Ay, and the encoding of w1.
static void commit(signing *s, attempt *self) {
  const mldsa_params *p = s->p;
  const mldsa_backend *b = s->b;
  mldsa_sign_work *work = s->work;

  mldsa_wait(&s->lanes, &self->y->finished, p->l);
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

// Lines 15 and 16, for all the attempts of a round.
static void challenge(signing *s, attempt *attempts, size_t count) {
  const mldsa_params *p = s->p;
  size_t finished = 0;
  for (attempt *self = attempts; self < attempts + count; self++) {
    const size_t lane =
        mldsa_claim_lane_for_bytes(&s->lanes, self->c_tilde, p->c_tilde_bytes, &finished);
    mldsa_start_hash(&s->lanes, lane, (mldsa_span){self->signer->task.mu, p->mu_bytes},
                     (mldsa_span){self->w1, mldsa_w1(p, p->k).offset});
  }
  mldsa_wait(&s->lanes, &finished, count);
  for (attempt *self = attempts; self < attempts + count; self++) {
    mldsa_declassify(MLDSA_LEAK_CHALLENGE, self->c_tilde, p->c_tilde_bytes);
    mldsa_start_sample_in_ball_vartime(&s->lanes, p, &self->c, self->c_tilde, &finished);
  }
  mldsa_wait(&s->lanes, &finished, 2 * count);
}

// The verdict on a whole polynomial is public, and the parameters allow nothing finer to be asked.
static bool reaches(const mldsa_backend *b, const mldsa_poly *a, int32_t bound) {
  uint32_t verdict = b->norm_reaches(a, bound);
  mldsa_declassify(MLDSA_LEAK_REJECTED_ATTEMPT, &verdict, sizeof verdict);
  return verdict != 0;
}

// Lines 18 to 29, leaving z and h in the work space if the attempt is accepted. r0 is checked
// first because it rejects the most.
static bool respond(const signing *s, attempt *self) {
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
static void release(const signing *s, const attempt *self) {
  const mldsa_params *p = s->p;
  uint8_t *signature = s->work->signature;
  mldsa_copy(signature, self->c_tilde, p->c_tilde_bytes);
  mldsa_declassify(MLDSA_LEAK_ACCEPTED_SIGNATURE, signature, mldsa_signature_hints(p));
  mldsa_declassify(MLDSA_LEAK_ACCEPTED_SIGNATURE, s->work->h, p->k * sizeof(mldsa_hint));
  mldsa_pack_hints_vartime(p, signature + mldsa_signature_hints(p), s->work->h);
  mldsa_copy(self->signer->task.signature, signature, mldsa_signature_bytes(p));
}

static void take_task(signing *s, signer *self, const task *next) {
  *self = (signer){.task = *next, .ring = self->ring};
  for (size_t n = 0; n < s->plan.ring; n++) self->ring[n].finished = 0;
}

// Line 31.
static void pass_attempt(const signing *s, signer *self) {
  self->ring[self->first].finished = 0;
  if (++self->first == s->plan.ring) self->first = 0;
  self->attempt++;
  self->ahead--;
}

static void drop_task(signing *s, signer *self) {
  self->task.signature = NULL;
  for (size_t n = 0; n < s->plan.ring; n++) mldsa_cancel(&s->lanes, &self->ring[n].finished);
}

// Commits each busy signer's next attempt, and a second if its masks are under way.
static size_t commit_round(signing *s) {
  size_t count = 0;
  for (signer *self = s->signers; self < s->signers + s->plan.signers; self++) {
    for (size_t n = 0; n < s->plan.depth && self->task.signature != NULL; n++) {
      if (n > 0 && self->ahead <= n) break;
      attempt *next = &s->work->attempts[count++];
      next->signer = self;
      next->y = y_ahead(s, self, n);
      commit(s, next);
    }
  }
  return count;
}

static MLDSA_NOINLINE mldsa_status sign_all(const mldsa_params *p, const mldsa_backend *b,
                                            const mldsa_signing_key *key,
                                            const mldsa_sign_request *requests, size_t count,
                                            mldsa_sign_work *work) {
  signing s;
  s.p = p, s.b = b, s.key = key, s.work = work;
  s.plan = plan_for(b, count);
  mask_vector *rings = (mask_vector *)(work->attempts + s.plan.signers * s.plan.depth);
  for (size_t i = 0; i < s.plan.signers; i++)
    s.signers[i] = (signer){.ring = rings + i * s.plan.ring};
  mldsa_lanes_begin(&s.lanes, b);
  s.lanes.refill = start_next_mask;
  s.lanes.source = &s;

  task tasks[MLDSA_LANES_MAX];
  for (size_t prepared = 0, waiting = 0, signed_count = 0; signed_count < count;) {
    for (signer *self = s.signers; self < s.signers + s.plan.signers; self++) {
      if (self->task.signature != NULL) continue;
      if (waiting == 0) {
        waiting = mldsa_min(count - prepared, s.plan.signers);
        prepare_tasks(&s, tasks, requests + prepared, waiting);
        prepared += waiting;
      }
      if (waiting > 0) take_task(&s, self, &tasks[--waiting]);
    }

    const size_t round = commit_round(&s);
    challenge(&s, work->attempts, round);
    for (attempt *self = work->attempts; self < work->attempts + round; self++) {
      if (self->signer->task.signature == NULL) continue;
      if (respond(&s, self)) {
        release(&s, self);
        drop_task(&s, self->signer);
        signed_count++;
      } else {
        pass_attempt(&s, self->signer);
        if ((self->signer->attempt + 1) * p->l > KAPPA_LIMIT) return MLDSA_SIGNING_FAILED;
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
  const mldsa_status status = sign_all(p, b, key, requests, count, work);
  mldsa_end_secret_work(guard);
  mldsa_wipe(work, size_of_work(plan_for(b, count)));
  return status;
}
