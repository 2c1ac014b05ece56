// The choice of Keccak follows the CPU. MLDSA_LANES and MLDSA_SHA3 (0 or 1) say what to expect.
#include <stdlib.h>

#include "../support.h"
#include "backends/neon/neon.h"

static size_t expected(const char *name) {
  const char *value = getenv(name);
  CHECK(value != NULL);
  return strtoul(value, NULL, 10);
}

void test_backend(const mldsa_backend *b) {
  const mldsa_backend *backends[MLDSA_BACKENDS_MAX];
  CHECK(mldsa_available_backends(backends) == 2 && backends[0] == b);
  CHECK(b->lanes == expected("MLDSA_LANES"));
  CHECK(b->keccak_lanes ==
        (expected("MLDSA_SHA3") ? mldsa_neon_sha3_keccak_lanes : mldsa_neon_keccak_lanes));
}
