// The sampling kernels against their definitions, and the samplers on streams rigged to run long.
#include "core/sample.h"
#include "support.h"

enum { Q = MLDSA_Q, RATE = MLDSA_SHAKE128_RATE };

// Algorithms 30 and 31 on one block.
static size_t uniform_reference(int32_t *c, size_t filled, const uint8_t *block) {
  for (size_t i = 0; i < RATE && filled < MLDSA_N; i += 3) {
    const int32_t z = 65536 * (block[i + 2] % 128) + 256 * block[i + 1] + block[i];
    if (z < Q) c[filled++] = z;
  }
  return filled;
}

static size_t bounded_reference(int32_t *c, size_t filled, const uint8_t *block, size_t length,
                                int32_t eta) {
  for (size_t i = 0; i < 2 * length && filled < MLDSA_N; i++) {
    const int32_t nibble = i % 2 == 0 ? block[i / 2] % 16 : block[i / 2] / 16;
    if (eta == 2 && nibble < 15) c[filled++] = 2 - nibble % 5;
    if (eta == 4 && nibble < 9) c[filled++] = 4 - nibble;
  }
  return filled;
}

static void test_kernels(const mldsa_backend *b) {
  uint8_t *block = allocate(RATE);
  mldsa_ntt_poly *a = allocate(sizeof *a);
  mldsa_poly *s = allocate(sizeof *s), expected;
  for (size_t round = 0; round < 40 * (MLDSA_N + 1); round++) {
    // From no rejections to nothing else, with candidates on both sides of q.
    const size_t filled = round % (MLDSA_N + 1);
    const int32_t density = random_between(0, 8);
    random_bytes(block, RATE);
    for (size_t i = 0; i < RATE; i += 3) {
      if (random_between(1, 8) > density) continue;
      const int32_t z =
          round % 2 == 0 ? 0xffffff : Q + random_between(-1, 1) + (block[i] % 2 << 23);
      for (size_t n = 0; n < 3; n++) block[i + n] = (uint8_t)(z >> 8 * n);
    }

    fill_pattern(expected.c, 0, Q - 1, 19);
    memcpy(a, &expected, sizeof expected);
    size_t count = uniform_reference(expected.c, filled, block);
    CHECK(b->sample_uniform_vartime(a, filled, block) == count);
    CHECK(memcmp(a->c, expected.c, count * sizeof(int32_t)) == 0);

    const int32_t eta = 2 * random_between(1, 2);
    const size_t length = random_between(0, 1) == 0 ? MLDSA_SHAKE256_RATE : RATE;
    *s = expected;
    count = bounded_reference(expected.c, filled, block + RATE - length, length, eta);
    CHECK(b->sample_bounded(s, filled, block + RATE - length, length, eta) == count);
    CHECK(memcmp(s->c, expected.c, count * sizeof(int32_t)) == 0);
  }
}

// The rigged permutation turns a state into the next block of a stream that is 0xff, which every
// sampler rejects but at its last step, apart from three bytes in each block. The last two words of
// the state, which no rate reaches, keep the stream's name and its position.
enum { NAME = 23, POSITION = 24 };
static size_t rigged_lanes, longest_stream;

static void rigged_block(uint8_t block[RATE], uint64_t name, uint64_t position) {
  memset(block, 0xff, RATE);
  const uint64_t value = (name + position) * 0x9e3779b97f4a7c15ULL;
  for (size_t n = 0; n < 3; n++) block[3 * (position % 45) + n] = (uint8_t)(value >> (40 + 8 * n));
}

static void rig(uint64_t *state, size_t width) {
  // The nonce follows a seed of zeros, 32 or 64 bytes long.
  if (state[POSITION * width] == 0)
    state[NAME * width] = (state[4 * width] | state[8 * width]) & 0xffff;
  uint8_t block[RATE];
  rigged_block(block, state[NAME * width], state[POSITION * width]++);
  for (size_t w = 0; w < RATE / 8; w++) state[w * width] = mldsa_load64(block + 8 * w);
  if (state[POSITION * width] > longest_stream) longest_stream = state[POSITION * width];
}

static void rigged_keccak(uint64_t state[MLDSA_KECCAK_WORDS]) { rig(state, 1); }

static void rigged_keccak_lanes(uint64_t *states) {
  for (size_t lane = 0; lane < rigged_lanes; lane++) rig(states + lane, rigged_lanes);
}

