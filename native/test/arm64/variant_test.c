// The choice of Keccak, and the use of PSTATE.DIT, follow the CPU. MLDSA_LANES and MLDSA_SHA3 (0 or
// 1) say what to expect. Of the emulated CPUs, the one with SHA3 has DIT too.
#include <stdlib.h>

#include "../support.h"
#include "backends/neon/neon.h"

static size_t expected(const char *name) {
  const char *value = getenv(name);
  CHECK(value != NULL);
  return strtoul(value, NULL, 10);
}

// qemu before 8.2 has the bit, but does not report it. This takes the place of libc's function.
unsigned long __getauxval(unsigned long type);  // NOLINT(bugprone-reserved-identifier,cert-dcl*)
unsigned long getauxval(unsigned long type) {
  enum { HWCAP = 16, HWCAP_DIT = 1 << 24 };
  const bool has_dit = type == HWCAP && expected("MLDSA_SHA3");
  return __getauxval(type) | (has_dit ? HWCAP_DIT : 0);
}

static bool dit_is_set(void) {
  uint64_t state;
  __asm__ volatile("mrs %0, s3_3_c4_c2_5" : "=r"(state));
  return state != 0;
}

static size_t transforms, transforms_under_dit;

static void watched_ntt(mldsa_ntt_poly *out, const mldsa_poly *a) {
  transforms++;
  transforms_under_dit += dit_is_set();
  mldsa_neon_ntt(out, a);
}

// Every operation on secrets sets the bit, and leaves it as it was.
static void test_dit(const mldsa_backend *b, bool set_before) {
  mldsa_backend watched = *b;
  watched.ntt = watched_ntt;
  const key_pair keys = allocate_key_pair(&mldsa_sets[MLDSA_44], &watched);
  uint8_t seed[MLDSA_SEED_BYTES] = {0}, signature[MLDSA_SIGNATURE_MAX];
  __asm__ volatile("msr s3_3_c4_c2_5, %0" : : "r"((uint64_t)set_before << 24));
  mldsa_generate(keys.p, &watched, keys.pk, keys.sk, seed, keys.key_work);
  CHECK(mldsa_check_private_key(keys.p, &watched, keys.pk, keys.sk, keys.key_work) == MLDSA_OK);
  mldsa_expand_private_key(keys.p, &watched, keys.signing_key, keys.sk, keys.key_work);
  sign_message(&keys, (mldsa_span){seed, 1}, signature);
  CHECK(transforms > 0 && transforms_under_dit == transforms && dit_is_set() == set_before);
}

void test_backend(const mldsa_backend *b) {
  const mldsa_backend *backends[MLDSA_BACKENDS_MAX];
  CHECK(mldsa_available_backends(backends) == 2 && backends[0] == b);
  CHECK(b->lanes == expected("MLDSA_LANES"));
  CHECK(b->keccak_lanes ==
        (expected("MLDSA_SHA3") ? mldsa_neon_sha3_keccak_lanes : mldsa_neon_keccak_lanes));
  if (expected("MLDSA_SHA3")) {
    test_dit(b, true);
    test_dit(b, false);
  }
}
