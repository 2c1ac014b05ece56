// Defines mldsa_declassify for the harness, and holds each operation to what it may reveal. The
// audit of the source counts calls where they are written; this counts them as they happen.
#ifndef MLDSA_TEST_CONSTANT_TIME_LEDGER_H
#define MLDSA_TEST_CONSTANT_TIME_LEDGER_H

#include "core/params.h"

// Each of the first two withdraws what was allowed before.

// Making or checking one private key, and expanding it.
void allow_key(const mldsa_params *p, bool imported);
void allow_signatures(const mldsa_params *p, size_t count);
// The sampler of s1 and s2, on a block of this many bytes. 0 when it has returned.
void allow_nibbles(size_t block_length);

#endif
