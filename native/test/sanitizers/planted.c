// The controls for the sanitizers: MLDSA_PLANT names a misuse of the core that must be reported.
#include <stdlib.h>

#include "../support.h"

void test_backend(const mldsa_backend *b) {
  const char *plant = getenv("MLDSA_PLANT");
  CHECK(plant != NULL);
  const mldsa_params *p = &mldsa_sets[MLDSA_44];
  const size_t too_short = mldsa_public_key_bytes(p) - 1;
  uint8_t tr[MLDSA_HASH_MAX];
  if (strcmp(plant, "heap") == 0) {
    uint8_t *pk = calloc(too_short, 1);
    mldsa_hash_public_key(p, b, tr, pk);
    free(pk);
  } else if (strcmp(plant, "guard") == 0) {
    mldsa_hash_public_key(p, b, tr, allocate(too_short));
  } else {
    mldsa_poly a = {{INT32_MAX}};
    mldsa_backend_portable.add(&a, &a, &a);
  }
}
