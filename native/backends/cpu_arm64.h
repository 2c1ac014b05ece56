#ifndef MLDSA_BACKENDS_CPU_ARM64_H
#define MLDSA_BACKENDS_CPU_ARM64_H

#include "compiler.h"

// Whether the OS reports FEAT_SHA3. NEON itself needs no check: every arm64 ABI requires it.
bool mldsa_arm64_has_sha3(void);

// Whether FEAT_DIT is known to be there. It is quick enough to ask for each operation.
bool mldsa_arm64_has_dit(void);

#endif
