// Runs one kernel, or the whole scheme, on every back end and compares with the portable one.
// Inputs keep to the bounds in backend.h, and favour their ends.
#include "core/encoding.h"
#include "fuzz.h"

enum { Q = MLDSA_Q, DOT_MAX = MLDSA_L_MAX + 1 };

static const mldsa_backend *const portable = &mldsa_backend_portable;

// A short input still fills a polynomial: each value starts a run.
static void *take_polys(size_t count, int32_t low, int32_t high) {
  int32_t *c = scratch(count * sizeof(mldsa_poly));
  const uint32_t range = (uint32_t)(high - low) + 1;
  for (size_t i = 0; i < count * MLDSA_N;) {
    const uint32_t shape = take(1), distance = take(shape % 4) * (shape & 8 ? 11 : 1) % range;
    const int32_t value = shape & 4 ? high - (int32_t)distance : low + (int32_t)distance;
    const size_t end = mldsa_min(i + ((size_t)1 << shape / 32), count * MLDSA_N);
    while (i < end) c[i++] = value;
  }
  return c;
}

static uint8_t *take_block(size_t length) {
  uint8_t *bytes = scratch(length);
  take_bytes(bytes, length);
  return bytes;
}

static void *new_poly(void) { return memset(scratch(sizeof(mldsa_poly)), 0, sizeof(mldsa_poly)); }

static bool same_poly(const void *a, const void *b) {
  return memcmp(a, b, sizeof(mldsa_poly)) == 0;
}

static void check_congruent(const mldsa_ntt_poly *a, const mldsa_ntt_poly *expected,
                            int32_t bound) {
  for (size_t i = 0; i < MLDSA_N; i++) {
    CHECK((a->c[i] - expected->c[i]) % Q == 0 && abs(a->c[i]) < bound);
  }
}

// Both back ends write a polynomial from the same arguments.
#define COMPARE(kernel, ...)                              \
  do {                                                    \
    mldsa_poly *actual = new_poly(), *right = new_poly(); \
    b->kernel(actual, __VA_ARGS__);                       \
    portable->kernel(right, __VA_ARGS__);                 \
    CHECK(same_poly(actual, right));                      \
  } while (0)

static void keccak(const mldsa_backend *b, const mldsa_params *p) {
  const size_t lanes = b->lanes, rate = p->expand_s_rate, stride = rate + take_below(64);
  uint64_t *states = (uint64_t *)take_block(8 * MLDSA_KECCAK_WORDS * lanes);
  uint64_t expected[MLDSA_LANES_MAX][MLDSA_KECCAK_WORDS];
  for (size_t lane = 0; lane < lanes; lane++) {
    for (size_t w = 0; w < MLDSA_KECCAK_WORDS; w++) expected[lane][w] = states[w * lanes + lane];
    uint64_t *alone = (uint64_t *)scratch_copy((uint8_t *)expected[lane], sizeof *expected);
    b->keccak(alone);
    portable->keccak(expected[lane]);
    CHECK(memcmp(alone, expected[lane], sizeof *expected) == 0);
  }
  uint8_t *out = scratch((lanes - 1) * stride + rate);
  b->keccak_lanes(states);
  b->read_lanes(out, stride, states, rate);
  for (size_t lane = 0; lane < lanes; lane++) {
    for (size_t w = 0; w < MLDSA_KECCAK_WORDS; w++) {
      CHECK(states[w * lanes + lane] == expected[lane][w]);
      if (8 * w < rate) CHECK(mldsa_load64(out + lane * stride + 8 * w) == expected[lane][w]);
    }
  }
}

static void transforms(const mldsa_backend *b, const mldsa_params *p) {
  (void)p;
  const void *a = take_polys(1, 1 - Q, Q - 1);
  mldsa_ntt_poly *a_hat = new_poly(), *expected = new_poly();
  b->ntt(a_hat, a);
  portable->ntt(expected, a);
  check_congruent(a_hat, expected, MLDSA_NTT_BOUND);
  COMPARE(inverse_ntt, a);
}

