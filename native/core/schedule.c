#include "schedule.h"

#include "checked.h"

enum { KAPPA_LIMIT = 1 << 16 };  // a polynomial's nonce has two bytes

// A lone signer looks further ahead, to keep the lanes busy.
static mldsa_plan plan_for(const mldsa_backend *b, size_t count) {
  if (count != 1) {
    return (mldsa_plan){.signers = mldsa_min(count, b->lanes), .attempts = 1, .slots = 2};
  }
  if (b->lanes == 8) return (mldsa_plan){.signers = 1, .attempts = 2, .slots = 5};
  return (mldsa_plan){.signers = 1, .attempts = 1, .slots = 3};
}

size_t mldsa_used_work_size(const mldsa_backend *b, size_t count) {
  const mldsa_plan plan = plan_for(b, count);
  return sizeof(mldsa_sign_work) + plan.signers * (plan.attempts * sizeof(mldsa_attempt) +
                                                   plan.slots * sizeof(mldsa_mask_slot));
}

size_t mldsa_sign_work_size(const mldsa_backend *b, size_t count) {
  return mldsa_max(mldsa_used_work_size(b, 1), mldsa_used_work_size(b, count));
}

// Which mask belongs to which attempt

static bool is_idle(const mldsa_signer *signer) { return signer->task.request == NULL; }

static size_t kappa_at(const mldsa_signer *signer, size_t offset) {
  return signer->kappa + offset * signer->task.request->params->l;
}

static bool has_nonces_for(const mldsa_signer *signer, size_t offset) {
  return kappa_at(signer, offset + 1) <= KAPPA_LIMIT;
}

static mldsa_mask_slot *slot_at(const mldsa_schedule *schedule, const mldsa_signer *signer,
                                size_t offset) {
  const size_t index = signer->oldest_slot + offset, slots = schedule->plan.slots;
  return &signer->slots[index < slots ? index : index - slots];
}

#ifdef MLDSA_CHECKED
#include "expanded_key.h"
#include "shake.h"
#include "sponge.h"

static bool is_being_written(const mldsa_lanes *lanes, const mldsa_mask_slot *slot) {
  for (uint32_t rest = lanes->busy; rest != 0; rest &= rest - 1) {
    if (lanes->jobs[mldsa_lowest_bit_vartime(rest)].output.finished == &slot->finished) return true;
  }
  return false;
}

// Line 7 and algorithm 34, from the request itself. This is not constant time.
static bool is_mask_of(const mldsa_backend *b, const mldsa_packed_mask *y, const mldsa_task *task,
                       size_t kappa) {
  const mldsa_params *p = task->request->params;
  uint8_t seed[MLDSA_HASH_MAX + 2], block[MLDSA_SHAKE256_RATE];
  mldsa_copy(block, task->request->key->key, MLDSA_SEED_BYTES);
  mldsa_copy(block + MLDSA_SEED_BYTES, task->request->rnd, p->rnd_bytes);
  mldsa_hash(b, seed, p->mu_bytes, (mldsa_span){block, MLDSA_SEED_BYTES + p->rnd_bytes},
             (mldsa_span){task->mu, p->mu_bytes});
  for (size_t j = 0, length = 32 * (size_t)p->z_bits; j < p->l; j++) {
    seed[p->mu_bytes] = (uint8_t)(kappa + j), seed[p->mu_bytes + 1] = (uint8_t)((kappa + j) >> 8);
    mldsa_shake shake;
    mldsa_shake_begin(&shake);
    mldsa_shake_absorb(b, &shake, (mldsa_span){seed, p->mu_bytes + 2});
    pad(shake.state, 1, shake.position);
    for (size_t at = 0; at < length; at += sizeof block) {
      b->keccak(shake.state);
      read_output(block, sizeof block, shake.state);
      if (__builtin_memcmp(block, y[j].bytes + at, mldsa_min(sizeof block, length - at)) != 0)
        return false;
    }
  }
  return true;
}

static void assert_open(const mldsa_schedule *schedule, const mldsa_attempt *attempt,
                        size_t offset) {
  const mldsa_signer *signer = attempt->signer;
  MLDSA_ASSERT(!is_idle(signer) && offset < signer->open_attempts,
               "only an open attempt is judged");
  const mldsa_mask_slot *slot = slot_at(schedule, signer, offset);
  MLDSA_ASSERT(attempt->y == slot->polys, "attempts are judged in the order of kappa");
  MLDSA_ASSERT(slot->finished == attempt->params->l && !is_being_written(&schedule->lanes, slot),
               "a mask is read only when it is complete");
  MLDSA_ASSERT(has_nonces_for(signer, offset), "a nonce is used once");
  MLDSA_ASSERT(
      is_mask_of(schedule->lanes.backend, attempt->y, &signer->task, kappa_at(signer, offset)),
      "an attempt has the mask of its own message and kappa");
}
#else
#define assert_open(schedule, attempt, offset) ((void)0)
#endif

// Making masks

// The one whose next mask is needed soonest, of those that have a slot for it.
static mldsa_signer *neediest_signer(mldsa_schedule *schedule) {
  mldsa_signer *neediest = NULL;
  size_t fewest_masks = schedule->plan.slots;
  const mldsa_signer *end = schedule->signers + schedule->plan.signers;
  for (mldsa_signer *signer = schedule->signers; signer < end; signer++) {
    if (signer->started_masks < fewest_masks && !is_idle(signer))
      neediest = signer, fewest_masks = signer->started_masks;
  }
  return neediest;
}

