// The accumulated digests of C2SP's CCTV project: 10,000 keys and signatures for each set.
// With MLDSA_QUICK in the environment, for emulators and sanitizers, it stops at the digest of 100.
#include <stdio.h>
#include <stdlib.h>

#include "support.h"

static const char *const DIGESTS[][2] = {
    [MLDSA_44] = {"d51148e1f9f4fa1a723a6cf42e25f2a99eb5c1b378b3d2dbbd561b1203beeae4",
                  "e7fd21f6a59bcba60d65adc44404bb29a7c00e5d8d3ec06a732c00a306a7d143"},
    [MLDSA_65] = {"8358a1843220194417cadbc2651295cd8fc65125b5a5c1a239a16dc8b57ca199",
                  "5ff5e196f0b830c3b10a9eb5358e7c98a3a20136cb677f3ae3b90175c3ace329"},
    [MLDSA_87] = {"8c3ad714777622b8f21ce31bb35f71394f23bc0fcf3c78ace5d608990f3b061b",
                  "80a8cf39317f7d0be0e24972c51ac152bd2a3e09bc0c32ce29dd82c4e7385e60"},
};

enum { RATE = MLDSA_SHAKE128_RATE };

typedef struct {
  uint64_t state[MLDSA_KECCAK_WORDS];
  size_t position;
} shake128;

static void absorb(shake128 *shake, const uint8_t *bytes, size_t length) {
  for (size_t i = 0; i < length; i++) {
    shake->state[shake->position / 8] ^= (uint64_t)bytes[i] << 8 * (shake->position % 8);
    shake->position = (shake->position + 1) % RATE;
    if (shake->position == 0) mldsa_backend_portable.keccak(shake->state);
  }
}

static shake128 padded(shake128 shake) {
  shake.state[shake.position / 8] ^= 0x1fULL << 8 * (shake.position % 8);
  shake.state[RATE / 8 - 1] ^= 1ULL << 63;
  shake.position = 0;
  return shake;
}

static void squeeze(shake128 *shake, uint8_t out[32]) {
  for (size_t i = 0; i < 32; i++) {
    if (shake->position == 0) mldsa_backend_portable.keccak(shake->state);
    out[i] = (uint8_t)(shake->state[shake->position / 8] >> 8 * (shake->position % 8));
    shake->position = (shake->position + 1) % RATE;
  }
}

void test_backend(const mldsa_backend *b) {
  const size_t total = getenv("MLDSA_QUICK") != NULL ? 100 : 10000;
  const mldsa_span empty = {NULL, 0};
  for (size_t set = MLDSA_44; set <= MLDSA_87; set++) {
    const key_pair keys = allocate_key_pair(&mldsa_sets[set], b);
    shake128 digest = {{0}, 0}, seeds = padded(digest);
    for (size_t count = 1; count <= total; count++) {
      uint8_t bytes[32], signature[MLDSA_SIGNATURE_MAX];
      squeeze(&seeds, bytes);
      generate_key_pair(&keys, bytes);
      sign_message(&keys, empty, signature);
      CHECK(verify_message(&keys, empty, signature) == MLDSA_OK);
      absorb(&digest, keys.pk, mldsa_public_key_bytes(keys.p));
      absorb(&digest, signature, mldsa_signature_bytes(keys.p));
      if (count == 100 || count == 10000) {
        shake128 finished = padded(digest);
        squeeze(&finished, bytes);
        CHECK(equals_hex(bytes, DIGESTS[set][count == 10000]));
      }
    }
    printf("%s, %s: the digest of %zu keys matches\n", b->name, keys.p->name, total);
  }
}
