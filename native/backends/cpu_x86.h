#ifndef MLDSA_BACKENDS_CPU_X86_H
#define MLDSA_BACKENDS_CPU_X86_H

#include "compiler.h"

// Which back ends have all their instructions on this CPU, and their registers saved by the OS.
typedef struct {
  bool avx2, avx512;
} mldsa_x86_features;

mldsa_x86_features mldsa_detect_x86(void);

// The widest vector registers that the OS saves, as mldsa_detect_x86 found them. It is remembered
// because CPUID takes microseconds under a hypervisor.
typedef enum { MLDSA_X86_XMM, MLDSA_X86_YMM, MLDSA_X86_ZMM } mldsa_x86_registers;
mldsa_x86_registers mldsa_x86_registers_in_use(void);

#endif
