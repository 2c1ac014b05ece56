#ifndef MLDSA_BACKENDS_CPU_X86_H
#define MLDSA_BACKENDS_CPU_X86_H

#include "compiler.h"

// Which back ends have all their instructions on this CPU, and their registers saved by the OS.
typedef struct {
  bool avx2, avx512;
} mldsa_x86_features;

mldsa_x86_features mldsa_detect_x86(void);

#endif
