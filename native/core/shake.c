#include "shake.h"

enum { RATE = MLDSA_SHAKE256_RATE, SHAKE_SUFFIX = 0x1f, LAST_PAD_BIT = 0x80 };

// These work on one state whose words lie `width` apart.

MLDSA_INLINE void xor_byte(uint64_t *state, size_t width, size_t position, uint64_t byte) {
  state[position / 8 * width] ^= byte << 8 * (position % 8);
}

// XORs in as much of `input` as fits in the block from `position`, and returns the new position.
MLDSA_INLINE size_t xor_input(uint64_t *state, size_t width, size_t position, size_t rate,
                              mldsa_span *input) {
  const size_t length = mldsa_min(input->length, rate - position), end = position + length;
  if (length == 0) return position;
  const uint8_t *data = input->data;
  for (; position < end && position % 8 != 0; position++) xor_byte(state, width, position, *data++);
  for (; position + 8 <= end; position += 8, data += 8) {
    state[position / 8 * width] ^= mldsa_load64(data);
  }
  for (; position < end; position++) xor_byte(state, width, position, *data++);
  *input = (mldsa_span){data, input->length - length};
  return end;
}

MLDSA_INLINE void pad(uint64_t *state, size_t width, size_t position, size_t rate) {
  xor_byte(state, width, position, SHAKE_SUFFIX);
  xor_byte(state, width, rate - 1, LAST_PAD_BIT);
}

MLDSA_INLINE void read_output(uint8_t *out, size_t length, const uint64_t *state, size_t width) {
  size_t i = 0;
  for (; i + 8 <= length; i += 8) mldsa_store64(out + i, state[i / 8 * width]);
  for (; i < length; i++) out[i] = (uint8_t)(state[i / 8 * width] >> 8 * (i % 8));
}

void mldsa_shake_begin(mldsa_shake *shake) { mldsa_fill(shake, 0, sizeof *shake); }

void mldsa_shake_absorb(const mldsa_backend *b, mldsa_shake *shake, mldsa_span input) {
  size_t position = xor_input(shake->state, 1, shake->position, RATE, &input);
  while (position == RATE) {
    b->keccak(shake->state);
    position = xor_input(shake->state, 1, 0, RATE, &input);
  }
  shake->position = position;
}

void mldsa_shake_finish(const mldsa_backend *b, mldsa_shake *shake, uint8_t *out, size_t length) {
  pad(shake->state, 1, shake->position, RATE);
  b->keccak(shake->state);
  read_output(out, length, shake->state, 1);
}

static void hash_alone(const mldsa_backend *b, mldsa_shake *shake, const mldsa_hash_job *job) {
  mldsa_shake_absorb(b, shake, job->head);
  mldsa_shake_absorb(b, shake, job->body);
  mldsa_shake_finish(b, shake, job->out, job->out_length);
}

static void hash_in_lanes(const mldsa_backend *b, const mldsa_hash_job *jobs, size_t count) {
  const size_t width = b->lanes;
  MLDSA_ALIGNED uint64_t states[MLDSA_KECCAK_WORDS * MLDSA_LANES_MAX];
  mldsa_hash_job rest[MLDSA_LANES_MAX];
  mldsa_fill(states, 0, MLDSA_KECCAK_WORDS * width * sizeof *states);
  mldsa_copy(rest, jobs, count * sizeof *jobs);

  uint32_t running = (1U << count) - 1;  // a bit for each lane
  while ((running & (running - 1)) != 0) {
    uint32_t ending = 0;
    for (uint32_t lanes = running; lanes != 0; lanes &= lanes - 1) {
      const size_t lane = mldsa_lowest_bit_vartime(lanes);
      size_t position = xor_input(states + lane, width, 0, RATE, &rest[lane].head);
      position = xor_input(states + lane, width, position, RATE, &rest[lane].body);
      if (position == RATE) continue;
      pad(states + lane, width, position, RATE);
      ending |= 1U << lane;
    }
    b->keccak_lanes(states);
    for (uint32_t lanes = ending; lanes != 0; lanes &= lanes - 1) {
      const size_t lane = mldsa_lowest_bit_vartime(lanes);
      read_output(rest[lane].out, rest[lane].out_length, states + lane, width);
    }
    running &= ~ending;
  }
  if (running == 0) return;

  // The longest input goes on faster alone.
  const size_t lane = mldsa_lowest_bit_vartime(running);
  mldsa_shake shake = {.position = 0};
  for (size_t w = 0; w < MLDSA_KECCAK_WORDS; w++) shake.state[w] = states[w * width + lane];
  hash_alone(b, &shake, &rest[lane]);
}

void mldsa_hash(const mldsa_backend *b, const mldsa_hash_job *jobs, size_t count) {
  if (count == 1) {
    mldsa_shake shake;
    mldsa_shake_begin(&shake);
    hash_alone(b, &shake, jobs);
  } else if (count > 1) {
    hash_in_lanes(b, jobs, count);
  }
}

void mldsa_streams_begin(mldsa_streams *streams, const mldsa_backend *b, size_t rate,
                         size_t count) {
  streams->backend = b;
  streams->rate = rate;
  streams->width = count == 1 ? 1 : b->lanes;
  mldsa_fill(streams->states, 0, MLDSA_KECCAK_WORDS * streams->width * sizeof(uint64_t));
}

void mldsa_streams_seed(mldsa_streams *streams, size_t lane, mldsa_span seed) {
  uint64_t *state = streams->states + lane;
  pad(state, streams->width, xor_input(state, streams->width, 0, streams->rate, &seed),
      streams->rate);
}

void mldsa_streams_seed_with_nonce(mldsa_streams *streams, size_t lane, mldsa_span seed,
                                   size_t nonce) {
  uint64_t *state = streams->states + lane;
  const size_t width = streams->width, words = seed.length / 8;
  for (size_t w = 0; w < words; w++) state[w * width] = mldsa_load64(seed.data + 8 * w);
  state[words * width] = (uint16_t)nonce;
  pad(state, width, seed.length + 2, streams->rate);
}

void mldsa_streams_squeeze(mldsa_streams *streams, uint8_t *out, size_t stride) {
  const mldsa_backend *b = streams->backend;
  if (streams->width == 1) {
    b->keccak(streams->states);
    read_output(out, streams->rate, streams->states, 1);
  } else {
    b->keccak_lanes(streams->states);
    b->read_lanes(out, stride, streams->states, streams->rate);
  }
}
