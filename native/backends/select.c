#include "avx2/avx2.h"
#include "avx512/avx512.h"
#include "backend.h"
#include "cpu_x86.h"
#include "neon/neon.h"

size_t mldsa_available_backends(const mldsa_backend *out[MLDSA_BACKENDS_MAX]) {
  size_t count = 0;
#ifdef MLDSA_X86_64
  const mldsa_x86_features features = mldsa_detect_x86();
  if (features.avx512) out[count++] = &mldsa_backend_avx512;
  if (features.avx2) out[count++] = &mldsa_backend_avx2;
#endif
#ifdef MLDSA_ARM64
  out[count++] = mldsa_neon_backend();
#endif
  out[count++] = &mldsa_backend_portable;
  return count;
}
