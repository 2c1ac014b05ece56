// What the C tests share. Each test program defines test_backend; support.c has main.
#ifndef MLDSA_TEST_SUPPORT_H
#define MLDSA_TEST_SUPPORT_H

#include <string.h>

#include "core/mldsa.h"

// Called once for each back end that this CPU can run.
void test_backend(const mldsa_backend *b);

#define CHECK(condition) ((condition) ? (void)0 : fail(__FILE__, __LINE__, #condition))
_Noreturn void fail(const char *file, int line, const char *condition);

// A seeded generator, restarted for each back end.
uint32_t random_word(void);
int32_t random_between(int32_t low, int32_t high);  // both included
void random_bytes(uint8_t *out, size_t length);

// Fills with values in [low, high]. Rounds 0 and 1 are all low and all high; the next sixteen
// alternate the two in runs of each power of two; later rounds mix them or are uniform.
void fill_pattern(int32_t c[MLDSA_N], int32_t low, int32_t high, size_t round);

int32_t mod_q(int64_t a);  // in [0, q)

// Memory that ends at a page which faults, where the system has such pages. It is 64-byte aligned
// if its size is a multiple of 64, and lasts until test_backend returns.
void *allocate(size_t size);

bool equals_hex(const uint8_t *bytes, const char *hex);

// b with another number of lanes, which it permutes one by one, so that any CPU can run the
// schedule of any back end. The result lasts until the next call.
const mldsa_backend *with_lanes(const mldsa_backend *b, size_t lanes);

// A key pair with all that it takes to sign and verify.
typedef struct {
  const mldsa_params *p;
  const mldsa_backend *b;
  uint8_t *pk, *sk;
  mldsa_signing_key *signing_key;
  mldsa_verifying_key *verifying_key;
  mldsa_key_work *key_work;
  mldsa_sign_work *sign_work;
  mldsa_verify_work *verify_work;
} key_pair;

key_pair allocate_key_pair(const mldsa_params *p, const mldsa_backend *b);
void generate_key_pair(const key_pair *keys, const uint8_t *seed);
// Deterministic, in the pure form with no context.
void sign_message(const key_pair *keys, mldsa_span message, uint8_t *signature);
mldsa_status verify_message(const key_pair *keys, mldsa_span message, const uint8_t *signature);

#endif
