// Runs SHAKE jobs side by side, one in each lane of the back end's permutation.
//
// A job goes through four steps.
//   1. A mldsa_claim_lane function gives it a lane, and says where its output goes.
//   2. Straight after that, a mldsa_start function gives it its input.
//   3. It absorbs, and then squeezes, a block for each permutation. The lanes move on together, and
//      only while the caller waits: in mldsa_wait, or in a claim that finds no lane free.
//   4. It adds one to the caller's `finished` counter, and frees its lane.
// Until then its input must stay as it is, and its output must not be read.
//
// Which job is in which lane depends on lengths and on the samplers' rejections, which are public.
#ifndef MLDSA_CORE_LANES_H
#define MLDSA_CORE_LANES_H

#include "mldsa.h"

// Where a job's output goes.
typedef struct mldsa_output {
  // Is given each block in turn, and returns true when it wants no more. Without one, the job only
  // absorbs, and leaves its state in the mldsa_shake at `to`.
  bool (*take)(const mldsa_backend *b, struct mldsa_output *output, const uint8_t *block);
  void *to;
  size_t count;                // for `take`: how much it has, or how much it lacks
  const mldsa_params *params;  // for `take`
  uint64_t signs;              // for SampleInBall's `take`
  size_t *finished;            // goes up by one when the job ends
} mldsa_output;

typedef struct {
  mldsa_output output;
  mldsa_span head, body;  // the input that is left
} mldsa_job;

typedef struct mldsa_lanes {
  MLDSA_ALIGNED uint64_t states[MLDSA_KECCAK_WORDS * MLDSA_LANES_MAX];
  struct {
    MLDSA_ALIGNED uint8_t bytes[MLDSA_SHAKE128_RATE];
  } blocks[MLDSA_LANES_MAX];  // what each lane squeezed last
  mldsa_job jobs[MLDSA_LANES_MAX];
  uint32_t busy, absorbing;  // a bit for each lane; a busy one that does not absorb squeezes
  size_t busy_count;
  size_t widest_rate;  // of the jobs so far
  const mldsa_backend *backend;

  // Optional: work for lanes that would idle. Starts one job and returns true, or has none.
  bool (*refill)(struct mldsa_lanes *lanes, void *source);
  void *source;
} mldsa_lanes;

void mldsa_lanes_begin(mldsa_lanes *lanes, const mldsa_backend *b);

// Step 1

// For the claims below: marks a lane as busy once one is free, and zeroes its state.
size_t mldsa_wait_for_lane(mldsa_lanes *lanes);

// Inline, so that the output is built in place: copying what was just stored would stall the CPU.
MLDSA_INLINE size_t mldsa_claim_lane(mldsa_lanes *lanes, mldsa_output output) {
  const size_t lane = mldsa_wait_for_lane(lanes);
  lanes->jobs[lane].output = output;
  return lane;
}

// For a job that writes `length` bytes of SHAKE256.
size_t mldsa_claim_lane_for_bytes(mldsa_lanes *lanes, uint8_t *to, size_t length, size_t *finished);

// For a job that absorbs a part of SHAKE256's input, and leaves the state in `shake`.
MLDSA_INLINE size_t mldsa_claim_lane_for_state(mldsa_lanes *lanes, mldsa_shake *shake,
                                               size_t *finished) {
  return mldsa_claim_lane(lanes, (mldsa_output){.to = shake, .finished = finished});
}

// Step 2

// SHAKE256 of head followed by body.
void mldsa_start_hash(mldsa_lanes *lanes, size_t lane, mldsa_span head, mldsa_span body);

// SHAKE256 of what `shake` has absorbed, followed by `input`. The state is copied at once.
void mldsa_start_from_state(mldsa_lanes *lanes, size_t lane, const mldsa_shake *shake,
                            mldsa_span input);

// SHAKE of a seed, which is a multiple of eight bytes and at most 64, and a nonce in two bytes. The
// seed is copied at once.
void mldsa_start_from_seed(mldsa_lanes *lanes, size_t lane, size_t rate, mldsa_span seed,
                           size_t nonce);

// Steps 3 and 4

// Moves on until *finished has reached `count`.
void mldsa_wait(mldsa_lanes *lanes, const size_t *finished, size_t count);

// Drops the jobs that would count in `finished`.
void mldsa_cancel(mldsa_lanes *lanes, const size_t *finished);

#endif
