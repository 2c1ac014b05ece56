// The hints of a signature, which are public. Their encoding y has omega + k bytes: the positions,
// then where each polynomial's positions end.
#ifndef MLDSA_CORE_HINTS_H
#define MLDSA_CORE_HINTS_H

#include "mldsa.h"

// Algorithm 20. It needs at most omega hints.
void mldsa_pack_hints_vartime(const mldsa_params *p, uint8_t *y, const mldsa_hint *h);

// The checks of algorithm 21.
bool mldsa_hints_are_valid_vartime(const mldsa_params *p, const uint8_t *y);

// Algorithm 40, with the hints of polynomial i from a valid encoding. r in [0, q).
void mldsa_use_hints_vartime(const mldsa_params *p, const mldsa_backend *b, mldsa_poly *r1,
                             const uint8_t *y, size_t i, const mldsa_poly *r);

#endif
