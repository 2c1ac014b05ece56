#include "guard.h"

#include "../backends/registers.h"

// Deeper than any call into the core goes. Without optimisation, every temporary has its own slot.
#if defined(__OPTIMIZE__) || (defined(_MSC_VER) && !defined(_DEBUG))
enum { STACK_BYTES = 16 * 1024 };
#else
enum { STACK_BYTES = 40 * 1024 };
#endif

mldsa_guard mldsa_begin_secret_work(void) {
  return (mldsa_guard){mldsa_set_data_independent_timing()};
}

MLDSA_NOINLINE void mldsa_end_secret_work(mldsa_guard guard) {
  uint8_t stack[STACK_BYTES];
  // Registers go first: a signal, or the dynamic linker on the way to memset, would save them.
  mldsa_clear_vector_registers();
  // With the length hidden, this is a call to libc's memset, which knows the CPU's widest stores.
  mldsa_wipe(stack, mldsa_opaque(sizeof stack));
  if (guard.restore_timing) mldsa_clear_data_independent_timing();
}
