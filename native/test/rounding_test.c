// Rounding and hints over all of Z_q, against FIPS 204's algorithms 35 to 40 written with division.
#include "core/hints.h"
#include "support.h"

enum { Q = MLDSA_Q };

typedef struct {
  int32_t r1, r0;
} parts;

static int32_t centered(int32_t r, int32_t modulus) {
  const int32_t residue = r % modulus;
  return residue > modulus / 2 ? residue - modulus : residue;
}

static parts decompose(int32_t r, int32_t gamma2) {
  const int32_t r0 = centered(r, 2 * gamma2);
  return r - r0 == Q - 1 ? (parts){0, r0 - 1} : (parts){(r - r0) / (2 * gamma2), r0};
}

static bool hint_at(const mldsa_hint *h, size_t i) { return h->words[i / 32] >> i % 32 & 1; }

static void test_power2round(const mldsa_backend *b, const mldsa_poly *r) {
  mldsa_poly r1, r0;
  b->power2round(&r1, &r0, r);
  for (size_t i = 0; i < MLDSA_N; i++) {
    CHECK(r0.c[i] == centered(r->c[i], 1 << MLDSA_D));
    CHECK(r1.c[i] * (1 << MLDSA_D) + r0.c[i] == r->c[i]);
  }
}

static void test_rounding(const mldsa_backend *b, const mldsa_poly *r, const mldsa_params *p) {
  const mldsa_rounding *rounding = &p->rounding;
  const int32_t gamma2 = rounding->gamma2;
  mldsa_poly r1, r0, moved;
  mldsa_hint made;
  for (size_t i = 0; i < MLDSA_N; i++) {
    const int32_t steps[] = {1, -1, gamma2, -gamma2, random_between(-gamma2, gamma2)};
    moved.c[i] = mod_q(r->c[i] + steps[random_between(0, 4)]);
  }
  b->high_bits(&r1, r, rounding);
  b->low_bits(&r0, r, rounding);
  uint32_t count = b->make_hint(&made, r, &moved, rounding);

  for (size_t i = 0; i < MLDSA_N; i++) {
    const parts expected = decompose(r->c[i], gamma2);
    CHECK(r1.c[i] == expected.r1 && r0.c[i] == expected.r0);
    CHECK(hint_at(&made, i) == (decompose(moved.c[i], gamma2).r1 != expected.r1));
    count -= hint_at(&made, i);
  }
  CHECK(count == 0);
}

// Each coefficient has a hint in one of eight encodings. No kernel takes part but high_bits.
static void test_use_hints(const mldsa_poly *r, const mldsa_params *p) {
  enum { HINTS = 32 };
  const int32_t gamma2 = p->rounding.gamma2, levels = (Q - 1) / (2 * gamma2);
  int32_t without[MLDSA_N], with[MLDSA_N];
  for (size_t i = 0; i < MLDSA_N; i++) {
    const parts split = decompose(r->c[i], gamma2);
    without[i] = split.r1;
    with[i] = (split.r1 + (split.r0 > 0 ? 1 : levels - 1)) % levels;
  }
  for (size_t first = 0; first < MLDSA_N; first += HINTS) {
    // The first polynomial has one hint, and the second has ours.
    uint8_t y[MLDSA_SIGNATURE_MAX];
    y[0] = (uint8_t)(first + HINTS), y[p->omega] = 1, y[p->omega + 1] = 1 + HINTS;
    for (size_t n = 0; n < HINTS; n++) y[1 + n] = (uint8_t)(first + n);
    mldsa_poly used, expected;
    mldsa_use_hints_vartime(p, &mldsa_backend_portable, &used, y, 1, r);
    memcpy(expected.c, without, sizeof without);
    memcpy(expected.c + first, with + first, HINTS * sizeof *with);
    CHECK(memcmp(&used, &expected, sizeof used) == 0);
  }
}

void test_backend(const mldsa_backend *b) {
  for (int32_t start = 0; start < Q; start += MLDSA_N) {
    // The rotation moves the edges, which are multiples of 256, through all the lanes.
    const int32_t rotation = random_between(0, MLDSA_N - 1);
    mldsa_poly r;
    for (int32_t i = 0; i < MLDSA_N; i++) r.c[(i + rotation) % MLDSA_N] = (start + i) % Q;
    test_power2round(b, &r);
    test_rounding(b, &r, &mldsa_sets[MLDSA_44]);
    test_rounding(b, &r, &mldsa_sets[MLDSA_65]);
    if (b == &mldsa_backend_portable) {
      test_use_hints(&r, &mldsa_sets[MLDSA_44]);
      test_use_hints(&r, &mldsa_sets[MLDSA_65]);
    }
  }
}
