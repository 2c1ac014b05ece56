// Runs everything that handles a secret, with the secrets marked. test/constant-time/taint.mts
// builds and runs it. In the environment, MLDSA_QUICK leaves out the older revisions, and
// MLDSA_PLANT (`branch` or `index`) adds a leak that must be reported.
#include <stdlib.h>

#include "../support.h"
#include "core/encoding.h"
#include "ledger.h"
#include "taint.h"

static const mldsa_backend *sound;

// These kernels make words from a few secret bits. Marking the whole words spares the tool from
// following a carry or a sign into the rest.
static void wide_unpack(mldsa_poly *a, const uint8_t *bytes, mldsa_packing packing) {
  const bool secret = holds_secret(bytes, 32 * (size_t)packing.bits);
  sound->unpack(a, bytes, packing);
  if (secret) mark_secret(a, sizeof *a);
}

static size_t wide_sample_bounded(mldsa_poly *s, size_t filled, const uint8_t *block, size_t length,
                                  int32_t eta) {
  CHECK(holds_secret(block, length));
  allow_nibbles(length);
  filled = sound->sample_bounded(s, filled, block, length, eta);
  allow_nibbles(0);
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
  CHECK(holds_secret(keys->sk + MLDSA_SK_K, MLDSA_SEED_BYTES));
  for (size_t i = 0; i < p->l + p->k; i++) {
    CHECK(holds_secret(keys->sk + mldsa_sk_s(p, i).offset, 1));
  }
  for (size_t i = 0; i < p->k; i++) CHECK(holds_secret(keys->sk + mldsa_sk_t0(p, i).offset, 1));
  CHECK(!holds_secret(keys->pk, mldsa_public_key_bytes(p)));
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

static void sign(const key_pair *keys, size_t count) {
  static const mldsa_form forms[] = {MLDSA_FORM_PURE, MLDSA_FORM_MU, MLDSA_FORM_SHA2_512,
                                     MLDSA_FORM_INTERNAL};
  const mldsa_params *p = keys->p;
  mldsa_sign_request requests[MLDSA_LANES_MAX + 1];
  for (size_t i = 0; i < count; i++) {
    const mldsa_form form = forms[i % 4];
    const size_t length = form == MLDSA_FORM_MU ? p->mu_bytes : form == MLDSA_FORM_PURE ? 300 : 64;
    uint8_t *body = allocate(length), *rnd = allocate(MLDSA_SEED_BYTES);
    random_bytes(body, length);
    random_bytes(rnd, MLDSA_SEED_BYTES);
    mark_secret(rnd, MLDSA_SEED_BYTES);
    requests[i] = (mldsa_sign_request){p,
                                       keys->signing_key,
                                       {.form = form, .body = {body, length}},
                                       rnd,
                                       allocate(mldsa_signature_bytes(p))};
  }
  mldsa_sign_work *work = allocate(mldsa_sign_work_size(keys->b, count));
  allow_signatures(p, count);
  CHECK(mldsa_sign(keys->b, requests, count, work) == MLDSA_OK);

  for (size_t i = 0; i < count; i++) {
    mldsa_verify_request request = {.params = p,
                                    .key = keys->verifying_key,
                                    .message = requests[i].message,
                                    .signature = {requests[i].signature, mldsa_signature_bytes(p)}};
    CHECK(!holds_secret(request.signature.data, request.signature.length));
    mldsa_verify(keys->b, &request, 1, keys->verify_work);
    CHECK(request.status == MLDSA_OK);
  }
}

static void run_control(mldsa_backend leaky, const char *plant) {
  leaky.low_bits = strcmp(plant, "branch") == 0 ? planted_branch : planted_index;
  const key_pair keys = allocate_key_pair(&mldsa_sets[MLDSA_44], &leaky);
  generate(&keys);
  sign(&keys, 1);
}

void test_backend(const mldsa_backend *b) {
  sound = b;
  mldsa_backend watched = *b;
  watched.unpack = wide_unpack;
  watched.sample_bounded = wide_sample_bounded;

  const char *plant = getenv("MLDSA_PLANT");
  if (plant != NULL) {
    run_control(watched, plant);
    return;
  }
  const size_t sets = getenv("MLDSA_QUICK") != NULL ? MLDSA_87 + 1 : MLDSA_SET_COUNT;
  for (size_t set = 0; set < sets; set++) {
    const key_pair keys = allocate_key_pair(&mldsa_sets[set], &watched);
    generate(&keys);
    sign(&keys, 1);
    import_valid_and_invalid(&keys);
    sign(&keys, b->lanes + 1);
  }
}