static void test_long_streams(const mldsa_backend *rigged, const mldsa_params *p) {
  static const uint8_t seed[MLDSA_HASH_MAX];
  mldsa_ntt_poly *a = allocate(p->k * p->l * sizeof *a);
  mldsa_poly *s = allocate((p->k + p->l) * sizeof *s), expected;
  uint8_t block[RATE];

  // As in key generation, A takes the lanes that s leaves free.
  mldsa_lanes lanes;
  mldsa_matrix matrix;
  longest_stream = 0;
  mldsa_lanes_begin(&lanes, rigged);
  mldsa_begin_expand_a(&lanes, &matrix, p, a, p->l, seed);
  mldsa_expand_s(&lanes, p, s, seed);
  CHECK(longest_stream >= 40);
  for (size_t i = 0; i < p->k; i++) mldsa_wait_for_row(&lanes, &matrix, i);
  CHECK(longest_stream >= MLDSA_N);
  for (size_t i = 0; i < p->k * p->l; i++) {
    for (size_t position = 0, filled = 0; filled < MLDSA_N; position++) {
      rigged_block(block, (i / p->l) * 256 + i % p->l, position);
      filled = uniform_reference(expected.c, filled, block);
    }
    CHECK(memcmp(a[i].c, expected.c, sizeof expected.c) == 0);
  }

  for (size_t i = 0; i < p->k + p->l; i++) {
    for (size_t position = 0, filled = 0; filled < MLDSA_N; position++) {
      rigged_block(block, i, position);
      filled = bounded_reference(expected.c, filled, block, p->expand_s_rate, p->eta);
    }
    CHECK(memcmp(s[i].c, expected.c, sizeof expected.c) == 0);
  }
}

// Algorithm 29, on streams that the padding after the seed names.
static void test_long_challenges(const mldsa_backend *rigged, size_t count) {
  uint8_t seeds[MLDSA_LANES_MAX][MLDSA_HASH_MAX] = {{0}}, block[RATE];
  mldsa_challenge actual[MLDSA_LANES_MAX];
  const mldsa_params *const sets[] = {&mldsa_sets[MLDSA_87], &mldsa_sets[MLDSA_65]};
  mldsa_lanes lanes;
  size_t finished = 0;
  longest_stream = 0;
  mldsa_lanes_begin(&lanes, rigged);
  for (size_t lane = 0; lane < count; lane++) {
    seeds[lane][32] = (uint8_t)(32 * lane);
    mldsa_start_sample_in_ball_vartime(&lanes, sets[lane % 2], &actual[lane], seeds[lane],
                                       &finished);
  }
  mldsa_wait(&lanes, &finished, count);
  CHECK(longest_stream >= 20);

  for (size_t lane = 0; lane < count; lane++) {
    const size_t tau = sets[lane % 2]->tau, name = 32 * lane + (lane % 2 == 0 ? 0x1f : 0);
    int32_t c[MLDSA_N] = {0};
    rigged_block(block, name, 0);
    uint64_t signs = mldsa_load64(block);
    for (size_t i = MLDSA_N - tau, at = 8; i < MLDSA_N; at++) {
      rigged_block(block, name, at / MLDSA_SHAKE256_RATE);
      const size_t j = block[at % MLDSA_SHAKE256_RATE];
      if (j > i) continue;
      c[i++] = c[j];
      c[j] = signs & 1 ? -1 : 1;
      signs >>= 1;
    }
    CHECK(actual[lane].tau == tau);
    for (size_t term = 0; term < tau; term++) {
      const size_t exponent = actual[lane].exponents[term];
      CHECK(c[exponent % MLDSA_N] == (exponent < MLDSA_N ? 1 : -1));
      c[exponent % MLDSA_N] = 0;
    }
  }
}

void test_backend(const mldsa_backend *b) {
  test_kernels(b);

  mldsa_backend rigged = *b;
  rigged.keccak = rigged_keccak;
  rigged.keccak_lanes = rigged_keccak_lanes;
  rigged_lanes = b->lanes;
  for (size_t set = 0; set < MLDSA_SET_COUNT; set++) test_long_streams(&rigged, &mldsa_sets[set]);
  for (size_t count = 1; count <= b->lanes; count++) test_long_challenges(&rigged, count);
}
