// The arithmetic kernels against their definitions and the portable ones, at the ends of their
// bounds.
#include "support.h"

enum { Q = MLDSA_Q, ROUNDS = 200 };
static const mldsa_backend *const portable = &mldsa_backend_portable;

static int32_t power(int64_t base, uint32_t exponent) {
  int64_t result = 1;
  for (; exponent > 0; exponent >>= 1, base = mod_q(base * base)) {
    if (exponent & 1) result = mod_q(result * base);
  }
  return (int32_t)result;
}

// FIPS 204, section 7.5: coefficient i of the NTT is the value at zeta^(2 * BitRev8(i) + 1).
static int32_t evaluate(const mldsa_poly *a, size_t i) {
  uint32_t reversed = 0;
  for (size_t bit = 0; bit < 8; bit++) reversed = reversed << 1 | (i >> bit & 1);
  const int64_t point = power(1753, 2 * reversed + 1);
  int64_t value = 0;
  for (size_t n = MLDSA_N; n-- > 0;) value = mod_q(value * point + a->c[n]);
  return (int32_t)value;
}

static void test_ntt(const mldsa_backend *b, size_t round) {
  mldsa_poly a;
  mldsa_ntt_poly actual, expected;
  fill_pattern(a.c, 1 - Q, Q - 1, round);
  b->ntt(&actual, &a);
  portable->ntt(&expected, &a);
  for (size_t i = 0; i < MLDSA_N; i++) {
    CHECK(actual.c[i] > -MLDSA_NTT_BOUND && actual.c[i] < MLDSA_NTT_BOUND);
    CHECK(mod_q(actual.c[i]) == mod_q(expected.c[i]));
    if (round < 24) CHECK(mod_q(actual.c[i]) == evaluate(&a, i));
  }
}

static void test_inverse_ntt(const mldsa_backend *b, size_t round) {
  mldsa_ntt_poly a;
  mldsa_poly actual, expected;
  fill_pattern(a.c, 1 - Q, Q - 1, round);
  b->inverse_ntt(&actual, &a);
  portable->inverse_ntt(&expected, &a);
  CHECK(memcmp(&actual, &expected, sizeof actual) == 0);
  for (size_t i = 0; i < MLDSA_N; i++) {
    CHECK(actual.c[i] >= 0 && actual.c[i] < Q);
    if (round < 24) CHECK(evaluate(&actual, i) == mod_q(a.c[i] * (1LL << 32)));
  }
}

// Only outputs next to 0 and q need the last reductions, and random inputs never give those.
static void test_inverse_ntt_at_the_ends(const mldsa_backend *b, size_t round) {
  const int64_t inverse_of_2_32 = power(1LL << 16, 2 * (Q - 2));
  mldsa_poly expected, actual;
  mldsa_ntt_poly a;
  fill_pattern(expected.c, -2, 1, round);
  portable->ntt(&a, &expected);
  for (size_t i = 0; i < MLDSA_N; i++) {
    a.c[i] = mod_q(a.c[i] * inverse_of_2_32);
    if (a.c[i] != 0 && random_between(0, 1) == 0) a.c[i] -= Q;
  }
  b->inverse_ntt(&actual, &a);
  for (size_t i = 0; i < MLDSA_N; i++) CHECK(actual.c[i] == mod_q(expected.c[i]));
}

static void test_dot(const mldsa_backend *b, size_t round, size_t count) {
  mldsa_ntt_poly x[8], y[8], actual;
  for (size_t j = 0; j < count; j++) {
    const int32_t bound = j == round % count ? MLDSA_NTT_BOUND : Q;
    fill_pattern(x[j].c, 1 - bound, bound - 1, round);
    fill_pattern(y[j].c, 1 - MLDSA_NTT_BOUND, MLDSA_NTT_BOUND - 1, round / 2);
  }
  b->dot(&actual, x, y, count);
  for (size_t i = 0; i < MLDSA_N; i++) {
    int64_t sum = 0;
    for (size_t j = 0; j < count; j++) sum += (int64_t)x[j].c[i] * y[j].c[i];
    CHECK(actual.c[i] > -Q && actual.c[i] < Q);
    CHECK(mod_q(actual.c[i] * (1LL << 32)) == mod_q(sum));
  }
}

