#include "wipe.h"

// Deeper than any call into the core goes.
enum { STACK_BYTES = 16 * 1024 };

MLDSA_NOINLINE void mldsa_wipe_stack(void) {
  uint8_t stack[STACK_BYTES];
  // With the length hidden, this is a call to libc's memset, which knows the CPU's widest stores.
  mldsa_wipe(stack, mldsa_opaque(sizeof stack));
}
