#include "avx512.h"

#ifdef MLDSA_X86_64

#include "../secret.h"
#include "vec.h"

MLDSA_TARGET_BEGIN(MLDSA_AVX512_FEATURES)

#include "../vector/elementwise.h"
#include "../vector/products_x86.h"

const mldsa_backend mldsa_backend_avx512 = {
    .name = "avx512",
    .lanes = 8,
    .least_lanes = 2,
    .keccak = mldsa_avx512_keccak,
    .keccak_lanes = mldsa_avx512_keccak_lanes,
    .read_lanes = mldsa_avx512_read_lanes,
    .ntt = mldsa_avx512_ntt,
    .dot = vector_dot,
    .inverse_ntt = mldsa_avx512_inverse_ntt,
    .challenge_product = vector_challenge_product,
    ELEMENTWISE_KERNELS,
    .sample_uniform_vartime = mldsa_avx512_sample_uniform_vartime,
    .sample_bounded = mldsa_avx512_sample_bounded,
    .pack = mldsa_avx512_pack,
    .unpack = mldsa_avx512_unpack,
};

MLDSA_TARGET_END

#endif
