// A Keccak round cut into 60 steps of a few instructions, so that rounds on different registers can
// be interleaved. Word i of a state is the one at (x, y) = (i % 5, i / 5).
//
// Every function here is called with a constant step, and folds down to that step's instructions.
#ifndef MLDSA_BACKENDS_NEON_KECCAK_STEPS_H
#define MLDSA_BACKENDS_NEON_KECCAK_STEPS_H

#include "../tables.h"

// Without the optimiser nothing folds, and forced inlining would take megabytes of code and stack.
#if defined(MLDSA_GNU) && !defined(__OPTIMIZE__)
#define STEP_INLINE static inline
#else
#define STEP_INLINE MLDSA_INLINE
#endif

// Where each phase starts: the parities c and the effects d of theta, a column to a step; the rest
// of theta with rho and pi, from a to b; and chi with iota, from b to a.
enum { STEP_PARITY = 0, STEP_EFFECT = 5, STEP_MOVE = 10, STEP_CHI = 35, STEPS = 60 };

// step(n) for each n from `first`. These are not loops, as nothing makes MSVC unroll one.
#define FOR_5(step, first) \
  step(first), step((first) + 1), step((first) + 2), step((first) + 3), step((first) + 4)
#define FOR_25(step, first)                                                \
  FOR_5(step, first), FOR_5(step, (first) + 5), FOR_5(step, (first) + 10), \
      FOR_5(step, (first) + 15), FOR_5(step, (first) + 20)
#define FOR_30(step, first) FOR_25(step, first), FOR_5(step, (first) + 25)
#define FOR_ROUND(step) FOR_30(step, 0), FOR_30(step, 30)

// FIPS 202, table 2, as entry(i, rotation) for every word but the first.
// clang-format off
#define FOR_RHO(entry) \
  entry(1, 1) entry(2, 62) entry(3, 28) entry(4, 27) \
  entry(5, 36) entry(6, 44) entry(7, 6) entry(8, 55) entry(9, 20) \
  entry(10, 3) entry(11, 10) entry(12, 43) entry(13, 25) entry(14, 39) \
  entry(15, 41) entry(16, 45) entry(17, 15) entry(18, 21) entry(19, 8) \
  entry(20, 18) entry(21, 2) entry(22, 61) entry(23, 56) entry(24, 14)
// clang-format on

// The word n places along the row from word i.
STEP_INLINE unsigned along(unsigned i, unsigned n) { return i - i % 5 + (i + n) % 5; }

// The word that pi moves to word i, and the word to which it moves word i.
STEP_INLINE unsigned pi_source(unsigned i) { return (i + 3 * (i / 5)) % 5 + 5 * (i % 5); }
STEP_INLINE unsigned pi_target(unsigned i) { return i / 5 + 5 * ((2 * i + 3 * (i / 5)) % 5); }

// In this order each effect but the first is the last use of a parity, which frees its register.
STEP_INLINE unsigned effect_column(unsigned step) { return 2 * (step - STEP_EFFECT) % 5; }

// Column by column, which frees the effects early.
STEP_INLINE unsigned moved_word(unsigned step) {
  return (step - STEP_MOVE) / 5 + 5 * ((step - STEP_MOVE) % 5);
}

// Makes the compiler compute `value` as written. GCC must also keep the order, or it spills more.
#if defined(__clang__)
#define PIN(constraint, value) __asm__("" : constraint(value))
#elif defined(__GNUC__)
#define PIN(constraint, value) __asm__ volatile("" : constraint(value))
#else
#define PIN(constraint, value) (void)(value)
#endif

// Points to the next round constant. It stays in memory, as no register is left for it.
typedef const uint64_t *volatile round_cursor;

STEP_INLINE bool rounds_remain(const uint64_t *next) {
  return next != mldsa_keccak_round_constants + 24;
}

// One state in general-purpose registers. EOR and BIC rotate an operand for free, so rho is put
// off: each word lags behind its true value by a fixed rotation, which the next use makes up.
typedef struct {
  uint64_t a[MLDSA_KECCAK_WORDS], b[MLDSA_KECCAK_WORDS], c[5], d[5];
} scalar_state;

STEP_INLINE unsigned rho(unsigned i) {
#define RHO_OF(word, rotation) i == (word) ? (rotation):
  return FOR_RHO(RHO_OF) 0;
}

// The lag of d[x] is that of c[x - 1], which is that of a[x - 1]. Only d[0] is rotated outright,
// which closes the cycle and leaves a[0] true for iota.
STEP_INLINE unsigned effect_lag(unsigned x) {
  return (x > 1 ? rho(6) : 0) + (x > 2 ? rho(12) : 0) + (x > 3 ? rho(18) : 0);
}

// Of a[i] and of b[i].
STEP_INLINE unsigned lag(unsigned i) { return effect_lag(pi_source(i) % 5) + rho(pi_source(i)); }

// Left by n mod 64.
STEP_INLINE uint64_t rotate(uint64_t a, unsigned n) { return a << n % 64 | a >> (0 - n) % 64; }

STEP_INLINE uint64_t pinned(uint64_t a) {
  PIN("+r", a);
  return a;
}

STEP_INLINE uint64_t xor_rotated(uint64_t a, uint64_t b, unsigned n) {
  return pinned(a ^ rotate(b, n));
}

// Pinning the word again keeps the compiler from sharing this rotation with its next use, which
// would cost an instruction and a register.
STEP_INLINE uint64_t add_to_parity(uint64_t parity, uint64_t *a, unsigned n) {
  parity = xor_rotated(parity, *a, n);
  *a = pinned(*a);
  return parity;
}

STEP_INLINE void scalar_step(scalar_state *s, unsigned step, round_cursor *round) {
  if (step < STEP_EFFECT) {
    const unsigned x = step;
    s->c[x] = s->a[x];
#define ADD_ROW(y) (s->c[x] = add_to_parity(s->c[x], &s->a[x + 5 * (y)], lag(x + 5 * (y)) - lag(x)))
    ADD_ROW(1), ADD_ROW(2), ADD_ROW(3), ADD_ROW(4);
  } else if (step < STEP_MOVE) {
    const unsigned x = effect_column(step), left = along(x, 4), right = along(x, 1);
    s->d[x] = xor_rotated(s->c[left], s->c[right], lag(right) + 1 - lag(left));
    if (x == 0) s->d[x] = pinned(rotate(s->d[x], lag(left)));
  } else if (step < STEP_CHI) {
    const unsigned i = moved_word(step);
    s->b[pi_target(i)] = xor_rotated(s->d[i % 5], s->a[i], lag(i) - effect_lag(i % 5));
  } else {
    const unsigned i = step - STEP_CHI, next = along(i, 1), last = along(i, 2);
    const uint64_t masked = pinned(s->b[last] & ~rotate(s->b[next], lag(next) - lag(last)));
    s->a[i] = xor_rotated(s->b[i], masked, lag(last) - lag(i));
    if (i == 0) s->a[i] = pinned(s->a[i] ^ *(*round)++);
  }
}

// These two take a state whose words lie `width` apart.
STEP_INLINE void scalar_load(scalar_state *s, const uint64_t *words, size_t width) {
#define LOAD_WORD(i) (s->a[i] = rotate(words[width * (i)], 0 - lag(i)))
  FOR_25(LOAD_WORD, 0);
}

STEP_INLINE void scalar_store(uint64_t *words, size_t width, const scalar_state *s) {
#define STORE_WORD(i) (words[width * (i)] = rotate(s->a[i], lag(i)))
  FOR_25(STORE_WORD, 0);
}

#endif
