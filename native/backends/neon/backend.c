#include "neon.h"

#ifdef MLDSA_ARM64

#include "../cpu_arm64.h"
#include "vec.h"

#include "../vector/elementwise.h"

#define NEON_BACKEND(lane_count, permute_one, permute_lanes, read) \
  {                                                                \
      .name = "neon",                                              \
      .lanes = (lane_count),                                       \
      .least_lanes = (lane_count) / 2 + 1,                         \
      .keccak = (permute_one),                                     \
      .keccak_lanes = (permute_lanes),                             \
      .read_lanes = (read),                                        \
      .ntt = mldsa_neon_ntt,                                       \
      .dot = mldsa_neon_dot,                                       \
      .inverse_ntt = mldsa_neon_inverse_ntt,                       \
      .challenge_product = mldsa_neon_challenge_product,           \
      ELEMENTWISE_KERNELS,                                         \
      .sample_uniform_vartime = mldsa_neon_sample_uniform_vartime, \
      .sample_bounded = mldsa_neon_sample_bounded,                 \
      .pack = mldsa_neon_pack,                                     \
      .unpack = mldsa_neon_unpack,                                 \
  }

static const mldsa_backend plain =
    NEON_BACKEND(4, mldsa_neon_keccak, mldsa_neon_keccak_lanes, mldsa_neon_read_lanes);

#if defined(MLDSA_NEON_SHA3) && defined(MLDSA_NEON_FAST_SHA3)
static const mldsa_backend sha3 = NEON_BACKEND(
    2, mldsa_neon_sha3_keccak, mldsa_neon_sha3_keccak_lanes, mldsa_neon_read_two_lanes);
#elif defined(MLDSA_NEON_SHA3)
static const mldsa_backend sha3 =
    NEON_BACKEND(4, mldsa_neon_keccak, mldsa_neon_sha3_keccak_lanes, mldsa_neon_read_lanes);
#endif

const mldsa_backend *mldsa_neon_backend(void) {
#ifdef MLDSA_NEON_SHA3
  if (mldsa_arm64_has_sha3()) return &sha3;
#endif
  return &plain;
}

#endif
