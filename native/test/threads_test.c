// Threads share one expanded key of each kind, and get what a single thread gets. With MLDSA_PLANT
// in the environment they share a work space too, which ThreadSanitizer must report.
#define _DEFAULT_SOURCE
#include <pthread.h>
#include <stdlib.h>

#include "support.h"

enum { THREADS = 4, MESSAGES = 16 };

static uint8_t expected[MESSAGES][MLDSA_SIGNATURE_MAX];

static void *sign_and_verify(void *argument) {
  const key_pair *keys = argument;
  for (size_t i = 0; i < MESSAGES; i++) {
    const mldsa_span message = {keys->pk, i};
    uint8_t signature[MLDSA_SIGNATURE_MAX];
    sign_message(keys, message, signature);
    CHECK(memcmp(signature, expected[i], mldsa_signature_bytes(keys->p)) == 0);
    CHECK(verify_message(keys, message, signature) == MLDSA_OK);
  }
  return NULL;
}

void test_backend(const mldsa_backend *b) {
  for (size_t set = MLDSA_44; set <= MLDSA_87; set++) {
    const key_pair shared = allocate_key_pair(&mldsa_sets[set], b);
    uint8_t seed[MLDSA_SEED_BYTES];
    random_bytes(seed, sizeof seed);
    generate_key_pair(&shared, seed);
    for (size_t i = 0; i < MESSAGES; i++) {
      sign_message(&shared, (mldsa_span){shared.pk, i}, expected[i]);
    }

    pthread_t threads[THREADS];
    key_pair own[THREADS];
    for (size_t i = 0; i < THREADS; i++) {
      own[i] = shared;
      own[i].verify_work = allocate(mldsa_verify_work_size(b, 1));
      if (getenv("MLDSA_PLANT") == NULL) own[i].sign_work = allocate(mldsa_sign_work_size(b, 1));
      CHECK(pthread_create(&threads[i], NULL, sign_and_verify, &own[i]) == 0);
    }
    for (size_t i = 0; i < THREADS; i++) CHECK(pthread_join(threads[i], NULL) == 0);
  }
}
