// The order in which signing works on a list, and on the attempts of each message.
//
// A signer works on one message until an attempt is accepted, and then takes the next. Attempts go
// in rounds, so that their hashes run side by side, and lanes that would idle make the masks of
// later attempts. Two signatures with one mask give away the key, and both verify. So:
//
// THE INVARIANT. The attempt with counter kappa on a message has the mask ExpandMask(rho'', kappa),
// where rho'' is the hash of that message's own K, rnd and mu. The mask lies in a slot of that
// message's signer. It is read by that attempt alone, and only while the attempt is open: from when
// mldsa_open_attempt has seen all l polynomials finish, until the attempt is accepted or rejected.
// No job writes to the slot in that time. A message's attempts are judged in the order of kappa,
// and its unfinished jobs are dropped before its signer takes another message.
//
// The checked build asserts this, by making each mask again, without lanes, as its attempt opens
// and as it is judged.
#ifndef MLDSA_CORE_SCHEDULE_H
#define MLDSA_CORE_SCHEDULE_H

#include "attempt.h"

// A request, with what lines 6 and 7 derive from it.
typedef struct {
  uint8_t mu[MLDSA_HASH_MAX];
  uint8_t rho_double_prime[MLDSA_HASH_MAX];
  const mldsa_sign_request *request;
} mldsa_task;

// Room for one y.
typedef struct {
  mldsa_packed_mask polys[MLDSA_L_MAX];
  size_t finished;  // how many of them the lanes have written
} mldsa_mask_slot;

// Attempts are counted from the oldest that is not rejected: its offset is 0.
typedef struct mldsa_signer {
  mldsa_task task;         // with no request, the signer is idle
  size_t kappa;            // of the oldest attempt
  mldsa_mask_slot *slots;  // a circle, in which later attempts follow the oldest
  size_t oldest_slot;
  size_t open_attempts;
  size_t started_masks, started_polys;  // whole masks, and polynomials of the mask after those
} mldsa_signer;

typedef struct {
  size_t signers;
  size_t attempts;  // of each signer in a round, at most
  size_t slots;     // of each signer
} mldsa_plan;

struct mldsa_sign_work {
  mldsa_attempt_work scratch;
  mldsa_attempt round[];  // and after those, the signers' slots
};

typedef struct {
  mldsa_lanes lanes;
  mldsa_plan plan;
  mldsa_signer signers[MLDSA_LANES_MAX];
  const mldsa_sign_request *next_request;
  size_t requests_left;
  mldsa_task waiting[MLDSA_LANES_MAX];  // admitted, but with no signer yet
  size_t waiting_count;
} mldsa_schedule;

// How many bytes of the work space a list of exactly this length uses.
size_t mldsa_used_work_size(const mldsa_backend *b, size_t count);

void mldsa_begin_schedule(mldsa_schedule *schedule, const mldsa_backend *b,
                          const mldsa_sign_request *requests, size_t count, mldsa_sign_work *work);

// Gives the waiting tasks to idle signers. If they run out, it makes tasks of the next requests and
// returns true: the caller then writes each one's mu and rho'', and calls again.
bool mldsa_admit_requests(mldsa_schedule *schedule);

// Line 11: gives `attempt` its message and its mask, or returns false if the round is full.
bool mldsa_open_attempt(mldsa_schedule *schedule, mldsa_attempt *attempt);

// Each attempt of a round then ends, in the order in which they opened, in one of three ways.

// An earlier attempt on its message was accepted, so this one must not be judged.
MLDSA_INLINE bool mldsa_is_overtaken(const mldsa_attempt *attempt) {
  return attempt->signer->task.request == NULL;
}

// Frees the signer for another message.
void mldsa_accept_attempt(mldsa_schedule *schedule, const mldsa_attempt *attempt);

// Line 31. Returns false if kappa has run out.
bool mldsa_reject_attempt(mldsa_schedule *schedule, const mldsa_attempt *attempt);

#endif
