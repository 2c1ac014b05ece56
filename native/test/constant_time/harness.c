// Runs everything that handles a secret, with the secrets marked. test/constant-time/taint.mts
// builds and runs it. In the environment, MLDSA_QUICK leaves out the older revisions,
// MLDSA_THOROUGH adds what is too slow for valgrind, and MLDSA_PLANT (`branch` or `index`) adds a
// leak that must be reported.
#include <stdlib.h>

#include "../support.h"
#include "core/encoding.h"
#include "core/expanded_key.h"
#include "core/shake.h"
#include "ledger.h"
#include "taint.h"

enum { LIST_MAX = 256, BODY_MAX = 1000 };

static const mldsa_backend *sound;
static bool is_signing;

static bool is_all_secret(const uint8_t *bytes, size_t length) {
  for (size_t i = 0; i < length; i++) {
    if (!holds_secret(bytes + i, 1)) return false;
  }
  return true;
}

// These kernels make words from a few secret bits. Marking the whole words spares the tool from
// following a carry or a sign into the rest.
static void wide_unpack(mldsa_poly *a, const uint8_t *bytes, mldsa_packing packing) {
  const bool secret = holds_secret(bytes, 32 * (size_t)packing.bits);
  CHECK(secret || !is_signing);  // signing unpacks only y
  sound->unpack(a, bytes, packing);
  if (secret) mark_secret(a, sizeof *a);
}

// Each nibble becomes 0 if algorithm 15 accepts it, and otherwise 15.
static void keep_only_verdicts(uint8_t *out, const uint8_t *block, size_t length, int32_t eta) {
  memcpy(out, block, length);
  mark_public(out, length);
  const int limit = eta == 2 ? 15 : 9;
  for (size_t i = 0; i < length; i++) {
    out[i] = ((out[i] & 15) < limit ? 0 : 0x0f) | (out[i] >> 4 < limit ? 0 : 0xf0);
  }
}

static size_t wide_sample_bounded(mldsa_poly *s, size_t filled, const uint8_t *block, size_t length,
                                  int32_t eta) {
  CHECK(holds_secret(block, length));
  uint8_t verdicts[MLDSA_SHAKE128_RATE];
  mldsa_poly unused;
  keep_only_verdicts(verdicts, block, length, eta);
  rehearse_nibbles();
  sound->sample_bounded(&unused, filled, verdicts, length, eta);
  allow_rehearsed_nibbles();
  filled = sound->sample_bounded(s, filled, block, length, eta);
  forbid_nibbles();
  mark_secret(s, sizeof *s);
  return filled;
}

// The planted leaks take the place of a kernel, so they see what signing really passes to it.
static volatile uint8_t table[256];

static void planted_branch(mldsa_poly *r0, const mldsa_poly *r, const mldsa_rounding *rounding) {
  sound->low_bits(r0, r, rounding);
  if (r0->c[0] < 0) table[0] = 1;
}

static void planted_index(mldsa_poly *r0, const mldsa_poly *r, const mldsa_rounding *rounding) {
  sound->low_bits(r0, r, rounding);
  table[0] = table[r0->c[0] & 255];
}

static void generate(const key_pair *keys) {
  const mldsa_params *p = keys->p;
  uint8_t seed[MLDSA_SEED_BYTES];
  random_bytes(seed, sizeof seed);
  mark_secret(seed, sizeof seed);
  allow_key(p, false);
  generate_key_pair(keys, seed);

  // sk is what an export copies out.
  CHECK(is_all_secret(keys->sk + MLDSA_SK_K, MLDSA_SEED_BYTES));
  for (size_t i = 0; i < p->l + p->k; i++) {
    CHECK(holds_secret(keys->sk + mldsa_sk_s(p, i).offset, 1));
  }
  for (size_t i = 0; i < p->k; i++) CHECK(holds_secret(keys->sk + mldsa_sk_t0(p, i).offset, 1));
  CHECK(!holds_secret(keys->pk, mldsa_public_key_bytes(p)));
}

// As the addon makes a new key: sk comes later, and so may the expansion, after another key's A.
static void generate_in_steps(const key_pair *keys) {
  const mldsa_params *p = keys->p;
  uint8_t seeds[2][MLDSA_SEED_BYTES], other_pk[MLDSA_PUBLIC_KEY_MAX];
  random_bytes(seeds[0], sizeof seeds);
  mark_secret(seeds, sizeof seeds);
  allow_key(p, false);
  mldsa_generate(p, keys->b, keys->pk, NULL, seeds[0], keys->key_work);
  mldsa_complete_private_key(p, keys->b, keys->sk, seeds[0], keys->key_work);
  allow_key(p, false);
  mldsa_generate(p, keys->b, other_pk, NULL, seeds[1], keys->key_work);
  mldsa_expand_private_key(p, keys->b, keys->signing_key, keys->sk, keys->key_work);
  mldsa_expand_public_key(p, keys->b, keys->verifying_key, keys->pk);
  CHECK(is_all_secret(seeds[0], sizeof seeds));
}

