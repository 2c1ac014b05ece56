// Where the proofs enter a back end: through its own table of kernels, with plain arguments.
#include "backends/secret.h"
#include "core/params.h"

#if defined(PROVE_AVX2)
#include "backends/avx2/avx2.h"
#define BACKEND (&mldsa_backend_avx2)
#elif defined(PROVE_AVX512)
#include "backends/avx512/avx512.h"
#define BACKEND (&mldsa_backend_avx512)
#elif defined(PROVE_NEON)
#include "backends/cpu_arm64.h"
#include "backends/neon/neon.h"
#define BACKEND mldsa_neon_backend()
bool mldsa_arm64_has_sha3(void) { return PROVE_NEON; }
#else
#define BACKEND (&mldsa_backend_portable)
#endif

int32_t ntt_bound(void) { return MLDSA_NTT_BOUND; }

size_t lanes(void) { return BACKEND->lanes; }

// The other kernels follow it.
const void *first_kernel(void) { return (const void *)&BACKEND->keccak; }

int32_t set_count(void) { return MLDSA_SET_COUNT; }

size_t rounding_size(void) { return sizeof(mldsa_rounding); }

const mldsa_rounding *rounding_of(int32_t set) { return &mldsa_sets[set].rounding; }

#ifdef MLDSA_TAINT
// A branch on every byte, so that a proof fails unless it knows all that a kernel makes public.
void mldsa_declassify(mldsa_leak reason, const void *memory, size_t length) {
  (void)reason;
  for (size_t i = 0; i < length; i++) {
    switch (((const uint8_t *)memory)[i]) {
      case 0:
      default:
        break;
    }
  }
}
#endif

void challenge_product(mldsa_poly *out, const uint16_t *exponents, size_t tau,
                       const mldsa_rotations *s, int32_t eta) {
  mldsa_challenge c;
  c.tau = tau;
  mldsa_copy(c.exponents, exponents, tau * sizeof *exponents);
  BACKEND->challenge_product(out, &c, s, eta);
}

void pack(uint8_t *out, const mldsa_poly *a, uint32_t bits, int32_t top) {
  BACKEND->pack(out, a, (mldsa_packing){bits, top});
}

void unpack(mldsa_poly *out, const uint8_t *bytes, uint32_t bits, int32_t top) {
  BACKEND->unpack(out, bytes, (mldsa_packing){bits, top});
}
