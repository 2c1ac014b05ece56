// Keccak and the sponges: known answers, then every other path against the plain one.
#include "core/shake.h"
#include "core/growing_hash.h"
#include "support.h"

enum { RATE = MLDSA_SHAKE256_RATE, INPUT_MAX = 3 * MLDSA_SHAKE128_RATE + 2 };

// SHAKE a byte at a time, on the portable permutation.
static void reference(uint8_t *out, size_t out_length, size_t rate, mldsa_span input) {
  uint64_t state[MLDSA_KECCAK_WORDS] = {0};
  for (size_t i = 0; i <= input.length; i++) {
    if (i > 0 && i % rate == 0) mldsa_backend_portable.keccak(state);
    state[i % rate / 8] ^= (uint64_t)(i < input.length ? input.data[i] : 0x1f) << 8 * (i % 8);
  }
  state[rate / 8 - 1] ^= 1ULL << 63;
  for (size_t i = 0; i < out_length; i++) {
    if (i % rate == 0) mldsa_backend_portable.keccak(state);
    out[i] = (uint8_t)(state[i % rate / 8] >> 8 * (i % 8));
  }
}

// From NIST's examples for FIPS 202: the empty message.
static void test_known_answers(void) {
  uint8_t out[32];
  reference(out, sizeof out, MLDSA_SHAKE128_RATE, (mldsa_span){NULL, 0});
  CHECK(equals_hex(out, "7f9c2ba4e88f827d616045507605853ed73b8093f6efbc88eb1a6eacfa66ef26"));
  reference(out, sizeof out, RATE, (mldsa_span){NULL, 0});
  CHECK(equals_hex(out, "46b9dd2b0ba88d13233b3feb743eeb243fcd52ea62b81b82b50c27646ed5762f"));
}

static void test_every_split(const mldsa_backend *b, const uint8_t *end) {
  uint8_t expected[RATE], actual[RATE];
  for (size_t length = 0; length <= 2 * MLDSA_SHAKE128_RATE + 2; length++) {
    const uint8_t *input = end - length;
    reference(expected, RATE, RATE, (mldsa_span){input, length});
    for (size_t split = 0; split <= length; split++) {
      const size_t out_length = RATE - split % 9;
      mldsa_shake shake;
      mldsa_shake_begin(&shake);
      mldsa_shake_absorb(b, &shake, (mldsa_span){input, split});
      mldsa_shake_absorb(b, &shake, (mldsa_span){input + split, length - split});
      mldsa_shake_finish(b, &shake, actual, out_length);
      CHECK(memcmp(actual, expected, out_length) == 0);
    }
  }
}

static size_t length_near_a_block(void) {
  const int32_t length = RATE * random_between(0, 3) + random_between(-9, 9);
  return (size_t)(length < 0 ? -length : length);
}

enum { JOBS = 3 * MLDSA_LANES_MAX, OUTPUT_MAX = 3 * RATE, SEED = 48 };

// A job of any kind, with what it must give.
typedef struct {
  uint8_t seed[SEED + 2], actual[OUTPUT_MAX], expected[OUTPUT_MAX];
  size_t length, finished;
} trial;

static const uint8_t *input_end;

static bool take_shake128(const mldsa_backend *b, mldsa_output *self, const uint8_t *block) {
  (void)b;
  memcpy((uint8_t *)self->to + self->count, block, MLDSA_SHAKE128_RATE);
  self->count += MLDSA_SHAKE128_RATE;
  return self->count == 2 * MLDSA_SHAKE128_RATE;
}

static void start_stream(mldsa_lanes *lanes, trial *self) {
  const mldsa_output output = {
      .take = take_shake128, .to = self->actual, .finished = &self->finished};
  self->length = 2 * MLDSA_SHAKE128_RATE;
  random_bytes(self->seed, sizeof self->seed);
  reference(self->expected, self->length, MLDSA_SHAKE128_RATE, (mldsa_span){self->seed, SEED + 2});
  mldsa_start_from_seed(lanes, mldsa_claim_lane(lanes, output), MLDSA_SHAKE128_RATE,
                        (mldsa_span){self->seed, SEED},
                        self->seed[SEED] + 256U * self->seed[SEED + 1]);
}

