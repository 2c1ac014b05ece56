// Keccak and the sponges: known answers, then every other path against the plain one.
#include "core/shake.h"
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

static void test_jobs(const mldsa_backend *b, const uint8_t *end, size_t count) {
  uint8_t expected[RATE], actual[MLDSA_LANES_MAX][RATE];
  mldsa_hash_job jobs[MLDSA_LANES_MAX] = {{.out = NULL}};
  for (size_t i = 0; i < count; i++) {
    const size_t length = length_near_a_block(), split = mldsa_min(length, length_near_a_block());
    jobs[i] = (mldsa_hash_job){{end - length, split},
                               {end - length + split, length - split},
                               actual[i],
                               (size_t)random_between(1, RATE)};
  }
  mldsa_hash(b, jobs, count);
  for (size_t i = 0; i < count; i++) {
    reference(expected, RATE, RATE,
              (mldsa_span){jobs[i].head.data, jobs[i].head.length + jobs[i].body.length});
    CHECK(memcmp(actual[i], expected, jobs[i].out_length) == 0);
  }
}

static void test_streams(const mldsa_backend *b, size_t rate, size_t count) {
  enum { BLOCKS = 3, SEED = 48 };
  uint8_t *actual = allocate(b->lanes * rate), seeds[MLDSA_LANES_MAX][SEED + 2];
  uint8_t expected[MLDSA_LANES_MAX][BLOCKS * MLDSA_SHAKE128_RATE];
  mldsa_streams streams;
  mldsa_streams_begin(&streams, b, rate, count);
  for (size_t lane = 0; lane < count; lane++) {
    const mldsa_span seed = {seeds[lane], SEED + 2};
    random_bytes(seeds[lane], seed.length);
    reference(expected[lane], BLOCKS * rate, rate, seed);
    if ((lane + count) % 2 == 0) {
      mldsa_streams_seed(&streams, lane, seed);
    } else {
      mldsa_streams_seed_with_nonce(&streams, lane, (mldsa_span){seed.data, SEED},
                                    seed.data[SEED] + 256U * seed.data[SEED + 1]);
    }
  }
  for (size_t block = 0; block < BLOCKS; block++) {
    mldsa_streams_squeeze(&streams, actual, rate);
    for (size_t lane = 0; lane < count; lane++) {
      CHECK(memcmp(actual + lane * rate, expected[lane] + block * rate, rate) == 0);
    }
  }
}

void test_backend(const mldsa_backend *b) {
  uint8_t *input = allocate(INPUT_MAX);
  random_bytes(input, INPUT_MAX);
  test_known_answers();
  test_every_split(b, input + INPUT_MAX);
  for (size_t count = 1; count <= b->lanes; count++) {
    for (size_t round = 0; round < 500; round++) test_jobs(b, input + INPUT_MAX, count);
    test_streams(b, MLDSA_SHAKE128_RATE, count);
    test_streams(b, MLDSA_SHAKE256_RATE, count);
  }
}