static void test_challenge_product(const mldsa_backend *b, size_t round, const mldsa_params *p,
                                   mldsa_rotations *rotations) {
  mldsa_poly s, actual, expected = {{0}};
  fill_pattern(s.c, -p->eta, p->eta, round);
  for (size_t i = 0; i < sizeof rotations->bytes; i++) {
    rotations->bytes[i] = (uint8_t)(p->eta + (i / MLDSA_N == 1 ? -1 : 1) * s.c[i % MLDSA_N]);
  }
  // The first rounds take the lowest and the highest exponents, whose terms all add up.
  mldsa_challenge c = {.tau = p->tau};
  for (size_t term = 0; term < p->tau; term++) {
    const size_t exponent = round == 0   ? term
                            : round == 1 ? 511 - term
                                         : (size_t)random_between(0, 511);
    c.exponents[term] = (uint16_t)exponent;
    for (size_t i = 0; i < MLDSA_N; i++) {
      expected.c[(exponent + i) % MLDSA_N] += (exponent + i) / MLDSA_N == 1 ? -s.c[i] : s.c[i];
    }
  }
  b->challenge_product(&actual, &c, rotations, p->eta);
  CHECK(memcmp(&actual, &expected, sizeof actual) == 0);
}

static void test_additions(const mldsa_backend *b, size_t round) {
  mldsa_poly x, y, sum, modular_sum, difference;
  fill_pattern(x.c, 0, Q - 1, round / 2);
  fill_pattern(y.c, 1 - Q, Q - 1, round);
  // In turn, every lane has a sum or a difference next to a multiple of q.
  for (size_t i = round % 5; i < MLDSA_N; i += 5) {
    const int32_t near = (random_between(0, 1) == 0 ? x.c[i] : -x.c[i]) + random_between(-1, 1);
    y.c[i] = random_between(0, 1) == 0 ? mod_q(near) : -mod_q(-near);
  }
  sum = modular_sum = difference = x;
  b->add(&sum, &sum, &y);
  b->add_mod(&modular_sum, &modular_sum, &y);
  b->subtract_mod(&difference, &difference, &y);
  for (size_t i = 0; i < MLDSA_N; i++) {
    CHECK(sum.c[i] == x.c[i] + y.c[i]);
    CHECK(modular_sum.c[i] == mod_q(x.c[i] + y.c[i]));
    CHECK(difference.c[i] == mod_q(x.c[i] - y.c[i]));
  }
}

// Both sides of the bound, in every lane and under each name that a residue has.
static void test_norm(const mldsa_backend *b, int32_t bound) {
  mldsa_poly a;
  for (size_t i = 0; i < MLDSA_N; i++) {
    fill_pattern(a.c, 1 - bound, bound - 1, i);
    for (int32_t size = bound - 1; size <= bound; size++) {
      const int32_t residues[] = {size, -size, Q - size, size - Q};
      for (size_t n = 0; n < 4; n++) {
        a.c[i] = residues[n];
        CHECK(b->norm_reaches(&a, bound) == (size == bound));
      }
    }
    a.c[i] = Q / 2 + (int32_t)(i % 2);
    CHECK(b->norm_reaches(&a, bound) == 1);
  }
}

void test_backend(const mldsa_backend *b) {
  mldsa_rotations *rotations = allocate(sizeof *rotations);
  for (size_t round = 0; round < ROUNDS; round++) {
    test_ntt(b, round);
    test_inverse_ntt(b, round);
    test_inverse_ntt_at_the_ends(b, round);
    test_additions(b, round);
    for (size_t count = 1; count <= 8; count++) test_dot(b, round, count);
    for (size_t set = MLDSA_44; set <= MLDSA_87; set++) {
      test_challenge_product(b, round, &mldsa_sets[set], rotations);
    }
  }
  for (const mldsa_params *p = &mldsa_sets[MLDSA_44]; p <= &mldsa_sets[MLDSA_87]; p++) {
    const int32_t beta = (int32_t)p->tau * p->eta;
    test_norm(b, p->eta + 1);
    test_norm(b, p->gamma1 - beta);
    test_norm(b, p->rounding.gamma2 - beta);
    test_norm(b, p->rounding.gamma2);
  }
}
