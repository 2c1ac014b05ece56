#include "guard.h"

// Deeper than any call into the core goes. Without optimisation, every temporary has its own slot.
#if defined(__OPTIMIZE__) || (defined(_MSC_VER) && !defined(_DEBUG))
enum { STACK_BYTES = 16 * 1024 };
#else
enum { STACK_BYTES = 40 * 1024 };
#endif

MLDSA_NOINLINE void mldsa_wipe_stack(void) {
  uint8_t stack[STACK_BYTES];
  // With the length hidden, this is a call to libc's memset, which knows the CPU's widest stores.
  mldsa_wipe(stack, mldsa_opaque(sizeof stack));
}