// Imports sk with some bits of one byte set or flipped. All of it is secret, rho and tr too.
static mldsa_status import(const key_pair *keys, size_t offset, uint8_t set, uint8_t flip) {
  const size_t length = mldsa_private_key_bytes(keys->p);
  uint8_t sk[MLDSA_PRIVATE_KEY_MAX], pk[MLDSA_PUBLIC_KEY_MAX];
  memcpy(sk, keys->sk, length);
  sk[offset] = (sk[offset] | set) ^ flip;
  mark_secret(sk, length);
  allow_key(keys->p, true);
  const mldsa_status status = mldsa_check_private_key(keys->p, keys->b, pk, sk, keys->key_work);
  if (status == MLDSA_OK)
    mldsa_expand_private_key(keys->p, keys->b, keys->signing_key, sk, keys->key_work);
  return status;
}

static void import_valid_and_invalid(const key_pair *keys) {
  CHECK(import(keys, 0, 0, 0) == MLDSA_OK);
  CHECK(import(keys, mldsa_sk_s(keys->p, 0).offset, 0xff, 0) == MLDSA_INVALID_PRIVATE_KEY);
  CHECK(import(keys, mldsa_sk_t0(keys->p, 0).offset, 0, 1) == MLDSA_INVALID_PRIVATE_KEY);
  CHECK(import(keys, MLDSA_SK_TR, 0, 1) == MLDSA_INVALID_PRIVATE_KEY);
}

// The sponge on more than a block, and to a length that is no whole number of words.
static void hash_secret(const key_pair *keys) {
  uint8_t digest[MLDSA_HASH_MAX];
  mldsa_hash(keys->b, digest, 7, (mldsa_span){keys->sk, 3}, (mldsa_span){keys->sk, 300});
  CHECK(is_all_secret(digest, 7));
  mldsa_hash_public_key(keys->p, keys->b, digest, keys->pk);
  CHECK(memcmp(digest, mldsa_verifying_key_tr(keys->verifying_key), keys->p->tr_bytes) == 0);
}

// One list at a time.
static mldsa_sign_request requests[LIST_MAX];
static mldsa_sign_work *work;

// Message i has keys[i % key_count]. Forms, lengths and contexts vary, and one rnd in five is the
// public one of deterministic signing.
static void make_list(const key_pair *keys, size_t key_count, size_t count) {
  static const mldsa_form forms[] = {MLDSA_FORM_PURE, MLDSA_FORM_MU, MLDSA_FORM_SHA2_512,
                                     MLDSA_FORM_INTERNAL, MLDSA_FORM_PURE};
  static uint8_t text[BODY_MAX + LIST_MAX], rnds[LIST_MAX][MLDSA_SEED_BYTES];
  static uint8_t signatures[LIST_MAX][MLDSA_SIGNATURE_MAX];
  random_bytes(text, sizeof text);
  for (size_t i = 0; i < count; i++) {
    const key_pair *pair = &keys[i % key_count];
    mldsa_message message = {forms[i % 5], {text, 0}, {text + i, 64}};
    if (message.form == MLDSA_FORM_MU) message.body.length = pair->p->mu_bytes;
    if (message.form == MLDSA_FORM_PURE) {
      message.context.length = (size_t)random_between(0, MLDSA_CONTEXT_MAX);
      message.body.length = (size_t)random_between(0, BODY_MAX);
    }
    memset(rnds[i], 0, sizeof rnds[i]);
    if (i % 5 != 3) random_bytes(rnds[i], sizeof rnds[i]), mark_secret(rnds[i], sizeof rnds[i]);
    requests[i] = (mldsa_sign_request){pair->p, pair->signing_key, message, rnds[i], signatures[i]};
  }
}

static mldsa_status sign_list(const mldsa_backend *b, size_t count) {
  allow_signatures(requests, count);
  is_signing = true;
  const mldsa_status status = mldsa_sign(b, requests, count, work);
  is_signing = false;
  CHECK(!holds_secret(work, mldsa_sign_work_size(b, count)));
  for (size_t i = 0; i < count; i++) {
    CHECK(is_all_secret(requests[i].key->key, MLDSA_SEED_BYTES));
    CHECK(!holds_secret(requests[i].signature, mldsa_signature_bytes(requests[i].params)));
  }
  return status;
}

