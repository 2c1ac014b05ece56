#include "avx2.h"

#ifdef MLDSA_X86_64

#include "../secret.h"
#include "vec.h"

MLDSA_TARGET_BEGIN(MLDSA_AVX2_FEATURES)

#include "../vector/table_x86.h"

const mldsa_backend mldsa_backend_avx2 = X86_BACKEND(avx2, 4);

MLDSA_TARGET_END

#endif
