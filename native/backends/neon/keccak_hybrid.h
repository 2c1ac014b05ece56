// Keccak-f[1600] on four states: two in vector registers, and meanwhile the other two, one after
// the other, in general-purpose registers. The vector and the integer pipelines then work at once.
//
// The including file first defines `word` and its operations, as for keccak_permutation.h. They may
// use pinned_word.
#include "keccak_steps.h"

typedef struct {
  word a[MLDSA_KECCAK_WORDS], b[MLDSA_KECCAK_WORDS], c[5], d[5];
} vector_state;

STEP_INLINE word pinned_word(word a) {
  PIN("+w", a);
  return a;
}

// Intrinsics take only literal rotations.
STEP_INLINE word theta_and_rho(word a, word d, unsigned i) {
#define RHO_CASE(index, rotation) \
  case index:                     \
    return WORD_ROTATE_XOR(a, d, rotation);
  switch (i) {
    FOR_RHO(RHO_CASE)
    default:
      return WORD_XOR(a, d);
  }
}

STEP_INLINE void vector_step(vector_state *v, unsigned step, round_cursor *round) {
  if (step < STEP_EFFECT) {
    const word *a = v->a + step;
    v->c[step] = pinned_word(WORD_XOR3(WORD_XOR3(a[0], a[5], a[10]), a[15], a[20]));
  } else if (step < STEP_MOVE) {
    const unsigned x = effect_column(step);
    v->d[x] = pinned_word(WORD_XOR_ROTATED(v->c[along(x, 4)], v->c[along(x, 1)]));
  } else if (step < STEP_CHI) {
    const unsigned i = moved_word(step);
    v->b[pi_target(i)] = pinned_word(theta_and_rho(v->a[i], v->d[i % 5], i));
  } else {
    const unsigned i = step - STEP_CHI;
    v->a[i] = pinned_word(WORD_CHI(v->b[i], v->b[along(i, 1)], v->b[along(i, 2)]));
    if (i == 0) v->a[i] = pinned_word(WORD_XOR(v->a[i], WORD_SPLAT(*(*round)++)));
  }
}

// One vector step, and two of the 120 steps in two scalar rounds.
STEP_INLINE void hybrid_step(vector_state *v, scalar_state *s, unsigned step,
                             round_cursor *vector_round, round_cursor *scalar_round) {
  vector_step(v, step, vector_round);
  scalar_step(s, 2 * step % STEPS, scalar_round);
  scalar_step(s, 2 * step % STEPS + 1, scalar_round);
}

STEP_INLINE void keccak_permute_four(uint64_t *states) {
  round_cursor vector_round = mldsa_keccak_round_constants;
  vector_state v;
#define LOAD_PAIR(i) (v.a[i] = vld1q_u64(states + 4 * (i)))
  FOR_25(LOAD_PAIR, 0);
  for (size_t half = 0; half < 2; half++) {
    scalar_state s;
    scalar_load(&s, states + 2 + half, 4);
    round_cursor scalar_round = mldsa_keccak_round_constants;
    do {
#define STEP(n) hybrid_step(&v, &s, n, &vector_round, &scalar_round)
      FOR_ROUND(STEP);
    } while (rounds_remain(scalar_round));
    scalar_store(states + 2 + half, 4, &s);
  }
#define STORE_PAIR(i) vst1q_u64(states + 4 * (i), v.a[i])
  FOR_25(STORE_PAIR, 0);
}
