// What the harnesses for CBMC share.
#ifndef MLDSA_TEST_PROOFS_DECODING_MODEL_H
#define MLDSA_TEST_PROOFS_DECODING_MODEL_H

#include <stdlib.h>

#include "core/mldsa.h"

#ifdef __CPROVER__
#define ASSUME __CPROVER_assume
#define REQUIRE __CPROVER_assert
#define READS(memory, length) REQUIRE(__CPROVER_r_ok(memory, length), "a read is in its buffer")
#define WRITES(memory, length) REQUIRE(__CPROVER_w_ok(memory, length), "a write is in its buffer")
#else  // for the linter
#define ASSUME(condition) ((condition) ? (void)0 : abort())
#define REQUIRE(condition, claim) ASSUME(condition)
#define READS(memory, length) ((void)(memory), (void)(length))
#define WRITES READS
#endif

#define REACH_THE_END() REQUIRE(false, "the end is out of reach")

// CBMC gives any value to a function with this prefix, and any contents to new memory.
size_t nondet_size(void);

size_t any_below(size_t limit);
const mldsa_params *any_set(void);

// Exactly `length` bytes, with any contents.
void *any_bytes(size_t length);

// Its kernels only require that what backend.h says they touch is there.
extern const mldsa_backend model_backend;

#endif
