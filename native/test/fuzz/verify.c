// Edits valid signatures, their messages, contexts and keys. Only an unchanged one may verify, and
// every back end must give the same status, in a list as alone.
#include "core/encoding.h"
#include "core/hints.h"
#include "fuzz.h"

enum { BODY_BYTES = 64, CONTEXT_BYTES = 5, PART_MAX = 5000, LIST_MAX = MLDSA_LANES_MAX + 1 };
enum { SIGNATURE, BODY, CONTEXT, PUBLIC_KEY, PARTS };

static const uint8_t ZEROS[BODY_BYTES];
static const mldsa_message ORIGINAL = {
    MLDSA_FORM_PURE, {ZEROS, CONTEXT_BYTES}, {ZEROS, BODY_BYTES}};

static const uint8_t *signature_of_set(size_t set) {
  static uint8_t signatures[MLDSA_SET_COUNT][MLDSA_SIGNATURE_MAX];
  static bool made[MLDSA_SET_COUNT];
  if (!made[set]) {
    const fixed_key *key = key_of_set(set);
    const mldsa_backend *b = &mldsa_backend_portable;
    const mldsa_sign_request request = {key->p, key->signing_key, ORIGINAL, ZEROS, signatures[set]};
    void *work = scratch(mldsa_sign_work_size(b, 1));
    CHECK(mldsa_sign(b, &request, 1, work) == MLDSA_OK);
    made[set] = true;
  }
  return signatures[set];
}

static bool same(mldsa_span a, mldsa_span b) {
  return a.length == b.length && memcmp(a.data, b.data, a.length) == 0;
}

// Hints that decode must encode to the same bytes, or a signature would have two forms.
static void check_hints(const mldsa_params *p, const uint8_t *signature, mldsa_status status) {
  const uint8_t *bytes = signature + mldsa_signature_hints(p);
  const bool valid = mldsa_hints_are_valid_vartime(p, bytes);
  CHECK(valid == (status != MLDSA_INVALID_HINTS_ENCODING));
  if (!valid) return;
  mldsa_hint h[MLDSA_K_MAX] = {{{0}}};
  for (size_t i = 0, n = 0; i < p->k; i++) {
    for (; n < bytes[p->omega + i]; n++) h[i].words[bytes[n] / 32] |= 1U << bytes[n] % 32;
  }
  uint8_t *again = scratch(p->omega + p->k);
  mldsa_pack_hints_vartime(p, again, h);
  CHECK(memcmp(again, bytes, p->omega + p->k) == 0);
}

// The request comes back with the status that the portable back end gives it alone.
static mldsa_verify_request take_request(void) {
  const size_t set = take_below(MLDSA_SET_COUNT);
  const fixed_key *key = key_of_set(set);
  const mldsa_params *p = key->p;
  const mldsa_span originals[PARTS] = {{signature_of_set(set), mldsa_signature_bytes(p)},
                                       ORIGINAL.body,
                                       ORIGINAL.context,
                                       {key->pk, mldsa_public_key_bytes(p)}};
  uint8_t bytes[PARTS][PART_MAX] = {{0}};
  size_t lengths[PARTS];
  for (size_t i = 0; i < PARTS; i++) {
    lengths[i] = originals[i].length;
    memcpy(bytes[i], originals[i].data, lengths[i]);
  }

  mldsa_form form = ORIGINAL.form;
  for (size_t edits = take_below(8); edits > 0; edits--) {
    const size_t choice = take_below(PARTS + 4);
    if (choice < PARTS) {
      edit(bytes[choice], lengths[choice]);
    } else if (choice == PARTS) {
      const size_t part = take_below(PUBLIC_KEY), length = take_below(PART_MAX);
      lengths[part] = length >> take_below(8);
    } else if (choice == PARTS + 1) {
      form = (mldsa_form)take_below(MLDSA_FORM_COUNT);
    } else {
      edit(bytes[SIGNATURE] + mldsa_signature_hints(p), p->omega + p->k);
    }
  }

  mldsa_span parts[PARTS];
  bool unchanged = form == ORIGINAL.form;
  for (size_t i = 0; i < PARTS; i++) {
    parts[i] = (mldsa_span){scratch_copy(bytes[i], lengths[i]), lengths[i]};
    unchanged &= same(parts[i], originals[i]);
  }
  mldsa_verify_request request = {.params = p,
                                  .key = key->verifying_key,
                                  .message = {form, parts[CONTEXT], parts[BODY]},
                                  .signature = parts[SIGNATURE]};
  const mldsa_backend *b = &mldsa_backend_portable;
  const bool key_changed = !same(parts[PUBLIC_KEY], originals[PUBLIC_KEY]);
  if (key_changed) {
    mldsa_verifying_key *edited = scratch(mldsa_verifying_key_size(p));
    mldsa_expand_public_key(p, backends[take_below(backend_count)], edited, parts[PUBLIC_KEY].data);
    request.key = edited;
  }
  mldsa_verify(b, &request, 1, scratch(mldsa_verify_work_size(b, 1)));
  if (key_changed) {
    mldsa_verify_request once = request;
    b = backends[take_below(backend_count)];
    mldsa_verify_once(b, &once, parts[PUBLIC_KEY].data, scratch(mldsa_verifying_key_size(p)),
                      scratch(mldsa_verify_work_size(b, 1)));
    CHECK(once.status == request.status);
  }
  // In the internal form, an edited body can spell out the original M'.
  CHECK((request.status == MLDSA_OK) == unchanged ||
        (form == MLDSA_FORM_INTERNAL && lengths[BODY] == 2 + CONTEXT_BYTES + BODY_BYTES));
  if (request.status == MLDSA_OK || request.status >= MLDSA_INVALID_HINTS_ENCODING) {
    check_hints(p, request.signature.data, request.status);
  }
  return request;
}

void fuzz(void) {
  mldsa_verify_request expected[LIST_MAX], actual[LIST_MAX];
  const size_t wanted = take(1) < 224 ? 1 : 1 + take_below(LIST_MAX);
  size_t count = 0;
  while (count < wanted) expected[count++] = take_request();

  for (size_t n = 0; n + 1 < backend_count; n++) {
    for (size_t i = 0; i < count; i++) {
      actual[i] = expected[i];
      actual[i].status = MLDSA_SIGNING_FAILED;
    }
    mldsa_verify(backends[n], actual, count, scratch(mldsa_verify_work_size(backends[n], count)));
    for (size_t i = 0; i < count; i++) CHECK(actual[i].status == expected[i].status);
  }
}
