// Whole operations, for every revision: what vectors cannot reach, or reach in only one lane.
#include "core/encoding.h"
#include "support.h"

static const uint8_t TEXT[] = "message";
static const mldsa_span MESSAGE = {TEXT, sizeof TEXT};

// Lists give the same results as single calls on the portable back end, whatever their length.
static void test_lists(const key_pair *keys, const key_pair *portable, size_t count) {
  enum { COUNT_MAX = 3 * MLDSA_LANES_MAX, BYTES = 1000 };
  const mldsa_params *p = keys->p;
  const size_t size = mldsa_signature_bytes(p);
  uint8_t bytes[BYTES], expected[MLDSA_SIGNATURE_MAX], *signatures = allocate(count * size);
  mldsa_sign_request signing[COUNT_MAX] = {{.rnd = NULL}};
  mldsa_verify_request verifying[COUNT_MAX] = {{.key = NULL}};
  random_bytes(bytes, BYTES);
  for (size_t i = 0; i < count; i++) {
    const mldsa_message forms[] = {{MLDSA_FORM_PURE,
                                    {bytes, (size_t)random_between(0, 255)},
                                    {bytes + i, (size_t)random_between(0, 900)}},
                                   {MLDSA_FORM_SHA3_384, {bytes, 255}, {bytes + i, 48}},
                                   {MLDSA_FORM_INTERNAL, {NULL, 0}, {bytes + i, 72}},
                                   {MLDSA_FORM_MU, {NULL, 0}, {bytes + i, p->mu_bytes}}};
    signing[i] = (mldsa_sign_request){p, keys->signing_key, forms[random_between(0, 3)], bytes + i,
                                      signatures + i * size};
    verifying[i] = (mldsa_verify_request){
        p, keys->verifying_key, signing[i].message, {signing[i].signature, size}, MLDSA_OK};
  }
  CHECK(mldsa_sign(keys->b, signing, count, allocate(mldsa_sign_work_size(keys->b, count))) ==
        MLDSA_OK);

  mldsa_status statuses[COUNT_MAX];
  for (size_t i = 0; i < count; i++) {
    uint8_t *signature = signing[i].signature;
    signing[i].signature = expected;
    signing[i].key = portable->signing_key;
    CHECK(mldsa_sign(portable->b, &signing[i], 1, portable->sign_work) == MLDSA_OK);
    CHECK(memcmp(signature, expected, size) == 0);

    const mldsa_status faults[] = {MLDSA_OK,
                                   MLDSA_OK,
                                   MLDSA_INVALID_SIGNATURE,
                                   MLDSA_INFINITY_NORM_VIOLATION,
                                   MLDSA_INVALID_HINTS_ENCODING,
                                   MLDSA_INCORRECT_SIGNATURE_LENGTH};
    statuses[i] = faults[random_between(0, 5)];
    if (statuses[i] == MLDSA_INVALID_SIGNATURE) signature[p->c_tilde_bytes - 1] ^= 1;
    if (statuses[i] == MLDSA_INFINITY_NORM_VIOLATION) memset(signature + p->c_tilde_bytes, 0, 3);
    if (statuses[i] == MLDSA_INVALID_HINTS_ENCODING) signature[size - 1] = 255;
    if (statuses[i] == MLDSA_INCORRECT_SIGNATURE_LENGTH) verifying[i].signature.length--;
  }
  mldsa_verify(keys->b, verifying, count, allocate(mldsa_verify_work_size(keys->b, count)));
  for (size_t i = 0; i < count; i++) CHECK(verifying[i].status == statuses[i]);

  // So does a key that is expanded on the way, in scratch space that holds something else.
  mldsa_verifying_key *scratch = allocate(mldsa_verifying_key_size(p));
  for (size_t i = 0; i < count; i++) {
    memset(scratch, (int)i, mldsa_verifying_key_size(p));
    mldsa_verify_once(keys->b, &verifying[i], keys->pk, scratch, keys->verify_work);
    CHECK(verifying[i].status == statuses[i]);
  }
}

// One list may mix keys and parameter sets.
static void test_mixed_list(const mldsa_backend *b) {
  enum { COUNT = 3 * MLDSA_SET_COUNT };
  static const uint8_t zeros[MLDSA_SEED_BYTES];
  key_pair keys[COUNT];
  mldsa_sign_request requests[COUNT];
  for (size_t i = 0; i < COUNT; i++) {
    const mldsa_params *p = &mldsa_sets[random_between(0, MLDSA_SET_COUNT - 1)];
    const uint8_t seed[MLDSA_SEED_BYTES] = {(uint8_t)i};
    keys[i] = allocate_key_pair(p, b);
    generate_key_pair(&keys[i], seed);
    requests[i] = (mldsa_sign_request){
        p, keys[i].signing_key, {.body = MESSAGE}, zeros, allocate(mldsa_signature_bytes(p))};
  }
  CHECK(mldsa_sign(b, requests, COUNT, allocate(mldsa_sign_work_size(b, COUNT))) == MLDSA_OK);
  for (size_t i = 0; i < COUNT; i++) {
    uint8_t alone[MLDSA_SIGNATURE_MAX];
    sign_message(&keys[i], MESSAGE, alone);
    CHECK(memcmp(requests[i].signature, alone, mldsa_signature_bytes(keys[i].p)) == 0);
  }
}

