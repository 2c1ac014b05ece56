// SHAKE256 of a head followed by a body that is still being written. Each piece of the body is a
// job for the lanes, so the hash goes on beside the work that writes the rest.
#ifndef MLDSA_CORE_GROWING_HASH_H
#define MLDSA_CORE_GROWING_HASH_H

#include "lanes.h"

typedef struct {
  mldsa_span head, body;
  size_t hashed;             // of the body
  size_t started, finished;  // pieces
  mldsa_shake shake;         // as the last piece left it
} mldsa_growing_hash;

MLDSA_INLINE void mldsa_begin_growing_hash(mldsa_growing_hash *hash, mldsa_span head,
                                           mldsa_span body) {
  hash->head = head, hash->body = body;
  hash->hashed = hash->started = hash->finished = 0;
}

// Takes the body up to `end`, from where the last piece left off.
MLDSA_INLINE void start_piece(mldsa_lanes *lanes, size_t lane, mldsa_growing_hash *hash,
                              size_t end) {
  const mldsa_span piece = {hash->body.data + hash->hashed, end - hash->hashed};
  hash->hashed = end;
  if (hash->started++ == 0) {
    mldsa_start_hash(lanes, lane, hash->head, piece);
  } else {
    mldsa_start_from_state(lanes, lane, &hash->shake, piece);
  }
}

// Offers the first `length` bytes of the body. They are taken unless a piece is still under way.
MLDSA_INLINE void mldsa_hash_known_part(mldsa_lanes *lanes, mldsa_growing_hash *hash,
                                        size_t length) {
  if (hash->finished < hash->started || length - hash->hashed < MLDSA_SHAKE256_RATE) return;
  start_piece(lanes, mldsa_claim_lane_for_state(lanes, &hash->shake, &hash->finished), hash,
              length);
}

// Starts what remains, once all of the body is written.
MLDSA_INLINE void mldsa_start_rest_of_hash(mldsa_lanes *lanes, mldsa_growing_hash *hash,
                                           uint8_t *to, size_t length, size_t *finished) {
  mldsa_wait(lanes, &hash->finished, hash->started);
  start_piece(lanes, mldsa_claim_lane_for_bytes(lanes, to, length, finished), hash,
              hash->body.length);
}

#endif
