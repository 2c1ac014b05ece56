// SHAKE256 (FIPS 202), one input at a time. lanes.h runs several side by side.
#ifndef MLDSA_CORE_SHAKE_H
#define MLDSA_CORE_SHAKE_H

#include "mldsa.h"

void mldsa_shake_begin(mldsa_shake *shake);

// Of head followed by body, to at most one block of output.
void mldsa_hash(const mldsa_backend *b, uint8_t *out, size_t length, mldsa_span head,
                mldsa_span body);

#endif
