// The way into and out of work on secrets. An entry point does that work between these two calls,
// in a function that is never inlined, so that its locals and spills lie in the stack that is
// wiped.
#ifndef MLDSA_CORE_GUARD_H
#define MLDSA_CORE_GUARD_H

#include "../backends/registers.h"
#include "../backends/secret.h"

typedef struct {
  bool restore_timing;
} mldsa_guard;

// Zeroes the stack below the caller.
void mldsa_wipe_stack(void);

MLDSA_INLINE mldsa_guard mldsa_begin_secret_work(void) {
  return (mldsa_guard){mldsa_set_data_independent_timing()};
}

// Registers go first: a call, a signal or the dynamic linker could save them below what is wiped.
MLDSA_INLINE void mldsa_end_secret_work(mldsa_guard guard) {
  mldsa_clear_registers();
  mldsa_wipe_stack();
  if (guard.restore_timing) mldsa_clear_data_independent_timing();
}

#endif
