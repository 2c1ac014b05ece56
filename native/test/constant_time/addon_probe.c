// Linked into a build of the addon that runs in Node under valgrind. The addon's own code is
// compiled with the names that it calls changed to those here: see test/constant-time/addon.mts.
#define _DEFAULT_SOURCE
#ifndef MLDSA_TAINT
#define MLDSA_TAINT
#endif

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "backends/secret.h"
#include "core/expanded_key.h"
#include "taint.h"

// The harness checks what is declassified. Here the self-test passes through too, with no secret.
void mldsa_declassify(mldsa_leak reason, const void *memory, size_t length) {
  (void)reason;
  mark_public(memory, length);
}

// All that the system's generator gives is secret.
long probed_syscall(long number, void *out, size_t length, int flags) {
  if (number != SYS_getrandom) abort();
  const long written = syscall(number, out, length, flags);
  mark_secret(out, length);
  return written;
}

// The controls. Each leaks a secret that the addon hands to the core, while MLDSA_PLANT names it.
static volatile uint8_t table[256];

static bool is_planted(const char *name) {
  const char *plant = getenv("MLDSA_PLANT");
  return plant != NULL && strcmp(plant, name) == 0;
}

// The last store keeps the function on the stack while it leaks.
#define PLANT(name, leak)                                                     \
  static MLDSA_NOINLINE void planted_##name(const volatile uint8_t *secret) { \
    if (is_planted(#name)) table[0] = (leak);                                 \
    table[1] = 0;                                                             \
  }

PLANT(store_by_given_seed, table[secret[0]] = 1)
PLANT(store_by_new_seed, table[secret[31]] = 1)
PLANT(memcmp_on_seed, memcmp((const void *)secret, "", mldsa_opaque(1)) == 0)
PLANT(load_by_imported_key, table[secret[MLDSA_SEED_BYTES]])
PLANT(load_by_given_rnd, table[secret[0]])
PLANT(load_by_new_rnd, table[secret[31]])

// These leak a secret as the addon wipes it, which shows that it is marked to the end of its life.
PLANT(load_by_spent_reserve, table[secret[0]])
PLANT(load_by_aborted_rnd, table[secret[0]])
PLANT(load_by_destroyed_key, table[secret[0]])
PLANT(load_as_worker_ends, table[secret[0]])

// The first run of marked bytes that is as long as a secret. Padding is marked too, but is shorter.
static const uint8_t *find_secret(const uint8_t *memory, size_t length) {
  for (size_t i = 0, run = 0; i < length; i++) {
    run = holds_secret(memory + i, 1) ? run + 1 : 0;
    if (run == MLDSA_SEED_BYTES) return memory + i + 1 - run;
  }
  return NULL;
}

void probed_mldsa_wipe(void *memory, size_t length) {
  const uint8_t *secret = getenv("MLDSA_PLANT") == NULL ? NULL : find_secret(memory, length);
  if (secret != NULL) {
    planted_load_by_spent_reserve(secret);
    planted_load_by_aborted_rnd(secret);
    planted_load_by_destroyed_key(secret);
    planted_load_as_worker_ends(secret);
  }
  mldsa_wipe(memory, length);
}

void probed_mldsa_generate(const mldsa_params *p, const mldsa_backend *b, uint8_t *pk, uint8_t *sk,
                           const uint8_t *seed, mldsa_key_work *work) {
  planted_store_by_given_seed(seed);
  planted_store_by_new_seed(seed);
  planted_memcmp_on_seed(seed);
  mldsa_generate(p, b, pk, sk, seed, work);
}

mldsa_status probed_mldsa_check_private_key(const mldsa_params *p, const mldsa_backend *b,
                                            uint8_t *pk, const uint8_t *sk, mldsa_key_work *work) {
  planted_load_by_imported_key(sk);
  return mldsa_check_private_key(p, b, pk, sk, work);
}

mldsa_status probed_mldsa_sign(const mldsa_backend *b, const mldsa_sign_request *requests,
                               size_t count, mldsa_sign_work *work) {
  // A secret that arrived unmarked was lost on the way, and no report would mean nothing.
  static const uint8_t zeros[MLDSA_SEED_BYTES];
  for (size_t i = 0; i < count; i++) {
    const uint8_t *rnd = requests[i].rnd;
    if (find_secret(requests[i].key->key, MLDSA_SEED_BYTES) == NULL ||
        (find_secret(rnd, MLDSA_SEED_BYTES) == NULL && memcmp(rnd, zeros, sizeof zeros) != 0)) {
      (void)fputs("K or rnd reached the core unmarked\n", stderr);
      abort();
    }
  }
  planted_load_by_given_rnd(requests[0].rnd);
  planted_load_by_new_rnd(requests[count - 1].rnd);
  return mldsa_sign(b, requests, count, work);
}
