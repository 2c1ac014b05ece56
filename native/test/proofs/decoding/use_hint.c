// Algorithm 40, for a hint that is set: any coefficient, with any value.
#include "core/hints.h"
#include "model.h"

#ifndef LEVEL  // for the linter
#define LEVEL 0
#endif

static int32_t use_hint(int32_t r) {
  const int32_t m = LEVEL == 0 ? 44 : 16, alpha = (MLDSA_Q - 1) / m;
  // Algorithm 36.
  int32_t r0 = r % alpha > alpha / 2 ? r % alpha - alpha : r % alpha, r1 = 0;
  if (r - r0 == MLDSA_Q - 1) {
    r0--;
  } else {
    r1 = (r - r0) / alpha;
  }
  return (r1 + m + (r0 > 0 ? 1 : -1)) % m;
}

void check(void) {
  const mldsa_params *p = &mldsa_sets[LEVEL];
  uint8_t y[UINT8_MAX] = {(uint8_t)any_below(MLDSA_N)};
  y[p->omega] = 1;
  mldsa_poly r1, r;
  const int32_t value = (int32_t)any_below(MLDSA_Q);
  r.c[y[0]] = value;
  mldsa_use_hints_vartime(p, &model_backend, &r1, y, 0, &r);
  REQUIRE(r1.c[y[0]] == use_hint(value), "the result is FIPS 204's");
  REACH_THE_END();
}
