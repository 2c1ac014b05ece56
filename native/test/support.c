#define _DEFAULT_SOURCE
#include "support.h"

#include <stdio.h>
#include <stdlib.h>

#ifndef _WIN32
#include <sys/mman.h>
#endif

static const char *backend_name = "";
static uint64_t generator;

_Noreturn void fail(const char *file, int line, const char *condition) {
  (void)fprintf(stderr, "%s:%d: on %s: %s\n", file, line, backend_name, condition);
  exit(1);
}

// For the checked build.
_Noreturn void mldsa_broken_invariant(const char *invariant) {
  (void)fprintf(stderr, "on %s: broken invariant: %s\n", backend_name, invariant);
  exit(1);
}

// The high half of a linear congruential generator, with Knuth's MMIX constants.
uint32_t random_word(void) {
  generator = generator * 6364136223846793005ULL + 1442695040888963407ULL;
  return (uint32_t)(generator >> 32);
}

int32_t random_between(int32_t low, int32_t high) {
  return (int32_t)(low + (int64_t)(random_word() * (uint64_t)((int64_t)high - low + 1) >> 32));
}

void random_bytes(uint8_t *out, size_t length) {
  for (size_t i = 0; i < length; i++) out[i] = (uint8_t)(random_word() >> 24);
}

void fill_pattern(int32_t c[MLDSA_N], int32_t low, int32_t high, size_t round) {
  for (size_t i = 0; i < MLDSA_N; i++) {
    if (round < 18) {
      const size_t run = round < 2 ? 0 : i >> (round / 2 - 1);
      c[i] = (run + round) % 2 == 0 ? low : high;
    } else if (round % 2 == 0) {
      c[i] = random_between(0, 1) == 0 ? low : high;
    } else {
      c[i] = random_between(low, high);
    }
  }
}

int32_t mod_q(int64_t a) { return (int32_t)((a % MLDSA_Q + MLDSA_Q) % MLDSA_Q); }

enum { PAGE = 1 << 16, ARENA = 1 << 28 };  // PAGE is a multiple of every page size
static uint8_t *arena;
static size_t arena_used;

static void reset_arena(void) {
  arena_used = 0;
#ifdef _WIN32
  if (arena == NULL) arena = _aligned_malloc(ARENA, PAGE);
  CHECK(arena != NULL);
#else
  if (arena != NULL) CHECK(munmap(arena, ARENA) == 0);
  arena = mmap(NULL, ARENA, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  CHECK(arena != MAP_FAILED);
#endif
}

void *allocate(size_t size) {
  const size_t usable = (size / PAGE + 1) * PAGE;
  uint8_t *start = arena + arena_used;
  arena_used += usable + PAGE;
  CHECK(arena_used <= ARENA);
#ifndef _WIN32
  CHECK(mprotect(start, usable, PROT_READ | PROT_WRITE) == 0);
#endif
  return memset(start + usable - size, 0xa5, size);
}

bool equals_hex(const uint8_t *bytes, const char *hex) {
  static const char digits[] = "0123456789abcdef";
  for (size_t i = 0; hex[i] != '\0'; i++) {
    if (hex[i] != digits[i % 2 == 0 ? bytes[i / 2] >> 4 : bytes[i / 2] & 15]) return false;
  }
  return true;
}

static mldsa_backend widened;

static void permute_each_lane(uint64_t *states) {
  for (size_t lane = 0; lane < widened.lanes; lane++) {
    uint64_t state[MLDSA_KECCAK_WORDS];
    for (size_t w = 0; w < MLDSA_KECCAK_WORDS; w++) state[w] = states[w * widened.lanes + lane];
    widened.keccak(state);
    for (size_t w = 0; w < MLDSA_KECCAK_WORDS; w++) states[w * widened.lanes + lane] = state[w];
  }
}

static void read_each_lane(uint8_t *out, size_t stride, const uint64_t *states, size_t rate) {
  for (size_t lane = 0; lane < widened.lanes; lane++) {
    for (size_t w = 0; w < rate / 8; w++)
      mldsa_store64(out + lane * stride + 8 * w, states[w * widened.lanes + lane]);
  }
}

const mldsa_backend *with_lanes(const mldsa_backend *b, size_t lanes) {
  CHECK(lanes >= 1 && lanes <= MLDSA_LANES_MAX);
  widened = *b;
  widened.lanes = lanes;
  widened.least_lanes = lanes / 2 + 1;  // as on NEON
  widened.keccak_lanes = permute_each_lane;
  widened.read_lanes = read_each_lane;
  return &widened;
}

key_pair allocate_key_pair(const mldsa_params *p, const mldsa_backend *b) {
  return (key_pair){p,
                    b,
                    allocate(mldsa_public_key_bytes(p)),
                    allocate(mldsa_private_key_bytes(p)),
                    allocate(mldsa_signing_key_size(p)),
                    allocate(mldsa_verifying_key_size(p)),
                    allocate(mldsa_key_work_size()),
                    allocate(mldsa_sign_work_size(b, 1)),
                    allocate(mldsa_verify_work_size(b, 1))};
}

void generate_key_pair(const key_pair *keys, const uint8_t *seed) {
  mldsa_generate(keys->p, keys->b, keys->pk, keys->sk, seed, keys->key_work);
  mldsa_expand_private_key(keys->p, keys->b, keys->signing_key, keys->sk, keys->key_work);
  mldsa_expand_public_key(keys->p, keys->b, keys->verifying_key, keys->pk);
}

void sign_message(const key_pair *keys, mldsa_span message, uint8_t *signature) {
  static const uint8_t zeros[MLDSA_SEED_BYTES];
  const mldsa_sign_request request = {
      keys->p, keys->signing_key, {.form = MLDSA_FORM_PURE, .body = message}, zeros, signature};
  CHECK(mldsa_sign(keys->b, &request, 1, keys->sign_work) == MLDSA_OK);
}

mldsa_status verify_message(const key_pair *keys, mldsa_span message, const uint8_t *signature) {
  mldsa_verify_request request = {.params = keys->p,
                                  .key = keys->verifying_key,
                                  .message = {.form = MLDSA_FORM_PURE, .body = message},
                                  .signature = {signature, mldsa_signature_bytes(keys->p)}};
  mldsa_verify(keys->b, &request, 1, keys->verify_work);
  return request.status;
}

// Arguments name the back ends to test, each of which must be there. The default is all.
int main(int argc, char **argv) {
  const mldsa_backend *backends[MLDSA_BACKENDS_MAX];
  const size_t count = mldsa_available_backends(backends);
  int tested = 0;
  for (size_t i = 0; i < count; i++) {
    bool wanted = argc == 1;
    for (int n = 1; n < argc; n++) wanted |= strcmp(argv[n], backends[i]->name) == 0;
    if (!wanted) continue;
    backend_name = backends[i]->name;
    generator = 1;
    reset_arena();
    test_backend(backends[i]);
    printf("%s: passed\n", backend_name);
    tested++;
  }
  CHECK(tested >= argc - 1);
  return 0;
}
