#include "sample.h"

#include "shake.h"

typedef struct {
  MLDSA_ALIGNED uint8_t bytes[MLDSA_SHAKE128_RATE];
} block;

void mldsa_expand_a(const mldsa_params *p, const mldsa_backend *b, mldsa_ntt_poly *a,
                    size_t row_length, const uint8_t *rho) {
  mldsa_streams streams;
  block blocks[MLDSA_LANES_MAX];
  size_t row = 0, column = 0;
  for (size_t left = p->k * p->l; left > 0;) {
    const size_t count = mldsa_min(left, b->lanes);
    mldsa_ntt_poly *entries[MLDSA_LANES_MAX];
    size_t filled[MLDSA_LANES_MAX] = {0};
    mldsa_streams_begin(&streams, b, MLDSA_SHAKE128_RATE, count);
    for (size_t lane = 0; lane < count; lane++, left--) {
      mldsa_streams_seed_with_nonce(&streams, lane, (mldsa_span){rho, MLDSA_SEED_BYTES},
                                    row << 8 | column);
      entries[lane] = &a[row * row_length + column];
      if (++column == p->l) column = 0, row++;
    }
    for (bool done = false; !done;) {
      mldsa_streams_squeeze(&streams, (uint8_t *)blocks, sizeof(block));
      done = true;
      for (size_t lane = 0; lane < count; lane++) {
        filled[lane] = b->sample_uniform_vartime(entries[lane], filled[lane], blocks[lane].bytes);
        done &= filled[lane] == MLDSA_N;
      }
    }
  }
}

void mldsa_expand_s(const mldsa_params *p, const mldsa_backend *b, mldsa_poly *s,
                    const uint8_t *rho_prime) {
  mldsa_streams streams;
  block blocks[MLDSA_LANES_MAX];
  for (size_t first = 0, count = 0; first < p->l + p->k; first += count) {
    count = mldsa_min(p->l + p->k - first, b->lanes);
    size_t filled[MLDSA_LANES_MAX] = {0};
    mldsa_streams_begin(&streams, b, p->expand_s_rate, count);
    for (size_t lane = 0; lane < count; lane++) {
      mldsa_streams_seed_with_nonce(&streams, lane, (mldsa_span){rho_prime, p->rho_prime_bytes},
                                    first + lane);
    }
    for (bool done = false; !done;) {
      mldsa_streams_squeeze(&streams, (uint8_t *)blocks, sizeof(block));
      done = true;
      for (size_t lane = 0; lane < count; lane++) {
        filled[lane] = b->sample_bounded(&s[first + lane], filled[lane], blocks[lane].bytes,
                                         p->expand_s_rate, p->eta);
        done &= filled[lane] == MLDSA_N;
      }
    }
  }
}

void mldsa_expand_masks(const mldsa_params *p, const mldsa_backend *b, mldsa_packed_mask *masks,
                        const uint8_t *rho_double_prime, size_t first) {
  mldsa_streams streams;
  mldsa_streams_begin(&streams, b, MLDSA_SHAKE256_RATE, b->lanes);
  for (size_t lane = 0; lane < b->lanes; lane++) {
    mldsa_streams_seed_with_nonce(&streams, lane, (mldsa_span){rho_double_prime, p->mu_bytes},
                                  first + lane);
  }
  for (size_t at = 0; at < sizeof *masks; at += MLDSA_SHAKE256_RATE) {
    mldsa_streams_squeeze(&streams, (uint8_t *)masks + at, sizeof *masks);
  }
}

// SampleInBall between two blocks. It tracks where each term is, so c is never scanned.
typedef struct {
  uint8_t term_at[MLDSA_N];              // 1 + the term at each position, or 0 for none
  uint8_t positions[1 + MLDSA_TAU_MAX];  // indexed likewise; the first is a dummy
  uint64_t signs;
  size_t placed;
} ball;

static void place_terms(ball *state, size_t tau, const uint8_t *bytes, size_t length) {
  size_t placed = state->placed;
  for (size_t n = 0; n < length && placed < tau; n++) {
    const size_t i = MLDSA_N - tau + placed;
    const uint8_t j = bytes[n];
    if (j > i) continue;
    const uint8_t moved = state->term_at[j];
    state->term_at[i] = moved;
    state->positions[moved] = (uint8_t)i;
    state->term_at[j] = (uint8_t)++placed;
    state->positions[placed] = j;
  }
  state->placed = placed;
}

void mldsa_sample_in_ball_vartime(const mldsa_backend *b, const mldsa_challenge_job *jobs,
                                  size_t count) {
  mldsa_streams streams;
  block blocks[MLDSA_LANES_MAX];
  ball balls[MLDSA_LANES_MAX];
  mldsa_fill(balls, 0, count * sizeof *balls);
  mldsa_streams_begin(&streams, b, MLDSA_SHAKE256_RATE, count);
  for (size_t lane = 0; lane < count; lane++) {
    const mldsa_span seed = {jobs[lane].c_tilde, jobs[lane].params->challenge_seed_bytes};
    mldsa_streams_seed(&streams, lane, seed);
  }

  // The first eight bytes of a stream are the signs.
  size_t start = 8;
  for (bool done = false; !done; start = 0) {
    mldsa_streams_squeeze(&streams, (uint8_t *)blocks, sizeof(block));
    done = true;
    for (size_t lane = 0; lane < count; lane++) {
      const size_t tau = jobs[lane].params->tau;
      if (start != 0) balls[lane].signs = mldsa_load64(blocks[lane].bytes);
      place_terms(&balls[lane], tau, blocks[lane].bytes + start, MLDSA_SHAKE256_RATE - start);
      done &= balls[lane].placed == tau;
    }
  }

  for (size_t lane = 0; lane < count; lane++) {
    mldsa_challenge *c = jobs[lane].out;
    uint64_t signs = balls[lane].signs;
    c->tau = balls[lane].placed;
    for (size_t term = 0; term < c->tau; term++, signs >>= 1) {
      c->exponents[term] = (uint16_t)(balls[lane].positions[1 + term] + (signs & 1) * MLDSA_N);
    }
  }
}

void mldsa_challenge_ntt(const mldsa_backend *b, mldsa_ntt_poly *c_hat, const mldsa_challenge *c) {
  mldsa_poly dense;
  mldsa_fill(&dense, 0, sizeof dense);
  for (size_t term = 0; term < c->tau; term++) {
    dense.c[c->exponents[term] % MLDSA_N] = 1 - 2 * (c->exponents[term] / MLDSA_N);
  }
  b->ntt(c_hat, &dense);
}
