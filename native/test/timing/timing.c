// Times each kernel that handles secrets on two classes of input, all zeros and random, in random
// order, and compares them with Welch's t-test. This is the method of dudect.
// test/constant-time/timing.mts builds and runs it.
#define _DEFAULT_SOURCE
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "../support.h"
#include "backends/secret.h"
#include "core/encoding.h"

enum { BATCH = 100, WARM_UP = 10000, MEASUREMENTS = 500000, CROPS = 6, T_LIMIT = 10 };

static const mldsa_backend *b;
static const mldsa_params *const p = &mldsa_sets[MLDSA_65];

typedef union {
  mldsa_poly poly;
  mldsa_ntt_poly hat;
  mldsa_rotations rotations;
  uint64_t states[MLDSA_KECCAK_WORDS * MLDSA_LANES_MAX];
  uint8_t bytes[8 * MLDSA_KECCAK_WORDS * MLDSA_LANES_MAX];
} operand;

static operand secret, known, out, second_out;
static mldsa_challenge challenge;
static volatile uint32_t sink;

// These make a secret from random words under `mask`, which is all zeros or all ones. So both
// classes take the same path until the clock starts.

static void words(operand *x, int32_t mask) {
  for (size_t i = 0; i < sizeof x->states / sizeof *x->states; i++) {
    x->states[i] = ((uint64_t)random_word() << 32 | random_word()) & (uint64_t)(int64_t)mask;
  }
}

static void residues(operand *x, int32_t mask) {
  for (size_t i = 0; i < MLDSA_N; i++) x->poly.c[i] = random_between(0, MLDSA_Q - 1) & mask;
}

static void responses(operand *x, int32_t mask) {
  for (size_t i = 0; i < MLDSA_N; i++) {
    x->poly.c[i] = random_between(1 - p->gamma1, p->gamma1) & mask;
  }
}

static void rotations(operand *x, int32_t mask) {
  for (size_t i = 0; i < MLDSA_N; i++) {
    const int32_t s = random_between(-p->eta, p->eta) & mask;
    x->bytes[i] = x->bytes[2 * MLDSA_N + i] = (uint8_t)(p->eta + s);
    x->bytes[MLDSA_N + i] = (uint8_t)(p->eta - s);
  }
}

// Which nibbles are rejected may leak, so none is.
static void nibbles(operand *x, int32_t mask) {
  for (size_t i = 0; i < MLDSA_SHAKE256_RATE; i++) {
    x->bytes[i] = (uint8_t)((random_between(0, 8) << 4 | random_between(0, 8)) & mask);
  }
}

static void keccak(void) { b->keccak(secret.states); }
static void keccak_lanes(void) { b->keccak_lanes(secret.states); }
static void read_lanes(void) { b->read_lanes(out.bytes, 136, secret.states, 136); }
static void ntt(void) { b->ntt(&out.hat, &secret.poly); }
static void dot(void) { b->dot(&out.hat, &known.hat, &secret.hat, 1); }
static void inverse_ntt(void) { b->inverse_ntt(&out.poly, &secret.hat); }
static void challenge_product(void) {
  b->challenge_product(&out.poly, &challenge, &secret.rotations, p->eta);
}
static void add(void) { b->add(&out.poly, &known.poly, &secret.poly); }
static void add_mod(void) { b->add_mod(&out.poly, &known.poly, &secret.poly); }
static void subtract_mod(void) { b->subtract_mod(&out.poly, &known.poly, &secret.poly); }
static void norm_reaches(void) { sink = b->norm_reaches(&secret.poly, p->gamma1 - 196); }
static void power2round(void) { b->power2round(&out.poly, &second_out.poly, &secret.poly); }
static void high_bits(void) { b->high_bits(&out.poly, &secret.poly, &p->rounding); }
static void low_bits(void) { b->low_bits(&out.poly, &secret.poly, &p->rounding); }
static void make_hint(void) {
  mldsa_hint h;
  sink = b->make_hint(&h, &secret.poly, &known.poly, &p->rounding);
}
static void sample_bounded(void) { b->sample_bounded(&out.poly, 0, secret.bytes, 136, p->eta); }
static void pack(void) { b->pack(out.bytes, &secret.poly, mldsa_signature_z(p, 0).packing); }
static void unpack(void) { b->unpack(&out.poly, secret.bytes, mldsa_signature_z(p, 0).packing); }

