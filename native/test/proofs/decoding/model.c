// Stands in for all that decoding calls. Each function only requires that its buffers are there.
// None writes, as what it would write to has any contents already.
#include "model.h"

#include "core/guard.h"
#include "core/sample.h"

size_t any_below(size_t limit) {
  const size_t value = nondet_size();
  ASSUME(value < limit);
  return value;
}

// A copy, whose members CBMC can follow one by one.
const mldsa_params *any_set(void) {
  static mldsa_params set;
  const size_t index = any_below(MLDSA_SET_COUNT);
  set = mldsa_sets[index];
#ifdef LEVEL  // A run for each of the three, as products of unknowns are slow to reason about.
  ASSUME(index % 3 == LEVEL);
  const mldsa_params *level = &mldsa_sets[LEVEL];
  REQUIRE(set.k == level->k && set.l == level->l && set.eta_bits == level->eta_bits, "one level");
  set.k = level->k, set.l = level->l, set.eta_bits = level->eta_bits;
#endif
  return &set;
}

void *any_bytes(size_t length) { return malloc(length); }

// In place of memcpy and memset.
void model_copy(void *to, const void *from, size_t length) {
  READS(from, length);
  WRITES(to, length);
}

void model_fill(void *to, int byte, size_t length) {
  (void)byte;
  WRITES(to, length);
}

// Kernels

#define MAPS(out, in) model_copy(out, in, sizeof(mldsa_poly))

static void ntt(mldsa_ntt_poly *out, const mldsa_poly *a) { MAPS(out, a); }

static void inverse_ntt(mldsa_poly *out, const mldsa_ntt_poly *a) { MAPS(out, a); }

static void dot(mldsa_ntt_poly *out, const mldsa_ntt_poly *a, const mldsa_ntt_poly *b,
                size_t count) {
  READS(a, count * sizeof *a);
  READS(b, count * sizeof *b);
  WRITES(out, sizeof *out);
}

static void add_mod(mldsa_poly *out, const mldsa_poly *a, const mldsa_poly *b) {
  MAPS(out, a);
  MAPS(out, b);
}

static uint32_t norm_reaches(const mldsa_poly *a, int32_t bound) {
  (void)bound;
  READS(a, sizeof *a);
  return (uint32_t)any_below(2);
}

static void power2round(mldsa_poly *r1, mldsa_poly *r0, const mldsa_poly *r) {
  MAPS(r1, r);
  MAPS(r0, r);
}

static void high_bits(mldsa_poly *r1, const mldsa_poly *r, const mldsa_rounding *rounding) {
  READS(rounding, sizeof *rounding);
  MAPS(r1, r);
}

static void pack(uint8_t *out, const mldsa_poly *a, mldsa_packing packing) {
  READS(a, sizeof *a);
  WRITES(out, 32 * (size_t)packing.bits);
}

static void unpack(mldsa_poly *a, const uint8_t *bytes, mldsa_packing packing) {
  READS(bytes, 32 * (size_t)packing.bits);
  WRITES(a, sizeof *a);
}

const mldsa_backend model_backend = {
    .ntt = ntt,
    .dot = dot,
    .inverse_ntt = inverse_ntt,
    .add_mod = add_mod,
    .norm_reaches = norm_reaches,
    .power2round = power2round,
    .high_bits = high_bits,
    .pack = pack,
    .unpack = unpack,
};

// The lanes and the samplers

static void require_span(mldsa_span span) {
  if (span.length > 0) READS(span.data, span.length);
}

void mldsa_lanes_begin(mldsa_lanes *lanes, const mldsa_backend *b) { lanes->backend = b; }

size_t mldsa_wait_for_lane(mldsa_lanes *lanes) {
  (void)lanes;
  return 0;
}

size_t mldsa_claim_lane_for_bytes(mldsa_lanes *lanes, uint8_t *to, size_t length,
                                  size_t *finished) {
  WRITES(to, length);
  WRITES(finished, sizeof *finished);
  return mldsa_wait_for_lane(lanes);
}

void mldsa_start_hash(mldsa_lanes *lanes, size_t lane, mldsa_span head, mldsa_span body) {
  (void)lanes, (void)lane;
  require_span(head);
  require_span(body);
}

void mldsa_start_from_state(mldsa_lanes *lanes, size_t lane, const mldsa_shake *shake,
                            mldsa_span input) {
  mldsa_start_hash(lanes, lane, (mldsa_span){(const uint8_t *)shake, sizeof *shake}, input);
}

void mldsa_wait(mldsa_lanes *lanes, const size_t *finished, size_t count) {
  (void)lanes, (void)count;
  READS(finished, sizeof *finished);
}

void mldsa_begin_expand_a(mldsa_lanes *lanes, mldsa_matrix *matrix, const mldsa_params *p,
                          mldsa_ntt_poly *a, size_t row_length, const uint8_t *rho) {
  (void)lanes;
  READS(rho, MLDSA_SEED_BYTES);
  WRITES(a, ((p->k - 1) * row_length + p->l) * sizeof *a);
  matrix->params = p, matrix->a = a, matrix->row_length = row_length, matrix->row = 0;
}

const mldsa_ntt_poly *mldsa_wait_for_row(mldsa_lanes *lanes, const mldsa_matrix *matrix,
                                         size_t row) {
  (void)lanes;
  return &matrix->a[row * matrix->row_length];
}

// The registers and the stack are no part of CBMC's memory.

bool mldsa_set_data_independent_timing(void) { return false; }
void mldsa_clear_registers(void) {}
void mldsa_wipe_stack(void) {}
