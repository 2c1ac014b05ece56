// What the libFuzzer targets share. test/memory-safety/fuzz.mts builds and runs them.
#ifndef MLDSA_TEST_FUZZ_FUZZ_H
#define MLDSA_TEST_FUZZ_FUZZ_H

#include <stdlib.h>
#include <string.h>

#include "core/mldsa.h"

#define CHECK(condition) ((condition) ? (void)0 : fail(__FILE__, __LINE__, #condition))
_Noreturn void fail(const char *file, int line, const char *condition);

// Each target defines this. It is called once for each input.
void fuzz(void);

// The back ends that this CPU can run. The portable one is last.
extern const mldsa_backend *backends[MLDSA_BACKENDS_MAX];
extern size_t backend_count;

// These read the input, which goes on with zeros after its end.
bool input_left(void);
uint32_t take(size_t bytes);  // up to 4
size_t take_below(size_t limit);
void take_bytes(uint8_t *out, size_t length);

// Memory of exactly this size, so that AddressSanitizer sees one byte too many. It is 64-byte
// aligned, and lasts until fuzz returns.
void *scratch(size_t size);
uint8_t *scratch_copy(const uint8_t *bytes, size_t length);

// Overwrites a run of bytes, or flips bits in one, as the input says.
void edit(uint8_t *bytes, size_t length);

// Random bytes would fail at the first check, so targets edit a valid key or signature.
typedef struct {
  const mldsa_params *p;
  uint8_t pk[MLDSA_PUBLIC_KEY_MAX], sk[MLDSA_PRIVATE_KEY_MAX];
  mldsa_signing_key *signing_key;
  mldsa_verifying_key *verifying_key;
} fixed_key;

const fixed_key *key_of_set(size_t set);

#endif