static void start_hash(mldsa_lanes *lanes, trial *self, bool in_pieces) {
  const size_t length = length_near_a_block(), split = mldsa_min(length, length_near_a_block());
  const mldsa_span head = {input_end - length, split}, body = {head.data + split, length - split};
  self->length = (size_t)random_between(1, OUTPUT_MAX);
  reference(self->expected, self->length, RATE, (mldsa_span){head.data, length});
  if (!in_pieces) {
    mldsa_start_hash(lanes,
                     mldsa_claim_lane_for_bytes(lanes, self->actual, self->length, &self->finished),
                     head, body);
    return;
  }
  mldsa_growing_hash hash;
  mldsa_begin_growing_hash(&hash, head, body);
  for (size_t known = 0; known <= body.length; known += (size_t)random_between(1, 2 * RATE)) {
    mldsa_hash_known_part(lanes, &hash, known);
    if (random_between(0, 1) == 0) mldsa_wait(lanes, &hash.finished, hash.started);
  }
  mldsa_start_rest_of_hash(lanes, &hash, self->actual, self->length, &self->finished);
}

static trial trials[JOBS];
static size_t started, wanted;

static bool refill(mldsa_lanes *lanes, void *source) {
  (void)source;
  if (started == wanted) return false;
  start_stream(lanes, &trials[started++]);
  return true;
}

// Jobs of all kinds and lengths share the lanes, and one of them may be dropped.
static void test_lanes(const mldsa_backend *b, size_t count) {
  mldsa_lanes lanes;
  mldsa_lanes_begin(&lanes, b);
  memset(trials, 0, sizeof trials);
  started = 0, wanted = count;
  if (random_between(0, 1) == 0) lanes.refill = refill;
  while (started < count) {
    const int32_t kind = random_between(0, 3);
    trial *next = &trials[started++];
    kind == 0 ? start_stream(&lanes, next) : start_hash(&lanes, next, kind == 1);
  }
  const size_t dropped = (size_t)random_between(0, JOBS);
  if (dropped < count) mldsa_cancel(&lanes, &trials[dropped].finished);
  for (size_t i = 0; i < count; i++) {
    if (i == dropped) continue;
    mldsa_wait(&lanes, &trials[i].finished, 1);
    CHECK(memcmp(trials[i].actual, trials[i].expected, trials[i].length) == 0);
  }
  CHECK(lanes.busy == 0 && lanes.busy_count == 0);
}

// Slices of any length, from any position in a block, are absorbed as each is alone.
static void test_slices(const mldsa_backend *b, size_t count) {
  mldsa_slice slices[JOBS];
  mldsa_shake expected[JOBS];
  for (size_t i = 0; i < count; i++) {
    const size_t before = length_near_a_block(), length = length_near_a_block();
    mldsa_shake_begin(&expected[i]);
    mldsa_shake_absorb(b, &expected[i], (mldsa_span){input_end - before, before});
    slices[i] = (mldsa_slice){expected[i], {input_end - length, length}};
    mldsa_shake_absorb(b, &expected[i], slices[i].input);
  }
  mldsa_absorb_slices(b, slices, count);
  for (size_t i = 0; i < count; i++) {
    CHECK(memcmp(slices[i].shake.state, expected[i].state, sizeof expected[i].state) == 0);
    CHECK(slices[i].shake.position == expected[i].position);
  }
}

void test_backend(const mldsa_backend *b) {
  uint8_t *input = allocate(INPUT_MAX);
  random_bytes(input, INPUT_MAX);
  input_end = input + INPUT_MAX;
  test_known_answers();
  test_every_split(b, input_end);
  for (size_t count = 1; count <= 3 * b->lanes; count++) {
    for (size_t round = 0; round < 60; round++) {
      test_lanes(b, count);
      test_slices(b, count);
    }
  }
}
