// SHAKE (FIPS 202) on a back end's permutations: one stream, or one in each lane.
#ifndef MLDSA_CORE_SHAKE_H
#define MLDSA_CORE_SHAKE_H

#include "mldsa.h"

void mldsa_shake_begin(mldsa_shake *shake);

// SHAKE256 of head followed by body, to at most one block of output.
typedef struct {
  mldsa_span head, body;
  uint8_t *out;
  size_t out_length;
} mldsa_hash_job;

// Runs up to b->lanes jobs side by side. Their lengths may differ.
void mldsa_hash(const mldsa_backend *b, const mldsa_hash_job *jobs, size_t count);

// Up to b->lanes streams, each from a seed shorter than a block, squeezed in step.
typedef struct {
  MLDSA_ALIGNED uint64_t states[MLDSA_KECCAK_WORDS * MLDSA_LANES_MAX];
  const mldsa_backend *backend;
  size_t rate;
  size_t width;  // the lanes in use: 1 for a lone stream, else all
} mldsa_streams;

void mldsa_streams_begin(mldsa_streams *streams, const mldsa_backend *b, size_t rate, size_t count);
void mldsa_streams_seed(mldsa_streams *streams, size_t lane, mldsa_span seed);
// The seed, a multiple of eight bytes, is followed by a nonce in two bytes.
void mldsa_streams_seed_with_nonce(mldsa_streams *streams, size_t lane, mldsa_span seed,
                                   size_t nonce);
// Writes the next block of each lane i < width to out + i * stride.
void mldsa_streams_squeeze(mldsa_streams *streams, uint8_t *out, size_t stride);

#endif