static void set_coefficient(uint8_t *encoding, mldsa_field field, size_t i, int32_t value) {
  mldsa_poly a;
  mldsa_read(&mldsa_backend_portable, &a, encoding, field);
  a.c[i] = value;
  mldsa_write(&mldsa_backend_portable, encoding, field, &a);
}

static void test_z_bound_in_every_lane(const key_pair *keys) {
  const mldsa_params *p = keys->p;
  const int32_t bound = p->gamma1 - (int32_t)p->tau * p->eta;
  uint8_t valid[MLDSA_SIGNATURE_MAX], *changed = allocate(mldsa_signature_bytes(p));
  sign_message(keys, MESSAGE, valid);
  for (size_t i = 0; i < p->l * MLDSA_N; i++) {
    const mldsa_field z = mldsa_signature_z(p, i / MLDSA_N);
    memcpy(changed, valid, mldsa_signature_bytes(p));
    for (int32_t sign = -1; sign <= 1; sign += 2) {
      set_coefficient(changed, z, i % MLDSA_N, sign * bound);
      CHECK(verify_message(keys, MESSAGE, changed) == MLDSA_INFINITY_NORM_VIOLATION);
      if (i % 17 != 0) continue;
      set_coefficient(changed, z, i % MLDSA_N, sign * (bound - 1));
      CHECK(verify_message(keys, MESSAGE, changed) == MLDSA_INVALID_SIGNATURE);
    }
  }
}

static void test_key_check(const key_pair *keys) {
  const mldsa_params *p = keys->p;
  const size_t size = mldsa_private_key_bytes(p);
  uint8_t *sk = allocate(size), *pk = allocate(mldsa_public_key_bytes(p));
  memcpy(sk, keys->sk, size);
  CHECK(mldsa_check_private_key(p, keys->b, pk, sk, keys->key_work) == MLDSA_OK);
  CHECK(memcmp(pk, keys->pk, mldsa_public_key_bytes(p)) == 0);

  // Only K is free. The edges of each field, then a sample of the rest.
  const size_t s = mldsa_sk_s(p, 0).offset, t0 = mldsa_sk_t0(p, 0).offset;
  const size_t edges[] = {0, MLDSA_SK_K - 1, MLDSA_SK_K, MLDSA_SK_TR - 1, MLDSA_SK_TR, s - 1,
                          s, t0 - 1,         t0,         size - 1};
  for (size_t n = 0; n < 20; n++) {
    const size_t at = n < 10 ? edges[n] : (size_t)random_between(0, (int32_t)size - 1);
    const bool is_k = at >= MLDSA_SK_K && at < MLDSA_SK_TR;
    sk[at] ^= 1 << n % 8;
    CHECK(mldsa_check_private_key(p, keys->b, pk, sk, keys->key_work) ==
          (is_k ? MLDSA_OK : MLDSA_INVALID_PRIVATE_KEY));
    sk[at] ^= 1 << n % 8;
  }
}

// The key with s1 = 0 and s2 = 0 has t = 0, so its signatures have no hints. With one coefficient
// of s2 set, t1 stays 0 and t0 is s2: the key is consistent, and only the range check can refuse
// it.
static void test_tiny_keys(const key_pair *keys) {
  const mldsa_params *p = keys->p;
  const mldsa_poly zero = {{0}};
  memset(keys->pk + MLDSA_SEED_BYTES, 0, mldsa_public_key_bytes(p) - MLDSA_SEED_BYTES);
  mldsa_hash_public_key(p, keys->b, keys->sk + MLDSA_SK_TR, keys->pk);
  for (size_t i = 0; i < p->l + p->k; i++) mldsa_write(keys->b, keys->sk, mldsa_sk_s(p, i), &zero);
  for (size_t i = 0; i < p->k; i++) mldsa_write(keys->b, keys->sk, mldsa_sk_t0(p, i), &zero);
  CHECK(mldsa_check_private_key(p, keys->b, keys->pk, keys->sk, keys->key_work) == MLDSA_OK);

  uint8_t *signature = allocate(mldsa_signature_bytes(p));
  mldsa_expand_private_key(p, keys->b, keys->signing_key, keys->sk, keys->key_work);
  mldsa_expand_public_key(p, keys->b, keys->verifying_key, keys->pk);
  sign_message(keys, MESSAGE, signature);
  CHECK(signature[mldsa_signature_bytes(p) - 1] == 0);
  CHECK(verify_message(keys, MESSAGE, signature) == MLDSA_OK);

  // A negative coefficient makes t = q + value, so t1 = 1023 and t0 = value + 1 there.
  for (int32_t value = -p->eta; value >= -p->eta - 1; value--) {
    set_coefficient(keys->sk, mldsa_sk_s(p, p->l + p->k - 1), MLDSA_N - 1, value);
    set_coefficient(keys->sk, mldsa_sk_t0(p, p->k - 1), MLDSA_N - 1, value + 1);
    set_coefficient(keys->pk, mldsa_pk_t1(p->k - 1), MLDSA_N - 1, 1023);
    mldsa_hash_public_key(p, keys->b, keys->sk + MLDSA_SK_TR, keys->pk);
    CHECK(mldsa_check_private_key(p, keys->b, keys->pk, keys->sk, keys->key_work) ==
          (value == -p->eta ? MLDSA_OK : MLDSA_INVALID_PRIVATE_KEY));
  }
}