static void dot(const mldsa_backend *b, const mldsa_params *p) {
  (void)p;
  const size_t count = 1 + take_below(DOT_MAX), large = take_below(count);
  mldsa_ntt_poly *x = take_polys(count, 1 - Q, Q - 1), *actual = new_poly(), *expected = new_poly();
  x[large] = *(mldsa_ntt_poly *)take_polys(1, 1 - MLDSA_NTT_BOUND, MLDSA_NTT_BOUND - 1);
  const mldsa_ntt_poly *y = take_polys(count, 1 - MLDSA_NTT_BOUND, MLDSA_NTT_BOUND - 1);
  b->dot(actual, x, y, count);
  portable->dot(expected, x, y, count);
  check_congruent(actual, expected, Q);
}

static void challenge_product(const mldsa_backend *b, const mldsa_params *p) {
  mldsa_challenge c = {.tau = p->tau};
  for (size_t i = 0; i < c.tau; i++) c.exponents[i] = (uint16_t)take_below(2 * MLDSA_N);
  const mldsa_poly *s = take_polys(1, -p->eta, p->eta);
  mldsa_rotations *rotations = scratch(sizeof *rotations);
  for (size_t i = 0; i < sizeof rotations->bytes; i++) {
    rotations->bytes[i] = (uint8_t)(p->eta + (i / MLDSA_N == 1 ? -1 : 1) * s->c[i % MLDSA_N]);
  }
  COMPARE(challenge_product, &c, rotations, p->eta);
}

static void sums(const mldsa_backend *b, const mldsa_params *p) {
  const int32_t beta = (int32_t)p->tau * p->eta, gamma2 = p->rounding.gamma2;
  const int32_t bounds[] = {p->eta + 1, gamma2 - beta, gamma2, p->gamma1 - beta};
  const int32_t bound = bounds[take_below(4)];
  mldsa_poly *near = take_polys(1, -bound, bound);
  for (size_t i = take_below(MLDSA_N); i < MLDSA_N; i++) near->c[i] += near->c[i] < 0 ? Q : 0;
  CHECK(b->norm_reaches(near, bound) == portable->norm_reaches(near, bound));

  const mldsa_poly *x = take_polys(1, 0, Q - 1), *y = take_polys(1, 1 - Q, Q - 1);
  CHECK(b->norm_reaches(y, bound) == portable->norm_reaches(y, bound));
  COMPARE(add, x, y);
  COMPARE(add_mod, x, y);
  COMPARE(subtract_mod, x, y);
}

static void rounding(const mldsa_backend *b, const mldsa_params *p) {
  const mldsa_rounding *by = &p->rounding;
  // Rounding changes at the multiples of gamma2.
  const int32_t shift = (int32_t)take_below(2 * (size_t)by->levels) * by->gamma2;
  mldsa_poly *r = take_polys(1, 0, Q - 1), *other = take_polys(1, 0, Q - 1);
  for (size_t i = 0; i < MLDSA_N; i++) r->c[i] = (r->c[i] + shift) % Q;
  COMPARE(high_bits, r, by);
  COMPARE(low_bits, r, by);

  mldsa_hint *hints[2] = {scratch(sizeof(mldsa_hint)), scratch(sizeof(mldsa_hint))};
  CHECK(b->make_hint(hints[0], r, other, by) == portable->make_hint(hints[1], r, other, by));
  CHECK(memcmp(hints[0], hints[1], sizeof(mldsa_hint)) == 0);
  mldsa_poly *high[2] = {new_poly(), new_poly()}, *low[2] = {new_poly(), new_poly()};
  b->power2round(high[0], low[0], r);
  portable->power2round(high[1], low[1], r);
  CHECK(same_poly(high[0], high[1]) && same_poly(low[0], low[1]));
}

