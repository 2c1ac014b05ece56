#include "avx2.h"

#ifdef MLDSA_X86_64

#include "../secret.h"
#include "vec.h"

MLDSA_TARGET_BEGIN(MLDSA_AVX2_FEATURES)

#include "../vector/elementwise.h"
#include "../vector/products_x86.h"

const mldsa_backend mldsa_backend_avx2 = {
    .name = "avx2",
    .lanes = 4,
    .least_lanes = 2,
    .keccak = mldsa_avx2_keccak,
    .keccak_lanes = mldsa_avx2_keccak_lanes,
    .read_lanes = mldsa_avx2_read_lanes,
    .ntt = mldsa_avx2_ntt,
    .dot = vector_dot,
    .inverse_ntt = mldsa_avx2_inverse_ntt,
    .challenge_product = vector_challenge_product,
    ELEMENTWISE_KERNELS,
    .sample_uniform_vartime = mldsa_avx2_sample_uniform_vartime,
    .sample_bounded = mldsa_avx2_sample_bounded,
    .pack = mldsa_avx2_pack,
    .unpack = mldsa_avx2_unpack,
};

MLDSA_TARGET_END

#endif
