// The self-test passes on a sound back end, and fails when any one kernel is broken.
#include <stdio.h>

#include "support.h"

static const mldsa_backend *sound;
// Narrows a fault to one lane, width or parameter value.
static size_t only;

static bool chosen(size_t value) { return value == only; }

// Defines a kernel that runs the sound one and then spoils its result.
#define BROKEN(kernel, parameters, arguments, spoil) \
  static void broken_##kernel parameters {           \
    sound->kernel arguments;                         \
    spoil;                                           \
  }

typedef mldsa_poly poly;
typedef mldsa_ntt_poly ntt_poly;
typedef const mldsa_rounding *by;

// clang-format off
BROKEN(keccak, (uint64_t *state), (state), state[24] ^= 1)
BROKEN(keccak_lanes, (uint64_t *states), (states), states[24 * sound->lanes + only] ^= 1)
BROKEN(read_lanes, (uint8_t *out, size_t stride, const uint64_t *states, size_t rate),
       (out, stride, states, rate), out[only * stride + rate - 3] ^= 1)
BROKEN(ntt, (ntt_poly *out, const poly *a), (out, a), out->c[255] ^= 1)
BROKEN(dot, (ntt_poly *out, const ntt_poly *a, const ntt_poly *b, size_t count),
       (out, a, b, count), out->c[255] ^= 1)
BROKEN(inverse_ntt, (poly *out, const ntt_poly *a), (out, a), out->c[255] &= ~1)
BROKEN(challenge_product,
       (poly *out, const mldsa_challenge *c, const mldsa_rotations *s, int32_t eta),
       (out, c, s, eta), out->c[255] ^= chosen(eta))
BROKEN(add, (poly *out, const poly *a, const poly *b), (out, a, b), out->c[255] ^= 1)
BROKEN(add_mod, (poly *out, const poly *a, const poly *b), (out, a, b), out->c[255] &= ~1)
BROKEN(subtract_mod, (poly *out, const poly *a, const poly *b), (out, a, b), out->c[255] /= 2)
BROKEN(power2round, (poly *r1, poly *r0, const poly *r), (r1, r0, r), r0->c[255] /= 2)
BROKEN(high_bits, (poly *r1, const poly *r, by how), (r1, r, how),
       r1->c[255] ^= chosen(how->levels))
BROKEN(low_bits, (poly *r0, const poly *r, by how), (r0, r, how),
       memset(r0, 0, chosen(how->levels) * sizeof *r0))
BROKEN(pack, (uint8_t *out, const poly *a, mldsa_packing how), (out, a, how),
       out[32 * how.bits - 1] ^= chosen(how.bits))
BROKEN(unpack, (poly *a, const uint8_t *bytes, mldsa_packing how), (a, bytes, how),
       a->c[255] *= !chosen(how.bits))
// clang-format on

enum { VECTOR_LANES = 16 };
static size_t blind_lane;

// At one bound, one lane of the widest vectors never rejects.
static uint32_t broken_norm_reaches(const poly *a, int32_t bound) {
  poly seen = *a;
  for (size_t i = blind_lane; i < MLDSA_N && chosen(bound); i += VECTOR_LANES) seen.c[i] = 0;
  return sound->norm_reaches(&seen, bound);
}

static uint32_t broken_make_hint(mldsa_hint *h, const poly *a, const poly *b, by how) {
  return sound->make_hint(h, a, chosen(how->levels) ? a : b, how);
}

static size_t broken_sample_uniform_vartime(ntt_poly *a, size_t filled, const uint8_t *block) {
  filled = sound->sample_uniform_vartime(a, filled, block);
  a->c[255] &= ~1;
  return filled;
}

static size_t broken_sample_bounded(poly *s, size_t filled, const uint8_t *block, size_t length,
                                    int32_t eta) {
  filled = sound->sample_bounded(s, filled, block, length, eta);
  if (chosen(eta)) s->c[255] = 0;
  return filled;
}

static void *work;
static mldsa_backend covered;  // each kernel that has been broken

static void expect_failure(const mldsa_backend *b, const char *kernel, const size_t *cases,
                           size_t count) {
  for (size_t i = 0; i < count; i++) {
    only = cases[i];
    if (!mldsa_self_test(b, work)) continue;
    (void)fprintf(stderr, "a fault in %s (case %zu) passed the self-test\n", kernel, only);
    CHECK(false);
  }
}

#define BREAK(kernel, ...)                                                 \
  do {                                                                     \
    const size_t cases[] = {__VA_ARGS__};                                  \
    mldsa_backend faulty = *sound;                                         \
    covered.kernel = faulty.kernel = broken_##kernel;                      \
    expect_failure(&faulty, #kernel, cases, sizeof cases / sizeof *cases); \
  } while (0)

void test_backend(const mldsa_backend *b) {
  sound = b;
  work = allocate(mldsa_self_test_work_size(b));
  CHECK(mldsa_self_test(b, work));

  BREAK(keccak, 0);
  for (size_t lane = 0; lane < b->lanes && b->lanes > 1; lane++) {
    BREAK(keccak_lanes, lane);
    BREAK(read_lanes, lane);
  }
  BREAK(ntt, 0);
  BREAK(dot, 0);
  BREAK(inverse_ntt, 0);
  BREAK(challenge_product, 2, 4);
  BREAK(add, 0);
  BREAK(add_mod, 0);
  BREAK(subtract_mod, 0);
  // The bounds on s, r0, c * t0 and z.
  for (blind_lane = 0; blind_lane < VECTOR_LANES; blind_lane++) {
    BREAK(norm_reaches, 3, 95232 - 78, 95232, (1 << 17) - 78);
    BREAK(norm_reaches, 5, 261888 - 196, 261888, (1 << 19) - 196);
  }
  BREAK(power2round, 0);
  BREAK(high_bits, 44, 16);
  BREAK(low_bits, 44, 16);
  BREAK(make_hint, 44, 16);
  BREAK(sample_uniform_vartime, 0);
  BREAK(sample_bounded, 2, 4);
  BREAK(pack, 3, 4, 6, 10, 13, 18, 20);
  BREAK(unpack, 3, 4, 10, 13, 18, 20);

  // A kernel that joins the table must join this test. With one lane, two kernels are never called.
  size_t missing = 0;
  for (size_t at = offsetof(mldsa_backend, keccak); at < sizeof covered; at += sizeof b->keccak) {
    void (*kernel)(void) = NULL;
    memcpy((void *)&kernel, (uint8_t *)&covered + at, sizeof kernel);
    missing += kernel == NULL;
  }
  CHECK(missing == (b->lanes == 1 ? 2 : 0));
  covered = (mldsa_backend){0};
}
