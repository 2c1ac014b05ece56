// Edits valid private keys. Every back end must give the same verdict, and a key that is accepted
// must sign for the public key that it came from.
#include "core/encoding.h"
#include "fuzz.h"

// Reads bit by bit, apart from any kernel.
static bool s_is_in_range(const mldsa_params *p, const uint8_t *sk) {
  const uint8_t *bytes = sk + mldsa_sk_s(p, 0).offset;
  for (size_t i = 0, bit = 0; i < (p->l + p->k) * MLDSA_N; i++) {
    int32_t code = 0;
    for (size_t n = 0; n < p->eta_bits; n++, bit++) code |= (bytes[bit / 8] >> bit % 8 & 1) << n;
    if (code > 2 * p->eta) return false;
  }
  return true;
}

static void sign_and_verify(const fixed_key *original, const mldsa_backend *b, const uint8_t *sk,
                            const mldsa_key_work *work) {
  const mldsa_params *p = original->p;
  mldsa_signing_key *key = scratch(mldsa_signing_key_size(p));
  mldsa_expand_private_key(p, b, key, sk, work);
  const mldsa_sign_request signing = {
      p, key, {.form = MLDSA_FORM_PURE}, sk + MLDSA_SK_K, scratch(mldsa_signature_bytes(p))};
  CHECK(mldsa_sign(b, &signing, 1, scratch(mldsa_sign_work_size(b, 1))) == MLDSA_OK);
  mldsa_verify_request verifying = {.params = p,
                                    .key = original->verifying_key,
                                    .message = signing.message,
                                    .signature = {signing.signature, mldsa_signature_bytes(p)}};
  mldsa_verify(b, &verifying, 1, scratch(mldsa_verify_work_size(b, 1)));
  CHECK(verifying.status == MLDSA_OK);
}

void fuzz(void) {
  static const uint8_t NO_KEY[MLDSA_PUBLIC_KEY_MAX];
  enum { RHO, K, TR, S1, S2, T0, PARTS };
  const fixed_key *original = key_of_set(take_below(MLDSA_SET_COUNT));
  const mldsa_params *p = original->p;
  const mldsa_backend *signer = backends[take_below(backend_count)];
  const size_t starts[PARTS + 1] = {0,
                                    MLDSA_SK_K,
                                    MLDSA_SK_TR,
                                    mldsa_sk_s(p, 0).offset,
                                    mldsa_sk_s(p, p->l).offset,
                                    mldsa_sk_t0(p, 0).offset,
                                    mldsa_private_key_bytes(p)};
  uint8_t *sk = scratch_copy(original->sk, starts[PARTS]);
  while (input_left()) {
    const size_t part = take_below(PARTS);
    edit(sk + starts[part], starts[part + 1] - starts[part]);
  }
  uint32_t changed = 0;  // a bit for each part but K, which nothing constrains
  for (size_t i = 0; i < PARTS; i++) {
    const bool differs =
        memcmp(sk + starts[i], original->sk + starts[i], starts[i + 1] - starts[i]) != 0;
    changed |= (uint32_t)(differs && i != K) << i;
  }

  mldsa_key_work *work = scratch(mldsa_key_work_size());
  bool valid = changed == 0;
  for (size_t n = 0; n < backend_count; n++) {
    uint8_t *pk = scratch(mldsa_public_key_bytes(p));
    const mldsa_status status = mldsa_check_private_key(p, backends[n], pk, sk, work);
    // Changes to s2 and t0 can cancel, which gives another private key for the same public key.
    if (n == 0 && changed == (1U << S2 | 1U << T0)) valid = status == MLDSA_OK;
    CHECK(status == (valid ? MLDSA_OK : MLDSA_INVALID_PRIVATE_KEY));
    CHECK(memcmp(pk, valid ? original->pk : NO_KEY, mldsa_public_key_bytes(p)) == 0);
  }
  if (!valid) return;
  CHECK(s_is_in_range(p, sk));
  sign_and_verify(original, signer, sk, work);
}
