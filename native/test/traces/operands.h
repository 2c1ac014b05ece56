// The arguments of a traced call. Each lies at the same address for every secret of a case.
#ifndef MLDSA_TEST_TRACES_OPERANDS_H
#define MLDSA_TEST_TRACES_OPERANDS_H

#include "core/params.h"

enum { OPERAND_POLYS = 96, PACKINGS = 8 };

// All the operands of one call.
extern mldsa_poly operands[OPERAND_POLYS];
extern size_t operands_used;

// Drops the operands, and says which secret the next ones hold.
void choose_secret(size_t number);

// Secret polynomials. From one secret to the next they hold the ends of their range, the values
// beside zero and beside each multiple of `step`, and uniform values.
void *coefficients(size_t count, int32_t low, int32_t high, int32_t step);
void *below(size_t count, int32_t bound);  // |c| < bound
void *residues(int32_t step);              // in [0, q); with step 0, the middle stands in for it
void *around(int32_t bound);               // |c| < q, and often beside the bound mod q
void *packable(mldsa_packing packing);

// Other secrets.
void *output(size_t polys);  // what a buffer held before is secret too
void *states(size_t lanes);
void *rotations(int32_t eta);
void *packed(mldsa_packing packing);
// A block for algorithm 31. Which nibbles it rejects depends on `pattern` alone.
void *nibbles(int32_t eta, size_t pattern);

// Public arguments, by number.
const mldsa_challenge *public_challenge(size_t tau);
mldsa_packing packing(size_t number);
int32_t norm_bound(const mldsa_params *p, size_t number);  // of r0, z, c * t0 and s
size_t rate(size_t number);

#endif
