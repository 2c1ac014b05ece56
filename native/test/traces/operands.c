#include "operands.h"

#include "../support.h"

enum { PATTERNS = 20 };  // the first secrets are fill_pattern's

mldsa_poly operands[OPERAND_POLYS];
size_t operands_used;
static size_t secret;

void choose_secret(size_t number) {
  secret = number;
  operands_used = 0;
}

static mldsa_poly *take(size_t polys) {
  operands_used += polys;
  CHECK(operands_used <= OPERAND_POLYS);
  return &operands[operands_used - polys];
}

static int32_t clamp(int64_t value, int32_t low, int32_t high) {
  return value < low ? low : value > high ? high : (int32_t)value;
}

// A value at which code is likely to take another path, or one of its neighbours.
static int32_t edge(int32_t low, int32_t high, int32_t step) {
  const int64_t multiple = (int64_t)step * random_between(low / step, high / step);
  const int64_t edges[] = {0,        low,     high, step, -step, MLDSA_Q - step, step - MLDSA_Q,
                           multiple, multiple};
  const int32_t last = sizeof edges / sizeof *edges - 1;
  return clamp(edges[random_between(0, last)] + random_between(-1, 1), low, high);
}

static void fill(int32_t c[MLDSA_N], int32_t low, int32_t high, int32_t step) {
  enum { ONE_EDGE_EVERYWHERE, ONE_EDGE_AMONG_ZEROS, MANY_EDGES, UNIFORM, KINDS };
  if (secret < PATTERNS) {
    fill_pattern(c, low, high, secret);
    return;
  }
  const size_t kind = secret % KINDS;
  const int32_t common = kind == ONE_EDGE_EVERYWHERE ? edge(low, high, step) : clamp(0, low, high);
  for (size_t i = 0; i < MLDSA_N; i++) {
    c[i] = kind == UNIFORM      ? random_between(low, high)
           : kind == MANY_EDGES ? edge(low, high, step)
                                : common;
  }
  if (kind == ONE_EDGE_AMONG_ZEROS) c[random_between(0, MLDSA_N - 1)] = edge(low, high, step);
}

void *coefficients(size_t count, int32_t low, int32_t high, int32_t step) {
  mldsa_poly *polys = take(count);
  for (size_t i = 0; i < count; i++) fill(polys[i].c, low, high, step);
  return polys;
}

void *below(size_t count, int32_t bound) {
  return coefficients(count, 1 - bound, bound - 1, MLDSA_Q / 2);
}

void *residues(int32_t step) {
  return coefficients(1, 0, MLDSA_Q - 1, step == 0 ? MLDSA_Q / 2 : step);
}

void *around(int32_t bound) { return coefficients(1, 1 - MLDSA_Q, MLDSA_Q - 1, bound); }

void *packable(mldsa_packing packing) {
  const int32_t codes = 1 << packing.bits, high = packing.top == 0 ? codes - 1 : packing.top;
  return coefficients(1, high - codes + 1, high, codes / 4);
}

void *output(size_t polys) { return coefficients(polys, INT32_MIN, INT32_MAX, 1 << 16); }

void *states(size_t lanes) {
  return output(8 * MLDSA_KECCAK_WORDS * lanes / sizeof(mldsa_poly) + 1);
}

void *rotations(int32_t eta) {
  const mldsa_poly *s = coefficients(1, -eta, eta, 1);
  uint8_t *bytes = (uint8_t *)take(1);
  for (size_t i = 0; i < MLDSA_N; i++) {
    bytes[i] = bytes[2 * MLDSA_N + i] = (uint8_t)(eta + s->c[i]);
    bytes[MLDSA_N + i] = (uint8_t)(eta - s->c[i]);
  }
  return bytes;
}

void *packed(mldsa_packing packing) {
  const mldsa_poly *a = packable(packing);
  uint8_t *bytes = memset(take(1), 0, sizeof(mldsa_poly));
  for (size_t i = 0, bit = 0; i < MLDSA_N; i++, bit += packing.bits) {
    const uint64_t code = (uint64_t)(packing.top == 0 ? a->c[i] : packing.top - a->c[i]);
    mldsa_store64(bytes + bit / 8, bytes[bit / 8] | code << bit % 8);
  }
  return bytes;
}

// Public, and different for each pair of arguments.
static uint32_t scatter(size_t seed, size_t index) {
  const uint64_t word = (seed << 16 | index) * 0x9e3779b97f4a7c15U;
  return (uint32_t)((word ^ word >> 29) * 0x9e3779b97f4a7c15U >> 32);
}

void *nibbles(int32_t eta, size_t pattern) {
  const int32_t limit = eta == 2 ? 15 : 9;
  const mldsa_poly *kept = coefficients(2, 0, limit - 1, 5);
  const mldsa_poly *rejected = coefficients(2, limit, 15, 1);
  uint8_t *block = memset(take(1), 0, sizeof(mldsa_poly));
  for (size_t i = 0; i < 2 * MLDSA_SHAKE128_RATE; i++) {
    const mldsa_poly *from = (int32_t)(scatter(pattern, i) % 16) < limit ? kept : rejected;
    block[i / 2] |= (uint8_t)(from[i / MLDSA_N].c[i % MLDSA_N] << 4 * (i % 2));
  }
  return block;
}

const mldsa_challenge *public_challenge(size_t tau) {
  mldsa_challenge *c = (mldsa_challenge *)take(1);
  c->tau = tau;
  // An odd stride keeps the positions distinct.
  for (size_t i = 0; i < tau; i++) c->exponents[i] = (uint16_t)(i * 157 % (2 * MLDSA_N));
  return c;
}

mldsa_packing packing(size_t number) {
  static const mldsa_packing packings[PACKINGS] = {
      {3, 2}, {4, 4}, {4, 0}, {6, 0}, {10, 0}, {13, 1 << 12}, {18, 1 << 17}, {20, 1 << 19}};
  return packings[number];
}

int32_t norm_bound(const mldsa_params *p, size_t number) {
  const int32_t beta = (int32_t)p->tau * p->eta, gamma2 = p->rounding.gamma2;
  return (const int32_t[]){gamma2 - beta, p->gamma1 - beta, gamma2, p->eta + 1}[number];
}

size_t rate(size_t number) { return number % 2 == 0 ? MLDSA_SHAKE256_RATE : MLDSA_SHAKE128_RATE; }
