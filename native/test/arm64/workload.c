// Runs each kernel and each operation as a section for qemu_plugin.c. Before one it prints
// "section UNITS NAME", where UNITS is how many states, calls or messages the section covers.
// MLDSA_MESSAGES gives the number of keys and messages. Without it, the kernels run instead.
#define _DEFAULT_SOURCE
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "../support.h"
#include "measure.h"

static void start(size_t units, const char *prefix, const char *name) {
  printf("section %zu %s%s\n", units, prefix, name);
  CHECK(fflush(stdout) == 0);
  syscall(MEASURE_START);
}

static void stop(void) { syscall(MEASURE_STOP, 0, NULL); }

#define KERNEL(name, units, call) (start(units, "", name), (void)(call), stop())

// With ML-DSA-65's parameters.
static void run_kernels(const mldsa_backend *b) {
  const mldsa_params *p = &mldsa_sets[MLDSA_65];
  static MLDSA_ALIGNED uint64_t states[MLDSA_KECCAK_WORDS * MLDSA_LANES_MAX];
  static uint8_t bytes[MLDSA_LANES_MAX * MLDSA_SHAKE128_RATE];
  static mldsa_poly r, u;
  static mldsa_ntt_poly hats[MLDSA_L_MAX], product;
  static mldsa_rotations rotations;
  static mldsa_hint h;
  const mldsa_challenge c = {.tau = p->tau};
  const mldsa_packing z = {p->z_bits, p->gamma1};
  random_bytes(bytes, sizeof bytes);

  KERNEL("keccak", 1, b->keccak(states));
  KERNEL("keccak_lanes, a state", b->lanes, b->keccak_lanes(states));
  KERNEL("ntt", 1, b->ntt(hats, &r));
  KERNEL("inverse_ntt", 1, b->inverse_ntt(&r, hats));
  KERNEL("dot", 1, b->dot(&product, hats, hats, p->l));
  KERNEL("challenge_product", 1, b->challenge_product(&u, &c, &rotations, p->eta));
  KERNEL("norm_reaches", 1, b->norm_reaches(&r, p->gamma1));
  KERNEL("high_bits", 1, b->high_bits(&u, &r, &p->rounding));
  KERNEL("make_hint", 1, b->make_hint(&h, &r, &r, &p->rounding));
  KERNEL("sample_uniform", 1, b->sample_uniform_vartime(hats, 0, bytes));
  KERNEL("sample_bounded", 1, b->sample_bounded(&u, 0, bytes, p->expand_s_rate, p->eta));
  KERNEL("unpack z", 1, b->unpack(&u, bytes, z));
  KERNEL("pack z", 1, b->pack(bytes, &u, z));
  KERNEL("pack w1", 1, b->pack(bytes, &r, (mldsa_packing){p->w1_bits, 0}));
}

// Keys are kept expanded, and signing is deterministic: every back end makes the same attempts.
static void run_operations(const mldsa_backend *b, const mldsa_params *p, size_t count) {
  enum { BYTES = 32 };
  const key_pair keys = allocate_key_pair(p, b);
  uint8_t(*inputs)[BYTES] = allocate(count * sizeof *inputs);
  uint8_t(*signatures)[MLDSA_SIGNATURE_MAX] = allocate(count * sizeof *signatures);
  random_bytes(inputs[0], count * sizeof *inputs);

  start(1, p->name, " keygen");
  mldsa_generate(p, b, keys.pk, keys.sk, inputs[0], keys.key_work);
  stop();
  generate_key_pair(&keys, inputs[0]);

  start(count, p->name, " sign");
  for (size_t i = 0; i < count; i++)
    sign_message(&keys, (mldsa_span){inputs[i], BYTES}, signatures[i]);
  stop();

  start(count, p->name, " verify");
  for (size_t i = 0; i < count; i++) {
    CHECK(verify_message(&keys, (mldsa_span){inputs[i], BYTES}, signatures[i]) == MLDSA_OK);
  }
  stop();
}

void test_backend(const mldsa_backend *b) {
  const char *messages = getenv("MLDSA_MESSAGES");
  if (messages == NULL) {
    run_kernels(b);
    return;
  }
  for (size_t set = MLDSA_44; set <= MLDSA_87; set++) {
    run_operations(b, &mldsa_sets[set], strtoul(messages, NULL, 10));
  }
}
