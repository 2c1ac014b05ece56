#ifndef MLDSA_ADDON_REQUEST_H
#define MLDSA_ADDON_REQUEST_H

#include "private_key.h"
#include "public_key.h"

namespace mldsa {

// Room for the inputs of several requests. Allocating for each would cost a tenth of a batch's
// time.
struct Block : HeapObject {
  static constexpr size_t kBytes = 64 * 1024;
  Memory memory;
  size_t used = 0;
  size_t owners = 0;
};

// Gathers one long message into slices. Two blocks take turns, so that the next slice is copied
// while the last is hashed, and no new pages are touched. Each starts with room for an mldsa_shake.
struct Slicer : HeapObject {
  Shared<Block> blocks[2];
  size_t filling = 0;  // which of them; no request has a share in that one
};

// One signature to make or to verify later, or one slice of a long message to hash. It owns a copy
// of its inputs and a share in its key, so JavaScript can change, detach or destroy them meanwhile.
// It has no work space.
struct Request : HeapObject {
  const mldsa_params *params = nullptr;
  mldsa_message message = {};
  bool done = false;
  mldsa_status status = MLDSA_INVALID_SIGNATURE;

  // To sign.
  Shared<PrivateKey> signer;
  const mldsa_signing_key *signing_key = nullptr;
  uint8_t rnd[MLDSA_SEED_BYTES] = {};

  // To verify, with one of the two forms of the key.
  Shared<KeptKey> kept_key;
  mldsa_span encoded_key = {};
  mldsa_span signature = {};

  // To hash the body: the bytes of an mldsa_shake.
  mldsa_span state = {};

  Shared<Block> copies;

  // The signature or the next state, in its job's memory.
  uint8_t *out = nullptr;
};

// Takes over a request and returns its ticket. Unless it has `copies` already, its spans still lie
// in JavaScript's memory.
Napi::Value Hold(Call &call, Request *request);

constexpr size_t kMaxJobRequests = 256;

// Each does those of the requests that are of its kind and not yet done.
// `list` has room for each slice, and keeps the states that result.
void AbsorbAll(const mldsa_backend *b, Request *const *requests, size_t count, mldsa_slice *list);
// `list` has room for each signature's request, which would be too much for the stack.
void SignAll(const mldsa_backend *b, Request *const *requests, size_t count, mldsa_sign_work *work,
             mldsa_sign_request *list);
// `scratch` has room for as many of the encoded keys' expansions as there are lanes.
void VerifyAll(const mldsa_backend *b, Request *const *requests, size_t count,
               mldsa_verify_work *work, uint8_t *scratch);

}  // namespace mldsa

#endif
