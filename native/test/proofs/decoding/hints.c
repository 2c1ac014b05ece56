// Hint decoding, on every string of omega + k bytes.
#include "core/hints.h"

#include "model.h"

// Any one polynomial. An invariant in test/proofs/decoding.mts names it.
size_t row;

void check(void) {
  const mldsa_params *p = any_set();
  const uint8_t *y = any_bytes(p->omega + p->k);
  row = any_below(p->k);
  if (!mldsa_hints_are_valid_vartime(p, y)) return;
  mldsa_poly r1, r;
  mldsa_use_hints_vartime(p, &model_backend, &r1, y, row, &r);
  REACH_THE_END();
}
