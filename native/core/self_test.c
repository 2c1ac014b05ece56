// A known-answer test of a back end. ML-DSA-44 and ML-DSA-65 between them reach every kernel, with
// both values of eta, gamma1 and gamma2.
#include "encoding.h"
#include "shake.h"

// SHAKE256 of pk, sk and the signature for each of the two sets, from the all-zero seed and rnd and
// the pure form of MESSAGE. test/api/self-test.test.ts derives it from another implementation.
static const uint8_t EXPECTED[32] = {
    0x0b, 0x9b, 0x94, 0x83, 0x5f, 0xb0, 0x9b, 0x49, 0xda, 0xbf, 0xf2, 0x78, 0x2a, 0x9e, 0x21, 0x89,
    0xdb, 0xca, 0xd3, 0x4c, 0xa3, 0x85, 0x39, 0xd7, 0x54, 0x98, 0xbb, 0x9c, 0x36, 0xd9, 0xbd, 0xaa};
static const uint8_t MESSAGE[] = {'m', 'l', 'd', 's', 'a'};
static const uint8_t ZEROS[MLDSA_SEED_BYTES] = {0};

typedef struct {
  MLDSA_ALIGNED uint8_t pk[MLDSA_PUBLIC_KEY_MAX];
  uint8_t sk[MLDSA_PRIVATE_KEY_MAX];
  uint8_t signature[MLDSA_SIGNATURE_MAX];
} outputs;

static size_t key_size(void) {
  return mldsa_max(mldsa_signing_key_size(&mldsa_sets[MLDSA_65]),
                   mldsa_verifying_key_size(&mldsa_sets[MLDSA_65]));
}

// The outputs, then one expanded key, then the work space of one operation.
size_t mldsa_self_test_work_size(const mldsa_backend *b) {
  const size_t operation = mldsa_max(mldsa_sign_work_size(b, 1), mldsa_verify_work_size(b, 1));
  return sizeof(outputs) + key_size() + mldsa_max(mldsa_key_work_size(), operation);
}

// A signer that skipped a bound would still make valid signatures, most of them the known ones,
// while it gave away its key. So each bound is tried from both sides, at every coefficient.
static bool bounds_hold(const mldsa_params *p, const mldsa_backend *b, mldsa_poly *a) {
  const int32_t beta = (int32_t)p->tau * p->eta, gamma2 = p->rounding.gamma2;
  const int32_t bounds[] = {p->eta + 1, gamma2 - beta, gamma2, p->gamma1 - beta};
  for (size_t n = 0; n < sizeof bounds / sizeof *bounds; n++) {
    const int32_t bound = bounds[n], reaching[] = {bound, -bound, MLDSA_Q - bound};
    for (size_t i = 0; i < MLDSA_N; i++) a->c[i] = i % 2 == 0 ? bound - 1 : 1 - bound;
    if (b->norm_reaches(a, bound) != 0) return false;
    for (size_t i = 0, form = 0; i < MLDSA_N; i++, form = form == 2 ? 0 : form + 1) {
      a->c[i] = reaching[form];
      if (b->norm_reaches(a, bound) != 1) return false;
      a->c[i] = 0;
    }
  }
  return true;
}

// LowBits too serves only a bound. With HighBits, it must add up to the input.
static bool parts_add_up(const mldsa_params *p, const mldsa_backend *b, mldsa_poly polys[3]) {
  mldsa_poly *r = &polys[0], *r1 = &polys[1], *r0 = &polys[2];
  for (int32_t i = 0; i < MLDSA_N; i++) r->c[i] = MLDSA_Q - 1 - i * (MLDSA_Q / MLDSA_N);
  b->high_bits(r1, r, &p->rounding);
  b->low_bits(r0, r, &p->rounding);
  for (size_t i = 0; i < MLDSA_N; i++) {
    const int64_t rest = r->c[i] - (int64_t)r1->c[i] * 2 * p->rounding.gamma2 - r0->c[i];
    if (rest != 0 && rest != MLDSA_Q) return false;
  }
  return true;
}

// A small error in t0 spoils only a few signatures. So it is read and written back, which the
// digest of sk then checks.
static void rewrite_t0(const mldsa_params *p, const mldsa_backend *b, uint8_t *sk, mldsa_poly *t0) {
  mldsa_read(b, t0, sk, mldsa_sk_t0(p, 0));
  mldsa_write(b, sk, mldsa_sk_t0(p, 0), t0);
}

static bool exercise(const mldsa_params *p, const mldsa_backend *b, mldsa_shake *digest,
                     outputs *out) {
  void *key = out + 1;
  void *work = (uint8_t *)key + key_size();
  const mldsa_message message = {.form = MLDSA_FORM_PURE, .body = {MESSAGE, sizeof MESSAGE}};
  const mldsa_span signature = {out->signature, mldsa_signature_bytes(p)};

  if (!bounds_hold(p, b, work) || !parts_add_up(p, b, work)) return false;
  mldsa_generate(p, b, out->pk, out->sk, ZEROS, work);
  rewrite_t0(p, b, out->sk, key);
  mldsa_expand_private_key(p, b, key, out->sk, work);
  const mldsa_sign_request signing = {p, key, message, ZEROS, out->signature};
  if (mldsa_sign(b, &signing, 1, work) != MLDSA_OK) return false;
  mldsa_shake_absorb(b, digest, (mldsa_span){out->pk, mldsa_public_key_bytes(p)});
  mldsa_shake_absorb(b, digest, (mldsa_span){out->sk, mldsa_private_key_bytes(p)});
  mldsa_shake_absorb(b, digest, signature);

  mldsa_verify_request verifying = {.params = p, .message = message, .signature = signature};
  mldsa_verify_once(b, &verifying, out->pk, key, work);
  if (verifying.status != MLDSA_OK) return false;
  verifying.message.body.length--;
  mldsa_verify(b, &verifying, 1, work);
  return verifying.status == MLDSA_INVALID_SIGNATURE;
}

bool mldsa_self_test(const mldsa_backend *b, void *work) {
  mldsa_shake digest;
  mldsa_shake_begin(&digest);
  if (!exercise(&mldsa_sets[MLDSA_44], b, &digest, work)) return false;
  if (!exercise(&mldsa_sets[MLDSA_65], b, &digest, work)) return false;

  uint8_t actual[sizeof EXPECTED];
  mldsa_shake_finish(b, &digest, actual, sizeof actual);
  uint8_t difference = 0;
  for (size_t i = 0; i < sizeof actual; i++) difference |= actual[i] ^ EXPECTED[i];
  return difference == 0;
}