// A is taken from the work space only if it is this very key's.
static void test_reuse_of_a(const key_pair *keys, const uint8_t *seed) {
  const mldsa_params *p = keys->p, *other_size = &mldsa_sets[p->k == 8 ? MLDSA_44 : MLDSA_87];
  const size_t size = mldsa_signing_key_size(p);
  mldsa_signing_key *key = allocate(size);
  uint8_t *completed = allocate(mldsa_private_key_bytes(p));
  uint8_t sk[MLDSA_PRIVATE_KEY_MAX] = {0}, pk[MLDSA_PUBLIC_KEY_MAX];
  memcpy(sk, keys->sk, mldsa_private_key_bytes(p));
  for (size_t round = 0; round < 3; round++) {
    sk[MLDSA_SEED_BYTES - 1] ^= round == 2;
    mldsa_check_private_key(round == 1 ? other_size : p, keys->b, pk, sk, keys->key_work);
    mldsa_expand_private_key(p, keys->b, key, keys->sk, keys->key_work);
    CHECK(memcmp(key, keys->signing_key, size) == 0);
    mldsa_complete_private_key(p, keys->b, completed, seed, keys->key_work);
    CHECK(memcmp(completed, keys->sk, mldsa_private_key_bytes(p)) == 0);
  }
  mldsa_generate(p, keys->b, pk, NULL, seed, keys->key_work);
  CHECK(memcmp(pk, keys->pk, mldsa_public_key_bytes(p)) == 0);
}

static size_t rejections_left;

static uint32_t rejecting_norm(const mldsa_poly *a, int32_t bound) {
  if (rejections_left == 0) return mldsa_backend_portable.norm_reaches(a, bound);
  rejections_left--;
  return 1;
}

// Signing outlasts any bad luck. At the end of kappa, nothing is written.
static void test_many_attempts(const key_pair *keys) {
  mldsa_backend rigged = *keys->b;
  rigged.norm_reaches = rejecting_norm;
  key_pair stubborn = *keys;
  stubborn.b = &rigged;
  uint8_t signature[MLDSA_SIGNATURE_MAX], untouched[MLDSA_SIGNATURE_MAX] = {0};
  rejections_left = 1000;
  sign_message(&stubborn, MESSAGE, signature);
  CHECK(rejections_left == 0 && verify_message(keys, MESSAGE, signature) == MLDSA_OK);

  rejections_left = 20000;
  memset(signature, 0, sizeof signature);
  const mldsa_sign_request request = {
      keys->p, keys->signing_key, {.body = MESSAGE}, untouched, signature};
  CHECK(mldsa_sign(&rigged, &request, 1, keys->sign_work) == MLDSA_SIGNING_FAILED);
  CHECK(20000 - rejections_left == 65536 / keys->p->l);
  CHECK(memcmp(signature, untouched, sizeof signature) == 0);
}

void test_backend(const mldsa_backend *b) {
  test_mixed_list(b);
  // A caller may size the work space for a job, and then pass part of the job.
  for (size_t count = 1; count <= MLDSA_LANES_MAX; count++) {
    CHECK(mldsa_sign_work_size(b, count) <= mldsa_sign_work_size(b, count + 1));
    CHECK(mldsa_verify_work_size(b, count) <= mldsa_verify_work_size(b, count + 1));
  }
  for (size_t set = 0; set < MLDSA_SET_COUNT; set++) {
    const key_pair keys = allocate_key_pair(&mldsa_sets[set], b);
    const key_pair portable = allocate_key_pair(&mldsa_sets[set], &mldsa_backend_portable);
    uint8_t seed[MLDSA_SEED_BYTES];
    random_bytes(seed, sizeof seed);
    generate_key_pair(&keys, seed);
    generate_key_pair(&portable, seed);
    CHECK(memcmp(keys.sk, portable.sk, mldsa_private_key_bytes(keys.p)) == 0);

    test_reuse_of_a(&keys, seed);
    test_key_check(&keys);
    test_lists(&keys, &portable, b->lanes + 1);
    if (set <= MLDSA_87) {
      for (size_t count = 1; count <= 2 * b->lanes + 2; count++)
        test_lists(&keys, &portable, count);
      test_z_bound_in_every_lane(&keys);
    }
    if (set == MLDSA_44) test_many_attempts(&keys);
    test_tiny_keys(&keys);
  }
}