static void sign(const mldsa_backend *b, const key_pair *keys, size_t key_count, size_t count) {
  make_list(keys, key_count, count);
  CHECK(sign_list(b, count) == MLDSA_OK);
  for (size_t i = 0; i < count; i++) {
    const key_pair *pair = &keys[i % key_count];
    const mldsa_span signature = {requests[i].signature, mldsa_signature_bytes(pair->p)};
    mldsa_verify_request request = {pair->p, pair->verifying_key, requests[i].message, signature,
                                    MLDSA_INVALID_SIGNATURE};
    mldsa_verify(pair->b, &request, 1, pair->verify_work);
    CHECK(request.status == MLDSA_OK);
  }
}

// Lists that end early, lists shorter and longer than the lanes, and lists that mix keys and sets.
static void sign_each_shape(const mldsa_backend *b, const key_pair *keys, size_t key_count) {
  make_list(keys, key_count, 3);
  requests[1].message.body.length--;
  CHECK(sign_list(b, 3) == MLDSA_INCORRECT_MU_LENGTH);
  sign(b, keys, 1, 0);
  sign(b, keys, 2, 2);
  sign(b, keys, 1, b->lanes + 1);
  sign(b, keys, key_count, mldsa_max(key_count, b->lanes + 1));
}

static uint32_t rejections_in_256;

static uint32_t rigged_norm(const mldsa_poly *a, int32_t bound) {
  (void)a, (void)bound;
  return random_word() >> 24 < rejections_in_256;
}

// The verdicts are rigged: most attempts pass, so that every length is quick, and then none does.
static void sign_every_length_and_fail(mldsa_backend rigged, const key_pair *keys,
                                       size_t key_count) {
  rigged.norm_reaches = rigged_norm;
  rejections_in_256 = 2;
  for (size_t count = 1; count <= LIST_MAX; count++) {
    make_list(keys, 1, count);
    CHECK(sign_list(&rigged, count) == MLDSA_OK);
    make_list(keys, key_count, count);
    CHECK(sign_list(&rigged, count) == MLDSA_OK);
  }
  rejections_in_256 = 256;
  make_list(keys, 1, 1);
  CHECK(sign_list(&rigged, 1) == MLDSA_SIGNING_FAILED);
}

static void run_control(mldsa_backend leaky, const char *plant) {
  leaky.low_bits = strcmp(plant, "branch") == 0 ? planted_branch : planted_index;
  const key_pair keys = allocate_key_pair(&mldsa_sets[MLDSA_44], &leaky);
  generate(&keys);
  sign(&leaky, &keys, 1, 1);
}

void test_backend(const mldsa_backend *b) {
  static bool is_first = true;
  sound = b;
  mldsa_backend watched = *b;
  watched.unpack = wide_unpack;
  watched.sample_bounded = wide_sample_bounded;
  work = allocate(mldsa_sign_work_size(with_lanes(b, MLDSA_LANES_MAX), LIST_MAX));

  const char *plant = getenv("MLDSA_PLANT");
  if (plant != NULL) {
    run_control(watched, plant);
    return;
  }
  const size_t sets = getenv("MLDSA_QUICK") != NULL ? MLDSA_87 + 1 : MLDSA_SET_COUNT;
  key_pair keys[MLDSA_SET_COUNT];
  for (size_t set = 0; set < sets; set++) {
    keys[set] = allocate_key_pair(&mldsa_sets[set], &watched);
    generate(&keys[set]);
    sign(&watched, &keys[set], 1, 1);
    import_valid_and_invalid(&keys[set]);
  }
  generate_in_steps(keys);
  sign_each_shape(&watched, keys, sets);

  // The rest is about code that no kernel changes, so one back end runs it for all.
  if (!is_first) return;
  is_first = false;
#ifdef MLDSA_TAINT_MSAN
  // What writes the coverage at exit is not instrumented, so its own bytes would be reported.
  CHECK(atexit(__msan_scoped_disable_interceptor_checks) == 0);
#endif
  hash_secret(keys);
  for (size_t lanes = 2; lanes <= MLDSA_LANES_MAX; lanes *= 4) {
    const mldsa_backend *other = with_lanes(&watched, lanes);
    for (size_t n = 0; n < lanes / 2; n++) sign(other, keys, 1, 1);
    sign(other, keys, 2, lanes + 1);
  }
  if (getenv("MLDSA_THOROUGH") != NULL) sign_every_length_and_fail(watched, keys, sets);
}