// The lanes call this when one is free. It is the only place where a slot is given to a job.
static bool start_next_poly(mldsa_lanes *lanes, void *source) {
  mldsa_schedule *schedule = source;
  mldsa_signer *signer = neediest_signer(schedule);
  if (signer == NULL) return false;
  const mldsa_params *p = signer->task.request->params;
  // A mask that may never be needed joins those that are, or a step that is nearly worth widening.
  const bool lacks_mask = signer->slots[signer->oldest_slot].finished < p->l;
  if (!lacks_mask && lanes->busy_count + 1 < lanes->backend->least_lanes) return false;

  const size_t offset = signer->started_masks, j = signer->started_polys;
  mldsa_mask_slot *slot = slot_at(schedule, signer, offset);
  MLDSA_ASSERT(offset >= signer->open_attempts, "no job writes to an open attempt's slot");
  MLDSA_ASSERT(j > 0 || (slot->finished == 0 && !is_being_written(lanes, slot)),
               "a mask starts in an empty slot");
  mldsa_start_mask(lanes, p, &slot->polys[j], signer->task.rho_double_prime,
                   kappa_at(signer, offset) + j, &slot->finished);
  if (++signer->started_polys == p->l) signer->started_polys = 0, signer->started_masks++;
  return true;
}

// Messages

void mldsa_begin_schedule(mldsa_schedule *schedule, const mldsa_backend *b,
                          const mldsa_sign_request *requests, size_t count, mldsa_sign_work *work) {
  const mldsa_plan plan = schedule->plan = plan_for(b, count);
  mldsa_mask_slot *slots = (mldsa_mask_slot *)(work->round + plan.signers * plan.attempts);
  for (size_t i = 0; i < plan.signers; i++) {
    schedule->signers[i] = (mldsa_signer){.slots = slots + i * plan.slots};
  }
  schedule->next_request = requests;
  schedule->requests_left = count;
  schedule->waiting_count = 0;
  mldsa_lanes_begin(&schedule->lanes, b);
  schedule->lanes.refill = start_next_poly;
  schedule->lanes.source = schedule;
}

static void give_task(const mldsa_schedule *schedule, mldsa_signer *signer,
                      const mldsa_task *task) {
  *signer = (mldsa_signer){.task = *task, .kappa = 0, .slots = signer->slots};  // line 8
  for (size_t n = 0; n < schedule->plan.slots; n++) signer->slots[n].finished = 0;
}

// As many as there are signers, so that their hashes run side by side.
static bool admit_next_group(mldsa_schedule *schedule) {
  const size_t count = mldsa_min(schedule->requests_left, schedule->plan.signers);
  for (size_t i = 0; i < count; i++) schedule->waiting[i].request = schedule->next_request++;
  schedule->requests_left -= count;
  schedule->waiting_count = count;
  return count > 0;
}

bool mldsa_admit_requests(mldsa_schedule *schedule) {
  for (size_t i = 0; i < schedule->plan.signers; i++) {
    if (!is_idle(&schedule->signers[i])) continue;
    if (schedule->waiting_count == 0) return admit_next_group(schedule);
    give_task(schedule, &schedule->signers[i], &schedule->waiting[--schedule->waiting_count]);
  }
  return false;
}

// Attempts

// A round has one attempt from each busy signer, and a second if its mask is under way.
static bool may_open_attempt(const mldsa_schedule *schedule, const mldsa_signer *signer) {
  const size_t offset = signer->open_attempts;
  if (offset == schedule->plan.attempts || is_idle(signer)) return false;
  return offset == 0 || (offset < signer->started_masks && has_nonces_for(signer, offset));
}

bool mldsa_open_attempt(mldsa_schedule *schedule, mldsa_attempt *attempt) {
  for (size_t i = 0; i < schedule->plan.signers; i++) {
    mldsa_signer *signer = &schedule->signers[i];
    if (!may_open_attempt(schedule, signer)) continue;
    const mldsa_mask_slot *slot = slot_at(schedule, signer, signer->open_attempts);
    attempt->signer = signer;
    attempt->params = signer->task.request->params;
    attempt->key = signer->task.request->key;
    attempt->y = slot->polys;
    mldsa_wait(&schedule->lanes, &slot->finished, attempt->params->l);
    signer->open_attempts++;
    assert_open(schedule, attempt, signer->open_attempts - 1);
    return true;
  }
  return false;
}

void mldsa_accept_attempt(mldsa_schedule *schedule, const mldsa_attempt *attempt) {
  assert_open(schedule, attempt, 0);
  mldsa_signer *signer = attempt->signer;
  signer->task.request = NULL;
  for (size_t n = 0; n < schedule->plan.slots; n++) {
    mldsa_cancel(&schedule->lanes, &signer->slots[n].finished);
  }
}

bool mldsa_reject_attempt(mldsa_schedule *schedule, const mldsa_attempt *attempt) {
  assert_open(schedule, attempt, 0);
  mldsa_signer *signer = attempt->signer;
  signer->slots[signer->oldest_slot].finished = 0;
  if (++signer->oldest_slot == schedule->plan.slots) signer->oldest_slot = 0;
  signer->kappa += attempt->params->l;
  signer->open_attempts--;
  signer->started_masks--;
  return has_nonces_for(signer, 0);
}
