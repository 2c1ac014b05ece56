#include "lanes.h"

#include "checked.h"
#include "sponge.h"

void mldsa_lanes_begin(mldsa_lanes *lanes, const mldsa_backend *b) {
  mldsa_fill(lanes->states, 0, MLDSA_KECCAK_WORDS * b->lanes * sizeof *lanes->states);
  lanes->busy = lanes->absorbing = 0;
  lanes->busy_count = 0;
  lanes->widest_rate = MLDSA_SHAKE256_RATE;
  lanes->backend = b;
  lanes->refill = NULL;
}

MLDSA_INLINE bool has_lane(uint32_t set, size_t lane) { return set >> lane & 1; }

MLDSA_INLINE void copy_state(uint64_t *to, size_t to_width, const uint64_t *from, size_t width) {
  MLDSA_UNROLL
  for (size_t w = 0; w < MLDSA_KECCAK_WORDS; w++) to[w * to_width] = from[w * width];
}

// One job, between permutations

static void free_lane(mldsa_lanes *lanes, size_t lane) {
  MLDSA_ASSERT(has_lane(lanes->busy, lane), "a job ends once");
  lanes->busy &= ~(1U << lane);
  lanes->absorbing &= ~(1U << lane);
  lanes->busy_count--;
}

static void finish_job(mldsa_lanes *lanes, size_t lane) {
  ++*lanes->jobs[lane].output.finished;
  free_lane(lanes, lane);
}

// Fills the job's block from `position`, ready for the permutation. Where the input ends, the job
// pads it and goes on to squeeze, or hands its state back.
MLDSA_INLINE void absorb(mldsa_lanes *lanes, size_t lane, uint64_t *state, size_t width,
                         size_t position) {
  mldsa_job *job = &lanes->jobs[lane];
  position = xor_input(state, width, position, &job->head);
  position = xor_input(state, width, position, &job->body);
  if (position == MLDSA_SHAKE256_RATE) return;
  if (job->output.take != NULL) {
    pad(state, width, position);
    lanes->absorbing &= ~(1U << lane);
  } else {
    mldsa_shake *shake = job->output.to;
    copy_state(shake->state, 1, state, width);
    shake->position = position;
    finish_job(lanes, lane);
  }
}

static void absorb_in_lane(mldsa_lanes *lanes, size_t lane, size_t position) {
  absorb(lanes, lane, lanes->states + lane, lanes->backend->lanes, position);
}

MLDSA_INLINE void deliver_block(mldsa_lanes *lanes, size_t lane) {
  mldsa_output *output = &lanes->jobs[lane].output;
  if (output->take(lanes->backend, output, lanes->blocks[lane].bytes)) finish_job(lanes, lane);
}

// Moving on

// Runs one job to its end, on the permutation for a single state.
static void finish_alone(mldsa_lanes *lanes, size_t lane) {
  uint64_t state[MLDSA_KECCAK_WORDS];
  copy_state(state, 1, lanes->states + lane, lanes->backend->lanes);
  while (has_lane(lanes->busy, lane)) {
    lanes->backend->keccak(state);
    if (has_lane(lanes->absorbing, lane)) {
      absorb(lanes, lane, state, 1, 0);
    } else {
      read_output(lanes->blocks[lane].bytes, MLDSA_SHAKE128_RATE, state);
      deliver_block(lanes, lane);
    }
  }
}

// Takes every job one block further.
MLDSA_INLINE void permute_together(mldsa_lanes *lanes, const mldsa_backend *b) {
  const uint32_t squeezing = lanes->busy & ~lanes->absorbing;
  b->keccak_lanes(lanes->states);
  if (squeezing != 0) {
    b->read_lanes((uint8_t *)lanes->blocks, sizeof *lanes->blocks, lanes->states,
                  lanes->widest_rate);
  }
  for (uint32_t rest = lanes->absorbing; rest != 0; rest &= rest - 1) {
    absorb_in_lane(lanes, mldsa_lowest_bit_vartime(rest), 0);
  }
  for (uint32_t rest = squeezing; rest != 0; rest &= rest - 1) {
    deliver_block(lanes, mldsa_lowest_bit_vartime(rest));
  }
}

