// Packing against a bit-by-bit definition, on buffers that end at a guard page.
#include "support.h"

static void test_packing(const mldsa_backend *b, mldsa_packing packing) {
  const size_t length = 32 * packing.bits;
  uint8_t *expected = allocate(length), *actual = allocate(length);
  for (size_t round = 0; round < 100; round++) {
    mldsa_poly codes, a, unpacked;
    fill_pattern(codes.c, 0, (1 << packing.bits) - 1, round);
    memset(expected, 0, length);
    for (size_t i = 0; i < MLDSA_N; i++) {
      a.c[i] = packing.top == 0 ? codes.c[i] : packing.top - codes.c[i];
      for (size_t bit = 0, at = i * packing.bits; bit < packing.bits; bit++, at++) {
        expected[at / 8] |= (codes.c[i] >> bit & 1) << at % 8;
      }
    }
    b->pack(actual, &a, packing);
    CHECK(memcmp(actual, expected, length) == 0);
    b->unpack(&unpacked, expected, packing);
    CHECK(memcmp(&unpacked, &a, sizeof a) == 0);
  }
}

void test_backend(const mldsa_backend *b) {
  const uint32_t widths[] = {3, 4, 6, 10, 13, 18, 20};
  for (size_t i = 0; i < sizeof widths / sizeof *widths; i++) {
    test_packing(b, (mldsa_packing){widths[i], 0});
    test_packing(b, (mldsa_packing){widths[i], 1 << (widths[i] - 1)});
  }
  test_packing(b, (mldsa_packing){3, 2});
  test_packing(b, (mldsa_packing){4, 4});
}