static void samplers(const mldsa_backend *b, const mldsa_params *p) {
  const size_t start = take_below(MLDSA_N + 1), rate = p->expand_s_rate;
  const uint8_t *block = take_block(MLDSA_SHAKE128_RATE);
  void *actual = new_poly(), *expected = new_poly();
  size_t filled = b->sample_uniform_vartime(actual, start, block);
  CHECK(filled == portable->sample_uniform_vartime(expected, start, block));
  CHECK(memcmp(actual, expected, filled * sizeof(int32_t)) == 0);

  block += MLDSA_SHAKE128_RATE - rate;
  filled = b->sample_bounded(actual, start, block, rate, p->eta);
  CHECK(filled == portable->sample_bounded(expected, start, block, rate, p->eta));
  CHECK(memcmp(actual, expected, filled * sizeof(int32_t)) == 0);
}

static void packing(const mldsa_backend *b, const mldsa_params *p) {
  const mldsa_field fields[] = {mldsa_pk_t1(0), mldsa_sk_s(p, 0), mldsa_sk_t0(p, 0),
                                mldsa_signature_z(p, 0), mldsa_w1(p, 0)};
  const mldsa_packing how = fields[take_below(5)].packing;
  const size_t length = 32 * (size_t)how.bits;
  const uint8_t *bytes = take_block(length);
  COMPARE(unpack, bytes, how);
  mldsa_poly *a = new_poly();
  uint8_t *again = scratch(length);
  portable->unpack(a, bytes, how);
  b->pack(again, a, how);
  CHECK(memcmp(again, bytes, length) == 0);
}

// Gives pk, sk and the signatures, end to end.
static mldsa_span run_scheme(const mldsa_backend *b, const mldsa_params *p, const uint8_t *seed,
                             mldsa_sign_request *requests, size_t count) {
  const size_t pk_bytes = mldsa_public_key_bytes(p), keys = pk_bytes + mldsa_private_key_bytes(p);
  const size_t length = keys + count * mldsa_signature_bytes(p);
  uint8_t *out = scratch(length);
  mldsa_signing_key *key = scratch(mldsa_signing_key_size(p));
  mldsa_key_work *work = scratch(mldsa_key_work_size());
  mldsa_generate(p, b, out, out + pk_bytes, seed, work);
  mldsa_expand_private_key(p, b, key, out + pk_bytes, work);
  for (size_t i = 0; i < count; i++) {
    requests[i].params = p;
    requests[i].key = key;
    requests[i].signature = out + keys + i * mldsa_signature_bytes(p);
  }
  CHECK(mldsa_sign(b, requests, count, scratch(mldsa_sign_work_size(b, count))) == MLDSA_OK);
  return (mldsa_span){out, length};
}

static void scheme(const mldsa_backend *b, const mldsa_params *p) {
  mldsa_sign_request requests[MLDSA_LANES_MAX + 1];
  const size_t count = take(1) < 224 ? 1 : 1 + take_below(MLDSA_LANES_MAX + 1);
  for (size_t i = 0; i < count; i++) {
    const size_t context = take(1), body = take_below(600);
    requests[i].message =
        (mldsa_message){MLDSA_FORM_PURE, {take_block(context), context}, {take_block(body), body}};
    requests[i].rnd = take_block(MLDSA_SEED_BYTES);
  }
  const uint8_t *seed = take_block(MLDSA_SEED_BYTES);
  const mldsa_span actual = run_scheme(b, p, seed, requests, count);
  const mldsa_span expected = run_scheme(portable, p, seed, requests, count);
  CHECK(memcmp(actual.data, expected.data, actual.length) == 0);
}

void fuzz(void) {
  static void (*const KERNELS[])(const mldsa_backend *, const mldsa_params *) = {
      keccak, transforms, dot, challenge_product, sums, rounding, samplers, packing};
  const mldsa_backend *b = backends[take_below(backend_count > 1 ? backend_count - 1 : 1)];
  const mldsa_params *p = &mldsa_sets[take_below(MLDSA_SET_COUNT)];
  // The scheme takes hundreds of times as long as a kernel.
  const uint32_t choice = take(1);
  (choice == 255 ? scheme : KERNELS[choice % (sizeof KERNELS / sizeof *KERNELS)])(b, p);
}
