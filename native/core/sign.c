// ML-DSA.Sign_internal: FIPS 204, algorithm 7. attempt.c has the arithmetic of its loop.
//
// A signer makes attempts on one message until one is accepted, and then takes the next message.
// Attempts go in rounds, so that their hashes run side by side, and lanes that would idle make the
// masks of later attempts. A lone signer with eight lanes makes two attempts in a round. They are
// judged in order, so the signature is the one that the algorithm gives.
#include "attempt.h"
#include "encoding.h"
#include "expanded_key.h"
#include "guard.h"
#include "message.h"

enum { KAPPA_LIMIT = 1 << 16 };

typedef struct {
  uint8_t mu[MLDSA_HASH_MAX];
  uint8_t rho_double_prime[MLDSA_HASH_MAX];
  const mldsa_sign_request *request;
} task;

typedef struct {
  mldsa_packed_mask polys[MLDSA_L_MAX];
  size_t finished;
} mask_vector;

typedef struct {
  task task;          // with no request, the signer is idle
  size_t attempt;     // the first that is not yet rejected; kappa is l times this
  mask_vector *ring;  // y of that attempt is at `first`, and those of later ones follow
  size_t first;
  size_t ahead, next_poly;  // the next mask to start is for attempt + ahead
} signer;

typedef struct {
  mldsa_attempt attempt;
  signer *signer;
} turn;

struct mldsa_sign_work {
  mldsa_attempt_work scratch;
  turn turns[];  // those of one round, and after them the signers' rings
};

// How a list is worked on. A lone signer looks further ahead, to keep the lanes busy.
typedef struct {
  size_t signers;
  size_t depth;  // how many attempts each may make in a round
  size_t ring;   // how many attempts each keeps masks for
} plan;

typedef struct {
  mldsa_lanes lanes;
  const mldsa_backend *b;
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
         used.signers * (used.depth * sizeof(turn) + used.ring * sizeof(mask_vector));
}

size_t mldsa_sign_work_size(const mldsa_backend *b, size_t count) {
  return mldsa_max(size_of_work(plan_for(b, 1)), size_of_work(plan_for(b, count)));
}

// Lines 6 and 7, for up to b->lanes requests.
static MLDSA_NOINLINE void prepare_tasks(signing *s, task *tasks,
                                         const mldsa_sign_request *requests, size_t count) {
  mldsa_mu mus[MLDSA_LANES_MAX];
  uint8_t key_and_rnd[MLDSA_LANES_MAX][2 * MLDSA_SEED_BYTES];
  size_t finished = 0;
  for (size_t i = 0; i < count; i++) {
    const mldsa_sign_request *request = tasks[i].request = &requests[i];
    mldsa_start_mu(&s->lanes, request->params, &mus[i], request->key->tr, &request->message,
                   &finished);
  }
  mldsa_wait(&s->lanes, &finished, count);
  for (size_t i = 0; i < count; i++) {
    const mldsa_params *p = requests[i].params;
    const size_t lane =
        mldsa_claim_lane_for_bytes(&s->lanes, tasks[i].rho_double_prime, p->mu_bytes, &finished);
    mldsa_copy(tasks[i].mu, mus[i].bytes, p->mu_bytes);
    mldsa_copy(key_and_rnd[i], requests[i].key->key, MLDSA_SEED_BYTES);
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
    if (other->task.request != NULL && other->ahead < least_ahead)
      self = other, least_ahead = other->ahead;
  }
  if (self == NULL) return false;
  const mldsa_params *p = self->task.request->params;
  // A mask that may never be needed joins those that are, or a step that is nearly worth widening.
  const bool is_waiting = y_ahead(s, self, 0)->finished < p->l;
  if (!is_waiting && lanes->busy_count + 1 < s->b->least_lanes) return false;
  mask_vector *y = y_ahead(s, self, self->ahead);
  mldsa_start_mask(lanes, p, &y->polys[self->next_poly], self->task.rho_double_prime,
                   (self->attempt + self->ahead) * p->l + self->next_poly, &y->finished);
  if (++self->next_poly == p->l) self->next_poly = 0, self->ahead++;
  return true;
}

