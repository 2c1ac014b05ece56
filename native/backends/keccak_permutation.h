// Keccak-f[1600] (FIPS 202, section 3), written once for any width of register.
//
// The including file first defines the type `word`, which holds one 64-bit word of each state, and:
//   WORD_SPLAT(constant)   the constant in every state
//   WORD_XOR(a, b)         a ^ b
//   WORD_XOR3(a, b, c)     a ^ b ^ c
//   WORD_XOR_ROTATED(a, b) a ^ (b rotated left by 1)
//   WORD_ROTATE_XOR(a, b, n)  (a ^ b) rotated left by the literal n, 0 < n < 64
//   WORD_CHI(a, b, c)      a ^ (~b & c)
// It may define WORD_PIN(a), a statement that has the compiler compute `a` before what follows.
#include "tables.h"

#ifndef WORD_PIN
#define WORD_PIN(a) (void)(a)
#endif

// rho and pi on the word at (x, y), after theta.
#define KECCAK_MOVE(x, y, rotation) WORD_ROTATE_XOR(in[(x) + 5 * (y)], d[x], rotation)

MLDSA_INLINE void keccak_copy(word *to, const word *from, size_t count) {
  MLDSA_UNROLL
  for (size_t i = 0; i < count; i++) to[i] = from[i];
}

MLDSA_INLINE void keccak_chi(word *row, word b0, word b1, word b2, word b3, word b4) {
  WORD_PIN(b0);
  WORD_PIN(b1);
  WORD_PIN(b2);
  WORD_PIN(b3);
  WORD_PIN(b4);
  row[0] = WORD_CHI(b0, b1, b2);
  row[1] = WORD_CHI(b1, b2, b3);
  row[2] = WORD_CHI(b2, b3, b4);
  row[3] = WORD_CHI(b3, b4, b0);
  row[4] = WORD_CHI(b4, b0, b1);
}

// Adds two rows to the parities of the columns.
MLDSA_INLINE void keccak_add_parity(word c[5], const word *rows) {
  MLDSA_UNROLL
  for (size_t x = 0; x < 5; x++) c[x] = WORD_XOR3(c[x], rows[x], rows[x + 5]);
}

// Takes the parities of `in`, and leaves those of `out`, gathered while its rows are in registers.
MLDSA_INLINE void keccak_round(word *restrict out, const word *restrict in, word c[5],
                               uint64_t constant) {
  word d[5];
  MLDSA_UNROLL
  for (size_t x = 0; x < 5; x++) {
    d[x] = WORD_XOR_ROTATED(c[x == 0 ? 4 : x - 1], c[x == 4 ? 0 : x + 1]);
    WORD_PIN(d[x]);
  }

  keccak_chi(out, WORD_XOR(in[0], d[0]), KECCAK_MOVE(1, 1, 44), KECCAK_MOVE(2, 2, 43),
             KECCAK_MOVE(3, 3, 21), KECCAK_MOVE(4, 4, 14));
  out[0] = WORD_XOR(out[0], WORD_SPLAT(constant));
  keccak_copy(c, out, 5);
  keccak_chi(out + 5, KECCAK_MOVE(3, 0, 28), KECCAK_MOVE(4, 1, 20), KECCAK_MOVE(0, 2, 3),
             KECCAK_MOVE(1, 3, 45), KECCAK_MOVE(2, 4, 61));
  keccak_chi(out + 10, KECCAK_MOVE(1, 0, 1), KECCAK_MOVE(2, 1, 6), KECCAK_MOVE(3, 2, 25),
             KECCAK_MOVE(4, 3, 8), KECCAK_MOVE(0, 4, 18));
  keccak_add_parity(c, out + 5);
  keccak_chi(out + 15, KECCAK_MOVE(4, 0, 27), KECCAK_MOVE(0, 1, 36), KECCAK_MOVE(1, 2, 10),
             KECCAK_MOVE(2, 3, 15), KECCAK_MOVE(3, 4, 56));
  keccak_chi(out + 20, KECCAK_MOVE(2, 0, 62), KECCAK_MOVE(3, 1, 55), KECCAK_MOVE(4, 2, 39),
             KECCAK_MOVE(0, 3, 41), KECCAK_MOVE(1, 4, 2));
  keccak_add_parity(c, out + 15);
}

// On a local copy, which the compiler may keep in registers.
MLDSA_INLINE void keccak_permute(word *state) {
  word even[MLDSA_KECCAK_WORDS], odd[MLDSA_KECCAK_WORDS], c[5];
  keccak_copy(even, state, MLDSA_KECCAK_WORDS);
  keccak_copy(c, even, 5);
  keccak_add_parity(c, even + 5);
  keccak_add_parity(c, even + 15);
  for (size_t round = 0; round < 24; round += 2) {
    keccak_round(odd, even, c, mldsa_keccak_round_constants[round]);
    keccak_round(even, odd, c, mldsa_keccak_round_constants[round + 1]);
  }
  keccak_copy(state, even, MLDSA_KECCAK_WORDS);
}
