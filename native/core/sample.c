#include "sample.h"

// Algorithm 30.
static bool take_uniform(const mldsa_backend *b, mldsa_output *output, const uint8_t *block) {
  output->count = b->sample_uniform_vartime(output->to, output->count, block);
  return output->count == MLDSA_N;
}

static bool start_next_entry(mldsa_lanes *lanes, void *source) {
  mldsa_matrix *matrix = source;
  const size_t row = matrix->row, column = matrix->column;
  if (row == matrix->params->k) return false;
  const mldsa_output entry = {.take = take_uniform,
                              .to = &matrix->a[row * matrix->row_length + column],
                              .finished = &matrix->finished[row]};
  mldsa_start_from_seed(lanes, mldsa_claim_lane(lanes, entry), MLDSA_SHAKE128_RATE,
                        (mldsa_span){matrix->rho, MLDSA_SEED_BYTES}, row << 8 | column);
  if (++matrix->column == matrix->params->l) matrix->column = 0, matrix->row++;
  return true;
}

void mldsa_begin_expand_a(mldsa_lanes *lanes, mldsa_matrix *matrix, const mldsa_params *p,
                          mldsa_ntt_poly *a, size_t row_length, const uint8_t *rho) {
  *matrix = (mldsa_matrix){.params = p, .rho = rho, .a = a, .row_length = row_length};
  lanes->refill = start_next_entry;
  lanes->source = matrix;
}

const mldsa_ntt_poly *mldsa_wait_for_row(mldsa_lanes *lanes, const mldsa_matrix *matrix,
                                         size_t row) {
  mldsa_wait(lanes, &matrix->finished[row], matrix->params->l);
  return &matrix->a[row * matrix->row_length];
}

// Algorithm 31.
static bool take_bounded(const mldsa_backend *b, mldsa_output *output, const uint8_t *block) {
  const mldsa_params *p = output->params;
  output->count = b->sample_bounded(output->to, output->count, block, p->expand_s_rate, p->eta);
  return output->count == MLDSA_N;
}

void mldsa_expand_s(mldsa_lanes *lanes, const mldsa_params *p, mldsa_poly *s,
                    const uint8_t *rho_prime) {
  size_t finished = 0;
  for (size_t i = 0; i < p->l + p->k; i++) {
    const size_t lane = mldsa_claim_lane(
        lanes,
        (mldsa_output){.take = take_bounded, .to = &s[i], .params = p, .finished = &finished});
    mldsa_start_from_seed(lanes, lane, p->expand_s_rate,
                          (mldsa_span){rho_prime, p->rho_prime_bytes}, i);
  }
  mldsa_wait(lanes, &finished, p->l + p->k);
}

void mldsa_start_mask(mldsa_lanes *lanes, const mldsa_params *p, mldsa_packed_mask *mask,
                      const uint8_t *rho_double_prime, size_t nonce, size_t *finished) {
  const size_t lane =
      mldsa_claim_lane_for_bytes(lanes, mask->bytes, 32 * (size_t)p->z_bits, finished);
  mldsa_start_from_seed(lanes, lane, MLDSA_SHAKE256_RATE,
                        (mldsa_span){rho_double_prime, p->mu_bytes}, nonce);
}

// Algorithm 29's shuffle, given each step's j. Step i moves what is at j to i and puts its term at
// j. Going backwards, `end` says where what is now at each position will end up.
static void place_terms(mldsa_challenge *c, uint64_t signs) {
  uint8_t end[MLDSA_N];
  for (size_t i = 0; i < MLDSA_N; i++) end[i] = (uint8_t)i;
  for (size_t term = c->tau, i = MLDSA_N - 1; term-- > 0; i--) {
    const size_t j = c->exponents[term];
    c->exponents[term] = (uint16_t)(end[j] + (signs >> term & 1) * MLDSA_N);
    end[j] = end[i];
  }
}

// Gathers each step's j in the exponents. The first eight bytes of the stream are the signs.
static bool take_challenge(const mldsa_backend *b, mldsa_output *output, const uint8_t *block) {
  (void)b;
  mldsa_challenge *c = output->to;
  const bool is_first = output->count++ == 0;
  const size_t first_i = MLDSA_N - output->params->tau;
  if (is_first) output->signs = mldsa_load64(block);
  size_t i = is_first ? first_i : first_i + c->tau;
  for (size_t n = is_first ? 8 : 0; n < MLDSA_SHAKE256_RATE && i < MLDSA_N; n++) {
    const size_t j = block[n];
    c->exponents[i - first_i] = (uint16_t)j;
    i += j <= i;
  }
  c->tau = i - first_i;
  if (i == MLDSA_N) place_terms(c, output->signs);
  return i == MLDSA_N;
}

void mldsa_start_sample_in_ball_vartime(mldsa_lanes *lanes, const mldsa_params *p,
                                        mldsa_challenge *c, const uint8_t *c_tilde,
                                        size_t *finished) {
  const size_t lane = mldsa_claim_lane(
      lanes, (mldsa_output){.take = take_challenge, .to = c, .params = p, .finished = finished});
  mldsa_start_hash(lanes, lane, (mldsa_span){c_tilde, p->challenge_seed_bytes},
                   (mldsa_span){NULL, 0});
}

void mldsa_challenge_ntt(const mldsa_backend *b, mldsa_ntt_poly *c_hat, const mldsa_challenge *c) {
  mldsa_poly dense;
  mldsa_fill(&dense, 0, sizeof dense);
  for (size_t term = 0; term < c->tau; term++) {
    dense.c[c->exponents[term] % MLDSA_N] = 1 - 2 * (c->exponents[term] / MLDSA_N);
  }
  b->ntt(c_hat, &dense);
}
