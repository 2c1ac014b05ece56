#ifndef MLDSA_TAINT
#define MLDSA_TAINT
#endif

#include "ledger.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "backends/secret.h"
#include "core/encoding.h"
#include "taint.h"

// Of one message. Spare SHAKE lanes may start its next attempt early.
enum { ATTEMPTS_AT_ONCE = 2 };

// What may still be revealed.
static struct allowance {
  const mldsa_params *p;  // of a list, the largest; test/lists holds each message to its own
  size_t rhos, public_keys, validities;
  size_t hash_bytes;
  size_t new_attempts;   // a rejection makes room for another
  size_t open_attempts;  // those that have a challenge and no outcome yet
  size_t verdicts;       // given so far in the attempt that is being checked
  size_t signatures, signature_bytes;
} left;

void allow_key(const mldsa_params *p, bool imported) {
  left = (struct allowance){.p = p, .rhos = 2, .public_keys = 1, .validities = imported};
}

void allow_signatures(const mldsa_sign_request *requests, size_t count) {
  left = (struct allowance){.new_attempts = ATTEMPTS_AT_ONCE * count, .signatures = count};
  for (size_t i = 0; i < count; i++) {
    const mldsa_params *p = requests[i].params;
    if (i == 0 || mldsa_signature_bytes(p) > mldsa_signature_bytes(left.p)) left.p = p;
    left.hash_bytes = mldsa_max(left.hash_bytes, p->c_tilde_bytes);
  }
}

static struct {
  bool is_rehearsal;
  uint8_t revealed[2 * MLDSA_SHAKE128_RATE * sizeof(uint32_t)];
  size_t length, repeated;
} nibbles;

void rehearse_nibbles(void) { nibbles.is_rehearsal = true, nibbles.length = nibbles.repeated = 0; }

void allow_rehearsed_nibbles(void) { nibbles.is_rehearsal = false; }

void forbid_nibbles(void) { nibbles.repeated = nibbles.length; }

static bool note_nibbles(const void *memory, size_t length) {
  if (length > sizeof nibbles.revealed - nibbles.length) return false;
  memcpy(nibbles.revealed + nibbles.length, memory, length);
  nibbles.length += length;
  return true;
}

static bool repeats_rehearsal(const void *memory, size_t length) {
  if (length > nibbles.length - nibbles.repeated) return false;
  nibbles.repeated += length;
  return memcmp(memory, nibbles.revealed + nibbles.repeated - length, length) == 0;
}

static bool spend(size_t *allowance, size_t amount) {
  if (amount > *allowance) return false;
  *allowance -= amount;
  return true;
}

static bool is_verdict(const uint32_t *word, size_t length) {
  return length == sizeof *word && *word <= 1;
}

// An attempt has one verdict for each polynomial of r0, z and c * t0, and one for the hints. It
// ends at the first that rejects.
static bool spend_verdict(bool rejects) {
  if (left.open_attempts == 0 || ++left.verdicts > 2 * left.p->k + left.p->l + 1) return false;
  if (rejects) left.open_attempts--, left.new_attempts++, left.verdicts = 0;
  return true;
}

// Only an attempt whose verdicts all passed has a signature.
static bool spend_signature(size_t length) {
  if (left.verdicts > 0) {
    if (!spend(&left.signatures, 1)) return false;
    left.open_attempts--, left.verdicts = 0;
    left.signature_bytes = mldsa_signature_hints(left.p) + left.p->k * sizeof(mldsa_hint);
  }
  return spend(&left.signature_bytes, length);
}

static bool is_allowed(mldsa_leak reason, const void *memory, size_t length) {
  switch (reason) {
    case MLDSA_LEAK_RHO:
      return length == MLDSA_SEED_BYTES && spend(&left.rhos, 1);
    case MLDSA_LEAK_PUBLIC_KEY:
      return length == mldsa_public_key_bytes(left.p) && spend(&left.public_keys, 1);
    case MLDSA_LEAK_KEY_VALIDITY:
      return is_verdict(memory, length) && spend(&left.validities, 1);
    case MLDSA_LEAK_REJECTED_NIBBLES:
      return nibbles.is_rehearsal ? note_nibbles(memory, length)
                                  : repeats_rehearsal(memory, length);
    case MLDSA_LEAK_CHALLENGE:
      left.open_attempts++;
      return length <= left.hash_bytes && spend(&left.new_attempts, 1);
    case MLDSA_LEAK_REJECTED_ATTEMPT:
      return is_verdict(memory, length) && spend_verdict(*(const uint32_t *)memory);
    case MLDSA_LEAK_ACCEPTED_SIGNATURE:
      return spend_signature(length);
  }
  return false;
}

static void refuse(mldsa_leak reason, const char *problem) {
#define NAME(reason) [MLDSA_LEAK_##reason] = #reason
  static const char *const names[] = {
      NAME(RHO),       NAME(PUBLIC_KEY),       NAME(KEY_VALIDITY),      NAME(REJECTED_NIBBLES),
      NAME(CHALLENGE), NAME(REJECTED_ATTEMPT), NAME(ACCEPTED_SIGNATURE)};
  (void)fprintf(stderr, "the declassification %s %s\n", names[reason], problem);
  exit(1);
}

void mldsa_declassify(mldsa_leak reason, const void *memory, size_t length) {
  // What arrives must still be marked. If it is not, the tool lost track of a secret on the way,
  // and its silence would mean nothing. The one-word verdicts come from a borrow into the sign bit.
  const bool traceable =
      !nibbles.is_rehearsal && (TAINT_FOLLOWS_CARRIES || length > sizeof(uint64_t));
  if (traceable && !holds_secret(memory, length)) refuse(reason, "was given nothing secret");
  mark_public(memory, length);
  if (!is_allowed(reason, memory, length)) refuse(reason, "reveals more than is allowed");
}
