// For a test that links a core built with MLDSA_TAINT, but does not watch its declassifications.
#ifndef MLDSA_TAINT
#define MLDSA_TAINT
#endif

#include "backends/secret.h"

void mldsa_declassify(mldsa_leak reason, const void *memory, size_t length) {
  (void)reason, (void)memory, (void)length;
}