// The control: a sound kernel, then 64 multiplications that a zero coefficient skips. Each waits
// for the one before, and the first for the kernel, so no CPU can hide them. A bare branch would
// not do: some CPUs recover from it while the kernel's last instructions are still running.
static void planted_shortcut(void) {
  ntt();
  if (secret.poly.c[0] == 0) return;
  uint32_t chain = (uint32_t)out.hat.c[MLDSA_N - 1];
  for (size_t i = 0; i < 64; i++) chain = mldsa_opaque(chain * chain);
  sink = chain;
}

typedef struct {
  const char *name;
  void (*make)(operand *x, int32_t mask);
  void (*run)(void);
} subject;

// clang-format off
#define SUBJECT(run, make) {#run, make, run}
static const subject SUBJECTS[] = {
    SUBJECT(keccak, words),           SUBJECT(keccak_lanes, words),
    SUBJECT(read_lanes, words),       SUBJECT(ntt, residues),
    SUBJECT(dot, residues),           SUBJECT(inverse_ntt, residues),
    SUBJECT(add, residues),           SUBJECT(challenge_product, rotations),
    SUBJECT(add_mod, residues),       SUBJECT(subtract_mod, residues),
    SUBJECT(norm_reaches, responses), SUBJECT(power2round, residues),
    SUBJECT(high_bits, residues),     SUBJECT(low_bits, residues),
    SUBJECT(make_hint, residues),     SUBJECT(sample_bounded, nibbles),
    SUBJECT(pack, responses),         SUBJECT(unpack, words),
    SUBJECT(planted_shortcut, residues),
};
// clang-format on

static double times[WARM_UP + MEASUREMENTS];
static uint8_t classes[WARM_UP + MEASUREMENTS];

static int64_t nanoseconds(void) {
  struct timespec now;
  (void)clock_gettime(CLOCK_MONOTONIC, &now);
  return now.tv_sec * 1000000000LL + now.tv_nsec;
}

static void measure(const subject *s) {
  static operand inputs[BATCH];
  for (size_t first = 0; first < WARM_UP + MEASUREMENTS; first += BATCH) {
    for (size_t i = 0; i < BATCH; i++) {
      classes[first + i] = random_word() >> 31;
      s->make(&inputs[i], -classes[first + i]);
    }
    for (size_t i = 0; i < BATCH; i++) {
      secret = inputs[i];
      const int64_t start = nanoseconds();
      s->run();
      times[first + i] = (double)(nanoseconds() - start);
    }
  }
}

// Over the measurements up to `longest`. Also gives the difference of the means.
static double welch_t(double longest, double *difference) {
  double count[2] = {0}, mean[2] = {0}, squares[2] = {0};
  for (size_t i = WARM_UP; i < WARM_UP + MEASUREMENTS; i++) {
    if (times[i] > longest) continue;
    const size_t c = classes[i];
    const double step = times[i] - mean[c];
    mean[c] += step / ++count[c];
    squares[c] += step * (times[i] - mean[c]);
  }
  *difference = mean[1] - mean[0];
  const double variance =
      squares[0] / (count[0] - 1) / count[0] + squares[1] / (count[1] - 1) / count[1];
  return variance > 0 ? fabs(*difference) / sqrt(variance) : 0;
}

static int ascending(const void *x, const void *y) {
  return (*(const double *)x > *(const double *)y) - (*(const double *)x < *(const double *)y);
}

// Interrupts give the times a long tail, so the test is repeated with it cut at several points.
static double largest_t(const subject *s) {
  static const double KEPT[CROPS] = {0.5, 0.75, 0.9, 0.99, 0.999, 1};
  measure(s);
  qsort(times, WARM_UP, sizeof *times, ascending);
  double largest = 0, its_difference = 0;
  for (size_t i = 0; i < CROPS; i++) {
    double difference = 0;
    const double t = welch_t(times[(size_t)(KEPT[i] * (WARM_UP - 1))], &difference);
    if (t > largest) largest = t, its_difference = difference;
  }
  printf("%-8s %-17s %6.0f ns  difference %+7.3f ns  |t| %6.1f\n", b->name, s->name,
         times[WARM_UP / 2], its_difference, largest);
  return largest;
}

void test_backend(const mldsa_backend *backend) {
  b = backend;
  residues(&known, -1);
  challenge.tau = p->tau;
  for (size_t i = 0; i < p->tau; i++) challenge.exponents[i] = (uint16_t)random_between(0, 511);
  bool as_expected = true;
  for (const subject *s = SUBJECTS; s < SUBJECTS + sizeof SUBJECTS / sizeof *s; s++) {
    as_expected &= (largest_t(s) > T_LIMIT) == (s->run == planted_shortcut);
  }
  CHECK(as_expected);
}
