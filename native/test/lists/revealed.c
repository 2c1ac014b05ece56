#ifndef MLDSA_TAINT
#define MLDSA_TAINT
#endif

#include "revealed.h"

#include <string.h>

#include "backends/secret.h"
#include "core/encoding.h"

typedef struct {
  const pool_entry *entry;
  size_t number;
} attempt;

enum { OPEN_MAX = 64 };

static struct expectation {
  const pool_key *key;
  const pool_list *list;
  size_t hashed[LIST_MAX];  // how many of each message's attempts have shown their hash
  attempt open[OPEN_MAX];   // a circle of those that await their verdicts, in order
  size_t opened, judged;
  size_t passed;  // checks, by the attempt that is being judged
  const pool_entry *accepted;
} now;

void expect_key(const pool_key *key) { now = (struct expectation){.key = key}; }

void expect_signatures(const pool_list *list) { now = (struct expectation){.list = list}; }

static bool is_same(mldsa_span given, const void *expected, size_t length) {
  return given.length == length && memcmp(given.data, expected, length) == 0;
}

static bool is_word(mldsa_span given, uint32_t word) { return is_same(given, &word, sizeof word); }

static bool opens_attempt(mldsa_span given) {
  for (size_t i = 0; now.list != NULL && i < now.list->length; i++) {
    const pool_entry *entry = now.list->entries[i];
    const size_t number = now.hashed[i], length = entry->p->c_tilde_bytes;
    if (number > entry->passes.length) continue;
    if (!is_same(given, entry->hashes.data + number * length, length)) continue;
    now.hashed[i]++;
    // The attempt after the accepted one may be hashed, but never judged.
    if (number < entry->passes.length) now.open[now.opened++ % OPEN_MAX] = (attempt){entry, number};
    return true;
  }
  return false;
}

static void check_verdict(mldsa_span given) {
  require(now.judged < now.opened, "a verdict is declassified that no open attempt has");
  const attempt judged = now.open[now.judged % OPEN_MAX];
  const mldsa_params *p = judged.entry->p;
  const bool rejects = now.passed == judged.entry->passes.data[judged.number];
  require(is_word(given, rejects), "a declassified verdict is not the reference's");
  const bool accepts = !rejects && ++now.passed == 2 * p->k + p->l + 1;
  now.accepted = accepts ? judged.entry : NULL;
  if (rejects || accepts) now.judged++, now.passed = 0;
}

// All that comes before the hints, or the hints before they are packed.
static bool is_part_of(mldsa_span given, const pool_entry *entry) {
  const mldsa_params *p = entry->p;
  const uint8_t *packed = entry->signature.data + mldsa_signature_hints(p);
  mldsa_hint h[MLDSA_K_MAX] = {{{0}}};
  for (size_t i = 0, n = 0; i < p->k; i++) {
    for (; n < packed[p->omega + i]; n++) h[i].words[packed[n] / 32] |= 1U << packed[n] % 32;
  }
  return is_same(given, entry->signature.data, mldsa_signature_hints(p)) ||
         is_same(given, h, p->k * sizeof *h);
}

void mldsa_declassify(mldsa_leak reason, const void *memory, size_t length) {
  const mldsa_span given = {memory, length};
  switch (reason) {
    case MLDSA_LEAK_RHO:
      require(now.key != NULL && is_same(given, now.key->pk.data, MLDSA_SEED_BYTES),
              "the declassified rho is not the reference's");
      return;
    case MLDSA_LEAK_PUBLIC_KEY:
      require(now.key != NULL && is_same(given, now.key->pk.data, now.key->pk.length),
              "the declassified public key is not the reference's");
      return;
    case MLDSA_LEAK_KEY_VALIDITY:
      require(now.key != NULL && is_word(given, 0), "a valid key is not declassified as valid");
      return;
    case MLDSA_LEAK_REJECTED_NIBBLES:  // The constant-time check knows their values.
      require(now.key != NULL, "nibbles are declassified while no key is made");
      return;
    case MLDSA_LEAK_CHALLENGE:
      require(opens_attempt(given),
              "what is declassified is not the commitment hash of any next attempt");
      return;
    case MLDSA_LEAK_REJECTED_ATTEMPT:
      check_verdict(given);
      return;
    case MLDSA_LEAK_ACCEPTED_SIGNATURE:
      require(now.accepted != NULL && is_part_of(given, now.accepted),
              "a declassified part of a signature is not the reference's");
      return;
  }
  require(false, "a declassification has an unknown reason");
}
