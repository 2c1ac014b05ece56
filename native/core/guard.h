// The way into and out of work on secrets. An entry point does that work between these two calls,
// in a function that is never inlined, so that its locals and spills lie in the stack that is
// wiped.
#ifndef MLDSA_CORE_GUARD_H
#define MLDSA_CORE_GUARD_H

#include "../backends/secret.h"

typedef struct {
  bool restore_timing;
} mldsa_guard;

// Asks the CPU for data-independent timing.
mldsa_guard mldsa_begin_secret_work(void);

// Zeroes the vector registers and the stack below the caller, and restores the timing mode.
void mldsa_end_secret_work(mldsa_guard guard);

#endif
