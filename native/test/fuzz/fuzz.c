#define _DEFAULT_SOURCE
#include "fuzz.h"

#include <stdio.h>

const mldsa_backend *backends[MLDSA_BACKENDS_MAX];
size_t backend_count;

static mldsa_span input;
static void *blocks[512];
static size_t block_count;

_Noreturn void fail(const char *file, int line, const char *condition) {
  (void)fprintf(stderr, "%s:%d: %s\n", file, line, condition);
  abort();
}

bool input_left(void) { return input.length > 0; }

void take_bytes(uint8_t *out, size_t length) {
  const size_t taken = mldsa_min(length, input.length);
  if (taken > 0) memcpy(out, input.data, taken);
  memset(out + taken, 0, length - taken);
  input = (mldsa_span){input.data + taken, input.length - taken};
}

uint32_t take(size_t bytes) {
  uint8_t word[8] = {0};
  take_bytes(word, bytes);
  return (uint32_t)mldsa_load64(word);
}

size_t take_below(size_t limit) { return take(limit > 256 ? 2 : 1) % limit; }

static void *aligned(size_t size) {
  void *memory = NULL;
  CHECK(posix_memalign(&memory, 64, size) == 0);
  return memory;
}

void *scratch(size_t size) {
  CHECK(block_count < sizeof blocks / sizeof *blocks);
  return blocks[block_count++] = aligned(size);
}

uint8_t *scratch_copy(const uint8_t *bytes, size_t length) {
  return memcpy(scratch(length), bytes, length);
}

void edit(uint8_t *bytes, size_t length) {
  if (length == 0) return;
  const size_t offset = take_below(length), run = mldsa_min(take(1), length - offset);
  if (run == 0) bytes[offset] ^= take(1);
  take_bytes(bytes + offset, run);
}

const fixed_key *key_of_set(size_t set) {
  static fixed_key keys[MLDSA_SET_COUNT];
  fixed_key *key = &keys[set];
  if (key->p != NULL) return key;
  const mldsa_params *p = key->p = &mldsa_sets[set];
  const mldsa_backend *b = &mldsa_backend_portable;
  const uint8_t seed[MLDSA_SEED_BYTES] = {(uint8_t)set};
  key->signing_key = aligned(mldsa_signing_key_size(p));
  key->verifying_key = aligned(mldsa_verifying_key_size(p));
  mldsa_key_work *work = scratch(mldsa_key_work_size());
  mldsa_generate(p, b, key->pk, key->sk, seed, work);
  mldsa_expand_private_key(p, b, key->signing_key, key->sk, work);
  mldsa_expand_public_key(p, b, key->verifying_key, key->pk);
  return key;
}

static void planted_unpack(mldsa_poly *a, const uint8_t *bytes, mldsa_packing packing) {
  mldsa_backend_portable.unpack(a, bytes, packing);
  if (bytes[0] % 4 == 0) a->c[0] = 0;
}

// The control: with MLDSA_PLANT in the environment, one back end has a fault that must be found.
static void choose_backends(void) {
  static mldsa_backend faulty;
  backend_count = mldsa_available_backends(backends);
  if (getenv("MLDSA_PLANT") != NULL) {
    faulty = mldsa_backend_portable;
    faulty.unpack = planted_unpack;
    backends[0] = &faulty;
    backends[1] = &mldsa_backend_portable;
    backend_count = 2;
  }
  for (size_t i = 0; i < backend_count; i++) {
    (void)fprintf(stderr, "back end: %s\n", backends[i]->name);
  }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  if (backend_count == 0) choose_backends();
  input = (mldsa_span){data, size};
  fuzz();
  while (block_count > 0) free(blocks[--block_count]);
  return 0;
}
