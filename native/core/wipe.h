#ifndef MLDSA_CORE_WIPE_H
#define MLDSA_CORE_WIPE_H

#include "../backends/secret.h"

// Zeroes the stack below the caller. Locals and spilled registers are wiped this way: an entry
// point does its work in a function that is never inlined, and then calls this.
void mldsa_wipe_stack(void);

#endif
