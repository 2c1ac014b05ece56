#include "avx512.h"

#ifdef MLDSA_X86_64

#include "../secret.h"
#include "vec.h"

MLDSA_TARGET_BEGIN(MLDSA_AVX512_FEATURES)

#include "../vector/table_x86.h"

const mldsa_backend mldsa_backend_avx512 = X86_BACKEND(avx512, 8);

MLDSA_TARGET_END

#endif