// Lines 15 and 16, for all the attempts of a round.
static void challenge(signing *s, turn *turns, size_t count) {
  size_t finished = 0;
  for (size_t i = 0; i < count; i++) {
    mldsa_attempt *self = &turns[i].attempt;
    const mldsa_params *p = self->params;
    const size_t lane =
        mldsa_claim_lane_for_bytes(&s->lanes, self->c_tilde, p->c_tilde_bytes, &finished);
    mldsa_start_hash(&s->lanes, lane, (mldsa_span){turns[i].signer->task.mu, p->mu_bytes},
                     (mldsa_span){self->w1, mldsa_w1(p, p->k).offset});
  }
  mldsa_wait(&s->lanes, &finished, count);
  for (size_t i = 0; i < count; i++) {
    mldsa_attempt *self = &turns[i].attempt;
    mldsa_declassify(MLDSA_LEAK_CHALLENGE, self->c_tilde, self->params->c_tilde_bytes);
    mldsa_start_sample_in_ball_vartime(&s->lanes, self->params, &self->c, self->c_tilde, &finished);
  }
  mldsa_wait(&s->lanes, &finished, 2 * count);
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
  self->task.request = NULL;
  for (size_t n = 0; n < s->plan.ring; n++) mldsa_cancel(&s->lanes, &self->ring[n].finished);
}

// Commits each busy signer's next attempt, and a second if its masks are under way.
static size_t commit_round(signing *s) {
  size_t count = 0;
  for (signer *self = s->signers; self < s->signers + s->plan.signers; self++) {
    for (size_t n = 0; n < s->plan.depth && self->task.request != NULL; n++) {
      if (n > 0 && self->ahead <= n) break;
      const mask_vector *y = y_ahead(s, self, n);
      turn *next = &s->work->turns[count++];
      next->signer = self;
      next->attempt.params = self->task.request->params;
      next->attempt.key = self->task.request->key;
      next->attempt.y = y->polys;
      mldsa_wait(&s->lanes, &y->finished, next->attempt.params->l);
      mldsa_commit(s->b, &next->attempt, &s->work->scratch);
    }
  }
  return count;
}

static MLDSA_NOINLINE mldsa_status sign_all(const mldsa_backend *b,
                                            const mldsa_sign_request *requests, size_t count,
                                            mldsa_sign_work *work) {
  signing s;
  s.b = b, s.work = work;
  s.plan = plan_for(b, count);
  mask_vector *rings = (mask_vector *)(work->turns + s.plan.signers * s.plan.depth);
  for (size_t i = 0; i < s.plan.signers; i++)
    s.signers[i] = (signer){.ring = rings + i * s.plan.ring};
  mldsa_lanes_begin(&s.lanes, b);
  s.lanes.refill = start_next_mask;
  s.lanes.source = &s;

  task tasks[MLDSA_LANES_MAX];
  for (size_t prepared = 0, waiting = 0, signed_count = 0; signed_count < count;) {
    for (signer *self = s.signers; self < s.signers + s.plan.signers; self++) {
      if (self->task.request != NULL) continue;
      if (waiting == 0) {
        waiting = mldsa_min(count - prepared, s.plan.signers);
        prepare_tasks(&s, tasks, requests + prepared, waiting);
        prepared += waiting;
      }
      if (waiting > 0) take_task(&s, self, &tasks[--waiting]);
    }

    const size_t round = commit_round(&s);
    challenge(&s, work->turns, round);
    for (turn *next = work->turns; next < work->turns + round; next++) {
      signer *self = next->signer;
      if (self->task.request == NULL) continue;  // its earlier attempt was accepted
      if (mldsa_respond(b, &next->attempt, &work->scratch)) {
        mldsa_release(b, self->task.request->signature, &next->attempt, &work->scratch);
        drop_task(&s, self);
        signed_count++;
      } else {
        pass_attempt(&s, self);
        if ((self->attempt + 1) * next->attempt.params->l > KAPPA_LIMIT)
          return MLDSA_SIGNING_FAILED;
      }
    }
  }
  return MLDSA_OK;
}

mldsa_status mldsa_sign(const mldsa_backend *b, const mldsa_sign_request *requests, size_t count,
                        mldsa_sign_work *work) {
  for (size_t i = 0; i < count; i++) {
    const mldsa_status status = mldsa_check_message(requests[i].params, &requests[i].message);
    if (status != MLDSA_OK) return status;
  }
  const mldsa_guard guard = mldsa_begin_secret_work();
  const mldsa_status status = sign_all(b, requests, count, work);
  mldsa_end_secret_work(guard);
  mldsa_wipe(work, size_of_work(plan_for(b, count)));
  return status;
}