static void move_on(mldsa_lanes *lanes) {
  const mldsa_backend *b = lanes->backend;
  while (lanes->busy_count < b->lanes && lanes->refill != NULL) {
    if (!lanes->refill(lanes, lanes->source)) break;
  }
  MLDSA_ASSERT(lanes->busy != 0, "the caller waits only for jobs that are started");
  if (lanes->busy_count < b->least_lanes) {
    for (uint32_t rest = lanes->busy; rest != 0; rest &= rest - 1) {
      finish_alone(lanes, mldsa_lowest_bit_vartime(rest));
    }
  } else {
    permute_together(lanes, b);
  }
}

void mldsa_wait(mldsa_lanes *lanes, const size_t *finished, size_t count) {
  while (*finished < count) move_on(lanes);
}

void mldsa_cancel(mldsa_lanes *lanes, const size_t *finished) {
  for (uint32_t rest = lanes->busy; rest != 0; rest &= rest - 1) {
    const size_t lane = mldsa_lowest_bit_vartime(rest);
    if (lanes->jobs[lane].output.finished == finished) free_lane(lanes, lane);
  }
}

// Claiming a lane

size_t mldsa_wait_for_lane(mldsa_lanes *lanes) {
  const size_t width = lanes->backend->lanes;
  while (lanes->busy_count == width) move_on(lanes);
  const size_t lane = mldsa_lowest_bit_vartime(~lanes->busy);
  MLDSA_ASSERT(lane < width, "a lane has one job at a time");
  lanes->busy |= 1U << lane;
  lanes->busy_count++;
  MLDSA_UNROLL
  for (size_t w = 0; w < MLDSA_KECCAK_WORDS; w++) lanes->states[w * width + lane] = 0;
  return lane;
}

static bool take_bytes(const mldsa_backend *b, mldsa_output *output, const uint8_t *block) {
  (void)b;
  if (output->count <= MLDSA_SHAKE256_RATE) {
    mldsa_copy(output->to, block, output->count);
    return true;
  }
  mldsa_copy(output->to, block, MLDSA_SHAKE256_RATE);
  output->to = (uint8_t *)output->to + MLDSA_SHAKE256_RATE;
  output->count -= MLDSA_SHAKE256_RATE;
  return false;
}

size_t mldsa_claim_lane_for_bytes(mldsa_lanes *lanes, uint8_t *to, size_t length,
                                  size_t *finished) {
  return mldsa_claim_lane(
      lanes, (mldsa_output){.take = take_bytes, .to = to, .count = length, .finished = finished});
}

// Starting a job

static void start_absorbing(mldsa_lanes *lanes, size_t lane, mldsa_span head, mldsa_span body,
                            size_t position) {
  lanes->jobs[lane].head = head;
  lanes->jobs[lane].body = body;
  lanes->absorbing |= 1U << lane;
  absorb_in_lane(lanes, lane, position);
}

void mldsa_start_hash(mldsa_lanes *lanes, size_t lane, mldsa_span head, mldsa_span body) {
  start_absorbing(lanes, lane, head, body, 0);
}

void mldsa_start_from_state(mldsa_lanes *lanes, size_t lane, const mldsa_shake *shake,
                            mldsa_span input) {
  copy_state(lanes->states + lane, lanes->backend->lanes, shake->state, 1);
  start_absorbing(lanes, lane, input, (mldsa_span){NULL, 0}, shake->position);
}

// The input is less than a block, so it is stored with its padding, and the job only squeezes.
void mldsa_start_from_seed(mldsa_lanes *lanes, size_t lane, size_t rate, mldsa_span seed,
                           size_t nonce) {
  uint64_t *state = lanes->states + lane;
  lanes->widest_rate = mldsa_max(lanes->widest_rate, rate);
  const size_t width = lanes->backend->lanes, words = seed.length / 8;
  for (size_t w = 0; w < words; w++) state[w * width] = mldsa_load64(seed.data + 8 * w);
  state[words * width] = (uint16_t)nonce | SHAKE_SUFFIX << 16;
  state[(rate / 8 - 1) * width] = (uint64_t)LAST_PAD_BIT << 56;
}
