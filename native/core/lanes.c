#include "lanes.h"

#include "sponge.h"

typedef struct mldsa_job job;

void mldsa_lanes_begin(mldsa_lanes *lanes, const mldsa_backend *b) {
  mldsa_fill(lanes->states, 0, MLDSA_KECCAK_WORDS * b->lanes * sizeof *lanes->states);
  lanes->busy = lanes->absorbing = 0;
  lanes->busy_count = 0;
  lanes->rate = MLDSA_SHAKE256_RATE;
  lanes->backend = b;
  lanes->refill = NULL;
}

static bool take_bytes(const mldsa_backend *b, mldsa_output *self, const uint8_t *block) {
  (void)b;
  if (self->count <= MLDSA_SHAKE256_RATE) {
    mldsa_copy(self->to, block, self->count);
    return true;
  }
  mldsa_copy(self->to, block, MLDSA_SHAKE256_RATE);
  self->to = (uint8_t *)self->to + MLDSA_SHAKE256_RATE;
  self->count -= MLDSA_SHAKE256_RATE;
  return false;
}

MLDSA_INLINE void copy_state(uint64_t *to, size_t to_width, const uint64_t *from, size_t width) {
  MLDSA_UNROLL
  for (size_t w = 0; w < MLDSA_KECCAK_WORDS; w++) to[w * to_width] = from[w * width];
}

static void release(mldsa_lanes *lanes, size_t lane) {
  lanes->busy &= ~(1U << lane);
  lanes->absorbing &= ~(1U << lane);
  lanes->busy_count--;
}

static void finish(mldsa_lanes *lanes, size_t lane) {
  ++*lanes->jobs[lane].output.finished;
  release(lanes, lane);
}

// Fills the lane's block from `position`, ready for the permutation. Where the input ends, a hash
// is padded, and a piece (which has no `take`) hands its state back.
MLDSA_INLINE void absorb(mldsa_lanes *lanes, size_t lane, uint64_t *state, size_t width,
                         size_t position) {
  job *self = &lanes->jobs[lane];
  position = xor_input(state, width, position, &self->head);
  position = xor_input(state, width, position, &self->body);
  if (position == MLDSA_SHAKE256_RATE) return;
  if (self->output.take != NULL) {
    pad(state, width, position);
    lanes->absorbing &= ~(1U << lane);
  } else {
    mldsa_shake *shake = self->output.to;
    copy_state(shake->state, 1, state, width);
    shake->position = position;
    finish(lanes, lane);
  }
}

static void absorb_in_lane(mldsa_lanes *lanes, size_t lane, size_t position) {
  absorb(lanes, lane, lanes->states + lane, lanes->backend->lanes, position);
}

MLDSA_INLINE void deliver(mldsa_lanes *lanes, size_t lane) {
  mldsa_output *output = &lanes->jobs[lane].output;
  if (output->take(lanes->backend, output, lanes->blocks[lane].bytes)) finish(lanes, lane);
}

static void finish_alone(mldsa_lanes *lanes, size_t lane) {
  uint64_t state[MLDSA_KECCAK_WORDS];
  copy_state(state, 1, lanes->states + lane, lanes->backend->lanes);
  while (lanes->busy >> lane & 1) {
    lanes->backend->keccak(state);
    if (lanes->absorbing >> lane & 1) {
      absorb(lanes, lane, state, 1, 0);
    } else {
      read_output(lanes->blocks[lane].bytes, MLDSA_SHAKE128_RATE, state);
      deliver(lanes, lane);
    }
  }
}

static void step(mldsa_lanes *lanes) {
  const mldsa_backend *b = lanes->backend;
  while (lanes->busy_count < b->lanes && lanes->refill != NULL) {
    if (!lanes->refill(lanes, lanes->source)) break;
  }
  if (lanes->busy_count < b->least_lanes) {
    for (uint32_t rest = lanes->busy; rest != 0; rest &= rest - 1) {
      finish_alone(lanes, mldsa_lowest_bit_vartime(rest));
    }
    return;
  }
  const uint32_t squeezing = lanes->busy & ~lanes->absorbing;
  b->keccak_lanes(lanes->states);
  if (squeezing != 0) {
    b->read_lanes((uint8_t *)lanes->blocks, sizeof *lanes->blocks, lanes->states, lanes->rate);
  }
  for (uint32_t rest = lanes->absorbing; rest != 0; rest &= rest - 1) {
    absorb_in_lane(lanes, mldsa_lowest_bit_vartime(rest), 0);
  }
  for (uint32_t rest = squeezing; rest != 0; rest &= rest - 1) {
    deliver(lanes, mldsa_lowest_bit_vartime(rest));
  }
}

