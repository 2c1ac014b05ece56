// Defines mldsa_declassify for the harness, and holds each operation to what it may reveal. The
// audit of the source counts calls where they are written; this counts them as they happen.
#ifndef MLDSA_TEST_CONSTANT_TIME_LEDGER_H
#define MLDSA_TEST_CONSTANT_TIME_LEDGER_H

#include "core/mldsa.h"

// Each of the first two withdraws what was allowed before.

// Making or checking one private key, and expanding it.
void allow_key(const mldsa_params *p, bool imported);
void allow_signatures(const mldsa_sign_request *requests, size_t count);

// The sampler of s1 and s2 runs twice. First it rehearses, on a public block that has only the real
// one's verdicts. Then it must reveal of the real block exactly what it revealed of that one.
void rehearse_nibbles(void);
void allow_rehearsed_nibbles(void);
void forbid_nibbles(void);

#endif
