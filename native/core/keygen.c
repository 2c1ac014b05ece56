// Making a key pair from a seed, and checking a private key that was made elsewhere.
#include "encoding.h"
#include "guard.h"
#include "sample.h"
#include "shake.h"

struct mldsa_key_work {
  struct {
    mldsa_poly s[MLDSA_L_MAX + MLDSA_K_MAX];  // s1, then s2
    mldsa_ntt_poly s1_hat[MLDSA_L_MAX];
    mldsa_ntt_poly product;
    mldsa_poly t, t1, t0;
    uint8_t seeds[2 * MLDSA_SEED_BYTES + MLDSA_HASH_MAX];  // rho, rho', K
    uint8_t recomputed_sk[MLDSA_PRIVATE_KEY_MAX];
  } secret;
  mldsa_ntt_poly a[MLDSA_K_MAX * MLDSA_L_MAX];
};

size_t mldsa_key_work_size(void) { return sizeof(mldsa_key_work); }

void mldsa_hash_public_key(const mldsa_params *p, const mldsa_backend *b, uint8_t *tr,
                           const uint8_t *pk) {
  const mldsa_hash_job job = {
      .body = {pk, mldsa_public_key_bytes(p)}, .out = tr, .out_length = p->tr_bytes};
  mldsa_hash(b, &job, 1);
}

// Algorithm 6, lines 3 and 5 to 9: from rho, s1 and s2 to all of pk, and to tr and t0 in sk.
static void derive_public_parts(const mldsa_params *p, const mldsa_backend *b, uint8_t *pk,
                                uint8_t *sk, const uint8_t *rho, mldsa_key_work *work) {
  const mldsa_poly *s1 = work->secret.s, *s2 = s1 + p->l;
  mldsa_poly *t = &work->secret.t;

  mldsa_copy(pk, rho, MLDSA_SEED_BYTES);
  mldsa_declassify(MLDSA_LEAK_RHO, pk, MLDSA_SEED_BYTES);
  mldsa_expand_a(p, b, work->a, p->l, pk);
  for (size_t j = 0; j < p->l; j++) b->ntt(&work->secret.s1_hat[j], &s1[j]);
  for (size_t i = 0; i < p->k; i++) {
    b->dot(&work->secret.product, &work->a[i * p->l], work->secret.s1_hat, p->l);
    b->inverse_ntt(t, &work->secret.product);
    b->add_mod(t, t, &s2[i]);
    b->power2round(&work->secret.t1, &work->secret.t0, t);
    mldsa_write(b, pk, mldsa_pk_t1(i), &work->secret.t1);
    mldsa_write(b, sk, mldsa_sk_t0(p, i), &work->secret.t0);
  }
  mldsa_hash_public_key(p, b, sk + MLDSA_SK_TR, pk);
}

static MLDSA_NOINLINE void generate(const mldsa_params *p, const mldsa_backend *b, uint8_t *pk,
                                    uint8_t *sk, const uint8_t *seed, mldsa_key_work *work) {
  const uint8_t dimensions[2] = {(uint8_t)p->k, (uint8_t)p->l};
  const mldsa_hash_job job = {{seed, MLDSA_SEED_BYTES},
                              {dimensions, p->keygen_hashes_dimensions ? sizeof dimensions : 0},
                              work->secret.seeds,
                              sizeof work->secret.seeds};
  mldsa_hash(b, &job, 1);
  const uint8_t *rho = work->secret.seeds;
  const uint8_t *rho_prime = rho + MLDSA_SEED_BYTES;
  const uint8_t *key = rho_prime + p->rho_prime_bytes;

  mldsa_expand_s(p, b, work->secret.s, rho_prime);
  derive_public_parts(p, b, pk, sk, rho, work);
  mldsa_copy(sk, rho, MLDSA_SEED_BYTES);
  mldsa_copy(sk + MLDSA_SK_K, key, MLDSA_SEED_BYTES);
  for (size_t i = 0; i < p->l + p->k; i++) mldsa_write(b, sk, mldsa_sk_s(p, i), &work->secret.s[i]);
}

// Not zero if the two differ anywhere from `start` to `end`.
static uint32_t difference(const uint8_t *a, const uint8_t *b, size_t start, size_t end) {
  uint8_t bits = 0;
  for (size_t i = start; i < end; i++) bits |= a[i] ^ b[i];
  return bits;
}

// Every check runs to its end, so that only the verdict shows.
static MLDSA_NOINLINE bool is_valid(const mldsa_params *p, const mldsa_backend *b, uint8_t *pk,
                                    const uint8_t *sk, mldsa_key_work *work) {
  uint8_t *recomputed = work->secret.recomputed_sk;
  uint32_t faults = 0;
  for (size_t i = 0; i < p->l + p->k; i++) {
    mldsa_read(b, &work->secret.s[i], sk, mldsa_sk_s(p, i));
    faults |= b->norm_reaches(&work->secret.s[i], p->eta + 1);
  }
  derive_public_parts(p, b, pk, recomputed, sk, work);
  faults |= difference(sk, recomputed, MLDSA_SK_TR, MLDSA_SK_TR + p->tr_bytes);
  faults |= difference(sk, recomputed, mldsa_sk_t0(p, 0).offset, mldsa_private_key_bytes(p));

  uint32_t invalid = mldsa_is_nonzero(faults);
  mldsa_declassify(MLDSA_LEAK_KEY_VALIDITY, &invalid, sizeof invalid);
  return !invalid;
}

static void publish(const mldsa_params *p, const uint8_t *pk) {
  mldsa_declassify(MLDSA_LEAK_PUBLIC_KEY, pk, mldsa_public_key_bytes(p));
}

void mldsa_generate(const mldsa_params *p, const mldsa_backend *b, uint8_t *pk, uint8_t *sk,
                    const uint8_t seed[MLDSA_SEED_BYTES], mldsa_key_work *work) {
  const mldsa_guard guard = mldsa_begin_secret_work();
  generate(p, b, pk, sk, seed, work);
  publish(p, pk);
  mldsa_end_secret_work(guard);
  mldsa_wipe(&work->secret, mldsa_opaque(sizeof work->secret));
}

mldsa_status mldsa_check_private_key(const mldsa_params *p, const mldsa_backend *b, uint8_t *pk,
                                     const uint8_t *sk, mldsa_key_work *work) {
  const mldsa_guard guard = mldsa_begin_secret_work();
  const bool valid = is_valid(p, b, pk, sk, work);
  if (valid) {
    publish(p, pk);
  } else {
    mldsa_wipe(pk, mldsa_public_key_bytes(p));
  }
  mldsa_end_secret_work(guard);
  mldsa_wipe(&work->secret, mldsa_opaque(sizeof work->secret));
  return valid ? MLDSA_OK : MLDSA_INVALID_PRIVATE_KEY;
}
