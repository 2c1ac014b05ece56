// ML-DSA (FIPS 204). No heap and no I/O: randomness and memory come from the caller.
//
// Work space and expanded keys are opaque, aligned to 64 bytes, and sized by the _size functions.
// Work space holds no secret on return. An expanded key is read-only, so threads may share it.
// Other buffers have the lengths that params.h gives, and any alignment.
#ifndef MLDSA_CORE_MLDSA_H
#define MLDSA_CORE_MLDSA_H

#include "params.h"

#ifdef __cplusplus
extern "C" {
#endif

// lib/addon/native.ts has the same numbers. Verification checks in this order.
typedef enum {
  MLDSA_OK,
  MLDSA_INVALID_CONTEXT,
  MLDSA_INCORRECT_MU_LENGTH,
  MLDSA_INCORRECT_DIGEST_LENGTH,
  MLDSA_INCORRECT_SIGNATURE_LENGTH,
  MLDSA_INVALID_HINTS_ENCODING,
  MLDSA_INFINITY_NORM_VIOLATION,
  MLDSA_INVALID_SIGNATURE,
  MLDSA_INVALID_PRIVATE_KEY,
  // The 16-bit counter of masks ran out, after at least 9,362 attempts: a fault, not bad luck.
  MLDSA_SIGNING_FAILED,
} mldsa_status;

typedef struct {
  const uint8_t *data;
  size_t length;
} mldsa_span;

// Messages

// How mu is made. The number of a hash is the last arc of its object identifier.
typedef enum {
  MLDSA_FORM_PURE,
  MLDSA_FORM_SHA2_256,
  MLDSA_FORM_SHA2_384,
  MLDSA_FORM_SHA2_512,
  MLDSA_FORM_SHA2_224,
  MLDSA_FORM_SHA2_512_224,
  MLDSA_FORM_SHA2_512_256,
  MLDSA_FORM_SHA3_224,
  MLDSA_FORM_SHA3_256,
  MLDSA_FORM_SHA3_384,
  MLDSA_FORM_SHA3_512,
  MLDSA_FORM_SHAKE_128,
  MLDSA_FORM_SHAKE_256,
  MLDSA_FORM_INTERNAL,  // M' as it is, with no context; the older revisions sign this way
  MLDSA_FORM_MU,        // mu itself, with no context
  MLDSA_FORM_COUNT,
} mldsa_form;

typedef struct {
  mldsa_form form;
  mldsa_span context;
  mldsa_span body;  // the message, its digest, M' or mu
} mldsa_message;

// The lengths that its form requires. Signing and verifying check them too.
mldsa_status mldsa_check_message(const mldsa_params *p, const mldsa_message *message);

// A SHAKE256 that is still absorbing.
typedef struct {
  uint64_t state[MLDSA_KECCAK_WORDS];
  size_t position;  // below MLDSA_SHAKE256_RATE
} mldsa_shake;

// Incremental mu for the pure form. Begin with the context, absorb the message in any pieces,
// finish.
mldsa_status mldsa_mu_begin(const mldsa_params *p, const mldsa_backend *b, mldsa_shake *shake,
                            const uint8_t *tr, mldsa_span context);
void mldsa_shake_absorb(const mldsa_backend *b, mldsa_shake *shake, mldsa_span input);
// Writes up to MLDSA_SHAKE256_RATE bytes.
void mldsa_shake_finish(const mldsa_backend *b, mldsa_shake *shake, uint8_t *out, size_t length);

// The next piece of one message, and the hash that takes it.
typedef struct {
  mldsa_shake shake;
  mldsa_span input;
} mldsa_slice;

// mldsa_shake_absorb for each, side by side.
void mldsa_absorb_slices(const mldsa_backend *b, mldsa_slice *slices, size_t count);

// Keys

typedef struct mldsa_key_work mldsa_key_work;
typedef struct mldsa_signing_key mldsa_signing_key;
typedef struct mldsa_verifying_key mldsa_verifying_key;

size_t mldsa_key_work_size(void);
size_t mldsa_signing_key_size(const mldsa_params *p);
size_t mldsa_verifying_key_size(const mldsa_params *p);

// Algorithm 6. sk may be null, which spares the hash of pk: the seed can stand for it until needed.
void mldsa_generate(const mldsa_params *p, const mldsa_backend *b, uint8_t *pk, uint8_t *sk,
                    const uint8_t seed[MLDSA_SEED_BYTES], mldsa_key_work *work);

// The sk that mldsa_generate left out when it used `work`. If that was the last key there, A is not
// expanded again.
void mldsa_complete_private_key(const mldsa_params *p, const mldsa_backend *b, uint8_t *sk,
                                const uint8_t seed[MLDSA_SEED_BYTES], mldsa_key_work *work);

// Checks the ranges of s1 and s2, and that t0 and tr belong to them. Writes the public key, or
// zeros with MLDSA_INVALID_PRIVATE_KEY.
mldsa_status mldsa_check_private_key(const mldsa_params *p, const mldsa_backend *b, uint8_t *pk,
                                     const uint8_t *sk, mldsa_key_work *work);

// Does once what every signature needs. sk was generated or checked in `work`, at some time; if it
// was the last key there, A is not expanded again. The caller wipes `key`.
void mldsa_expand_private_key(const mldsa_params *p, const mldsa_backend *b, mldsa_signing_key *key,
                              const uint8_t *sk, const mldsa_key_work *work);
void mldsa_expand_public_key(const mldsa_params *p, const mldsa_backend *b,
                             mldsa_verifying_key *key, const uint8_t *pk);

void mldsa_hash_public_key(const mldsa_params *p, const mldsa_backend *b, uint8_t *tr,
                           const uint8_t *pk);
const uint8_t *mldsa_verifying_key_tr(const mldsa_verifying_key *key);

// Signing and verifying take a list, to fill the SHAKE lanes across messages and keys. Each result
// is the same as it would be alone.

typedef struct mldsa_sign_work mldsa_sign_work;
typedef struct mldsa_verify_work mldsa_verify_work;

// Enough for any list of up to `count` requests.
size_t mldsa_sign_work_size(const mldsa_backend *b, size_t count);
size_t mldsa_verify_work_size(const mldsa_backend *b, size_t count);

typedef struct {
  const mldsa_params *params;
  const mldsa_signing_key *key;
  mldsa_message message;
  const uint8_t *rnd;  // 32 bytes: fresh ones to hedge, zeros for the deterministic variant
  uint8_t *signature;  // written only with an accepted signature
} mldsa_sign_request;

// Algorithm 7. If any message is refused, none is signed.
mldsa_status mldsa_sign(const mldsa_backend *b, const mldsa_sign_request *requests, size_t count,
                        mldsa_sign_work *work);

typedef struct {
  const mldsa_params *params;
  const mldsa_verifying_key *key;
  mldsa_message message;
  mldsa_span signature;
  mldsa_status status;  // the result
} mldsa_verify_request;

// Algorithm 8.
void mldsa_verify(const mldsa_backend *b, mldsa_verify_request *requests, size_t count,
                  mldsa_verify_work *work);

// The same for a key that is not expanded yet: `pk` is expanded in `scratch` as the work goes on,
// which is quicker than expanding first. The request's key is set to `scratch`, which may be left
// incomplete.
void mldsa_verify_once(const mldsa_backend *b, mldsa_verify_request *request, const uint8_t *pk,
                       mldsa_verifying_key *scratch, mldsa_verify_work *work);

// Whether the back end reproduces known keys and signatures, through every kernel.
size_t mldsa_self_test_work_size(const mldsa_backend *b);
bool mldsa_self_test(const mldsa_backend *b, void *work);

#ifdef __cplusplus
}
#endif

#endif
