// The table of an x86 back end: the kernels that are written once, and those named mldsa_NAME_*.
#include "elementwise.h"
#include "products_x86.h"

#define X86_BACKEND(isa, lane_count)                                  \
  {                                                                   \
      .name = #isa,                                                   \
      .lanes = (lane_count),                                          \
      .least_lanes = 2,                                               \
      .keccak = mldsa_##isa##_keccak,                                 \
      .keccak_lanes = mldsa_##isa##_keccak_lanes,                     \
      .read_lanes = mldsa_##isa##_read_lanes,                         \
      .ntt = mldsa_##isa##_ntt,                                       \
      .dot = vector_dot,                                              \
      .inverse_ntt = mldsa_##isa##_inverse_ntt,                       \
      .challenge_product = vector_challenge_product,                  \
      ELEMENTWISE_KERNELS,                                            \
      .sample_uniform_vartime = mldsa_##isa##_sample_uniform_vartime, \
      .sample_bounded = mldsa_##isa##_sample_bounded,                 \
      .pack = mldsa_##isa##_pack,                                     \
      .unpack = mldsa_##isa##_unpack,                                 \
  }
