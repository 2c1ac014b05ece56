// Where the proofs enter a back end: through its own table of kernels, with plain arguments.
#include "backends/backend.h"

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
// The variants differ only in Keccak.
bool mldsa_arm64_has_sha3(void) { return false; }
#else
#define BACKEND (&mldsa_backend_portable)
#endif

int32_t ntt_bound(void) { return MLDSA_NTT_BOUND; }

void ntt(mldsa_ntt_poly *out, const mldsa_poly *a) { BACKEND->ntt(out, a); }

void inverse_ntt(mldsa_poly *out, const mldsa_ntt_poly *a) { BACKEND->inverse_ntt(out, a); }

void dot(mldsa_ntt_poly *out, const mldsa_ntt_poly *a, const mldsa_ntt_poly *b, size_t count) {
  BACKEND->dot(out, a, b, count);
}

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
