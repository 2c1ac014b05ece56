#include "../packing.h"

// Maps coefficients to their codes, and codes back. `vec` is as elementwise.h describes it.
MLDSA_INLINE vec convert(vec a, mldsa_packing packing) {
  return vec_add(vec_xor(a, vec_splat(mldsa_packing_flip(packing))),
                 vec_splat(mldsa_packing_offset(packing)));
}
