// Runs SHAKE jobs side by side, one in each lane of the back end's permutation.
//
// Starting a job only puts it in a lane. The lanes move on together whenever the caller waits, for
// a result or for a free lane, and those that would idle then take jobs from `refill`. Which job is
// in which lane depends on lengths and on the samplers' rejections, all of which are public.
#ifndef MLDSA_CORE_LANES_H
#define MLDSA_CORE_LANES_H

#include "mldsa.h"

// Where a job's output goes.
typedef struct mldsa_output {
  // Is given each block in turn, and returns true when it wants no more.
  bool (*take)(const mldsa_backend *b, struct mldsa_output *self, const uint8_t *block);
  void *to;
  size_t count;                // for `take`: how much it has, or how much it lacks
  const mldsa_params *params;  // for `take`
  uint64_t signs;              // for SampleInBall's `take`
  size_t *finished;            // goes up by one when the job ends
} mldsa_output;

typedef struct mldsa_lanes {
  MLDSA_ALIGNED uint64_t states[MLDSA_KECCAK_WORDS * MLDSA_LANES_MAX];
  struct {
    MLDSA_ALIGNED uint8_t bytes[MLDSA_SHAKE128_RATE];
  } blocks[MLDSA_LANES_MAX];
  struct mldsa_job {
    mldsa_output output;
    mldsa_span head, body;  // the input that is left
  } jobs[MLDSA_LANES_MAX];
  uint32_t busy, absorbing;  // a bit for each lane
  size_t busy_count;
  size_t rate;  // the larger of those used so far
  const mldsa_backend *backend;

  // Optional. Starts one job and returns true, or has none to start.
  bool (*refill)(struct mldsa_lanes *lanes, void *source);
  void *source;
} mldsa_lanes;

void mldsa_lanes_begin(mldsa_lanes *lanes, const mldsa_backend *b);

// Marks a lane as busy once one is free, and zeroes its state.
size_t mldsa_wait_for_lane(mldsa_lanes *lanes);

// Takes a lane for a job, which one of the mldsa_start functions must start at once. It is inline
// so that the output is built in place: copying what was just stored would stall the CPU.
MLDSA_INLINE size_t mldsa_claim_lane(mldsa_lanes *lanes, mldsa_output output) {
  const size_t lane = mldsa_wait_for_lane(lanes);
  lanes->jobs[lane].output = output;
  return lane;
}

// The same, for a job that writes `length` bytes of SHAKE256.
size_t mldsa_claim_lane_for_bytes(mldsa_lanes *lanes, uint8_t *to, size_t length, size_t *finished);

// SHAKE256 of head followed by body, which must last until the job ends.
void mldsa_start_hash(mldsa_lanes *lanes, size_t lane, mldsa_span head, mldsa_span body);

// SHAKE of a seed, which is a multiple of eight bytes and at most 64, and a nonce in two bytes.
void mldsa_start_stream(mldsa_lanes *lanes, size_t lane, size_t rate, mldsa_span seed,
                        size_t nonce);

// SHAKE256 of head followed by a body that is still being written.
typedef struct {
  mldsa_span head, body;
  size_t hashed;             // of the body
  size_t started, finished;  // pieces
  mldsa_shake shake;
} mldsa_growing_hash;

MLDSA_INLINE void mldsa_begin_growing_hash(mldsa_growing_hash *hash, mldsa_span head,
                                           mldsa_span body) {
  hash->head = head, hash->body = body;
  hash->hashed = hash->started = hash->finished = 0;
}

// Offers the first `length` bytes of the body. They are taken unless a piece is still under way.
void mldsa_hash_known_part(mldsa_lanes *lanes, mldsa_growing_hash *hash, size_t length);
// Starts what remains, once all of the body is written.
void mldsa_start_rest_of_hash(mldsa_lanes *lanes, mldsa_growing_hash *hash, uint8_t *to,
                              size_t length, size_t *finished);

// Moves on until *finished has reached `count`.
void mldsa_wait(mldsa_lanes *lanes, const size_t *finished, size_t count);

// Drops the jobs that would count in `finished`.
void mldsa_cancel(mldsa_lanes *lanes, const size_t *finished);

#endif