size_t mldsa_wait_for_lane(mldsa_lanes *lanes) {
  const size_t width = lanes->backend->lanes;
  while (lanes->busy_count == width) step(lanes);
  const size_t lane = mldsa_lowest_bit_vartime(~lanes->busy);
  lanes->busy |= 1U << lane;
  lanes->busy_count++;
  MLDSA_UNROLL
  for (size_t w = 0; w < MLDSA_KECCAK_WORDS; w++) lanes->states[w * width + lane] = 0;
  return lane;
}

size_t mldsa_claim_lane_for_bytes(mldsa_lanes *lanes, uint8_t *to, size_t length,
                                  size_t *finished) {
  return mldsa_claim_lane(
      lanes, (mldsa_output){.take = take_bytes, .to = to, .count = length, .finished = finished});
}

static void begin_input(mldsa_lanes *lanes, size_t lane, mldsa_span head, mldsa_span body,
                        size_t position) {
  lanes->jobs[lane].head = head;
  lanes->jobs[lane].body = body;
  lanes->absorbing |= 1U << lane;
  absorb_in_lane(lanes, lane, position);
}

void mldsa_start_hash(mldsa_lanes *lanes, size_t lane, mldsa_span head, mldsa_span body) {
  begin_input(lanes, lane, head, body, 0);
}

void mldsa_start_stream(mldsa_lanes *lanes, size_t lane, size_t rate, mldsa_span seed,
                        size_t nonce) {
  uint64_t *state = lanes->states + lane;
  lanes->rate = mldsa_max(lanes->rate, rate);
  const size_t width = lanes->backend->lanes, words = seed.length / 8;
  for (size_t w = 0; w < words; w++) state[w * width] = mldsa_load64(seed.data + 8 * w);
  state[words * width] = (uint16_t)nonce | SHAKE_SUFFIX << 16;
  state[(rate / 8 - 1) * width] = (uint64_t)LAST_PAD_BIT << 56;
}

void mldsa_wait(mldsa_lanes *lanes, const size_t *finished, size_t count) {
  while (*finished < count) step(lanes);
}

void mldsa_cancel(mldsa_lanes *lanes, const size_t *finished) {
  for (uint32_t rest = lanes->busy; rest != 0; rest &= rest - 1) {
    const size_t lane = mldsa_lowest_bit_vartime(rest);
    if (lanes->jobs[lane].output.finished == finished) release(lanes, lane);
  }
}

// Takes the body up to `end`, from where the last piece left off.
static void start_piece(mldsa_lanes *lanes, size_t lane, mldsa_growing_hash *hash, size_t end) {
  const mldsa_span piece = {hash->body.data + hash->hashed, end - hash->hashed};
  hash->hashed = end;
  if (hash->started++ == 0) {
    mldsa_start_hash(lanes, lane, hash->head, piece);
  } else {
    copy_state(lanes->states + lane, lanes->backend->lanes, hash->shake.state, 1);
    begin_input(lanes, lane, piece, (mldsa_span){NULL, 0}, hash->shake.position);
  }
}

void mldsa_hash_known_part(mldsa_lanes *lanes, mldsa_growing_hash *hash, size_t length) {
  if (hash->finished < hash->started || length - hash->hashed < MLDSA_SHAKE256_RATE) return;
  const mldsa_output state = {.to = &hash->shake, .finished = &hash->finished};
  start_piece(lanes, mldsa_claim_lane(lanes, state), hash, length);
}

void mldsa_start_rest_of_hash(mldsa_lanes *lanes, mldsa_growing_hash *hash, uint8_t *to,
                              size_t length, size_t *finished) {
  mldsa_wait(lanes, &hash->finished, hash->started);
  start_piece(lanes, mldsa_claim_lane_for_bytes(lanes, to, length, finished), hash,
              hash->body.length);
}
