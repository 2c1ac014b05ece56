// The CPU state that C cannot name. It takes GNU assembly, so under MSVC these do nothing.
#ifndef MLDSA_BACKENDS_REGISTERS_H
#define MLDSA_BACKENDS_REGISTERS_H

#include "compiler.h"

// Zeroes those that a call need not preserve. That takes in all the vector registers that the CPU
// has, whatever the back end: libc's memcpy leaves data in the widest ones.
void mldsa_clear_registers(void);

// Sets Arm's PSTATE.DIT, and says whether that changed it. Other CPUs have no such bit for
// programs.
bool mldsa_set_data_independent_timing(void);
// Only after the call above gave true.
void mldsa_clear_data_independent_timing(void);

#endif
