// Making a key pair from a seed, and checking a private key that was made elsewhere.
#include "encoding.h"
#include "expanded_key.h"
#include "growing_hash.h"
#include "guard.h"
#include "sample.h"
#include "shake.h"

size_t mldsa_key_work_size(void) { return sizeof(mldsa_key_work); }

void mldsa_hash_public_key(const mldsa_params *p, const mldsa_backend *b, uint8_t *tr,
                           const uint8_t *pk) {
  mldsa_hash(b, tr, p->tr_bytes, (mldsa_span){pk, mldsa_public_key_bytes(p)},
             (mldsa_span){NULL, 0});
}

// Algorithm 6, line 3. A comes out row by row, in the lanes that other jobs leave free.
static void begin_matrix(const mldsa_params *p, mldsa_lanes *lanes, mldsa_matrix *a,
                         const uint8_t *secret_rho, bool may_reuse, mldsa_key_work *work) {
  uint8_t rho[MLDSA_SEED_BYTES];
  mldsa_copy(rho, secret_rho, sizeof rho);
  mldsa_declassify(MLDSA_LEAK_RHO, rho, sizeof rho);
  const bool is_there = may_reuse && mldsa_holds_matrix(work, p, rho);
  work->params = p;
  mldsa_copy(work->rho, rho, sizeof rho);
  mldsa_begin_expand_a(lanes, a, p, work->a, p->l, work->rho);
  for (; is_there && a->row < p->k; a->row++) a->finished[a->row] = p->l;
}

// Lines 5 to 9: from A, s1 and s2 to all of pk, and to tr and t0 in sk if there is one.
static void derive_public_parts(const mldsa_params *p, mldsa_lanes *lanes, const mldsa_matrix *a,
                                uint8_t *pk, uint8_t *sk, mldsa_key_work *work) {
  const mldsa_backend *b = lanes->backend;
  const mldsa_poly *s1 = work->secret.s, *s2 = s1 + p->l;
  mldsa_poly *t = &work->secret.t;
  mldsa_growing_hash tr;
  mldsa_begin_growing_hash(&tr, (mldsa_span){NULL, 0}, (mldsa_span){pk, mldsa_public_key_bytes(p)});

  mldsa_copy(pk, work->rho, MLDSA_SEED_BYTES);
  for (size_t j = 0; j < p->l; j++) b->ntt(&work->secret.s1_hat[j], &s1[j]);
  for (size_t i = 0; i < p->k; i++) {
    if (sk != NULL && !mldsa_has_row(a, i))
      mldsa_hash_known_part(lanes, &tr, mldsa_pk_t1(i).offset);
    b->dot(&work->secret.product, mldsa_wait_for_row(lanes, a, i), work->secret.s1_hat, p->l);
    b->inverse_ntt(t, &work->secret.product);
    b->add_mod(t, t, &s2[i]);
    b->power2round(&work->secret.t1, &work->secret.t0, t);
    mldsa_write(b, pk, mldsa_pk_t1(i), &work->secret.t1);
    if (sk != NULL) mldsa_write(b, sk, mldsa_sk_t0(p, i), &work->secret.t0);
  }
  if (sk == NULL) return;
  size_t hashed = 0;
  mldsa_start_rest_of_hash(lanes, &tr, sk + MLDSA_SK_TR, p->tr_bytes, &hashed);
  mldsa_wait(lanes, &hashed, 1);
}

static MLDSA_NOINLINE void generate(const mldsa_params *p, const mldsa_backend *b, uint8_t *pk,
                                    uint8_t *sk, const uint8_t *seed, bool again,
                                    mldsa_key_work *work) {
  const uint8_t dimensions[2] = {(uint8_t)p->k, (uint8_t)p->l};
  mldsa_hash(b, work->secret.seeds, sizeof work->secret.seeds, (mldsa_span){seed, MLDSA_SEED_BYTES},
             (mldsa_span){dimensions, p->keygen_hashes_dimensions ? sizeof dimensions : 0});
  const uint8_t *rho = work->secret.seeds;
  const uint8_t *rho_prime = rho + MLDSA_SEED_BYTES;
  const uint8_t *key = rho_prime + p->rho_prime_bytes;

  mldsa_lanes lanes;
  mldsa_matrix a;
  mldsa_lanes_begin(&lanes, b);
  begin_matrix(p, &lanes, &a, rho, again, work);
  mldsa_expand_s(&lanes, p, work->secret.s, rho_prime);
  derive_public_parts(p, &lanes, &a, pk, sk, work);
  if (sk == NULL) return;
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
  uint8_t *recomputed = work->secret.recomputed;
  uint32_t faults = 0;
  for (size_t i = 0; i < p->l + p->k; i++) {
    mldsa_read(b, &work->secret.s[i], sk, mldsa_sk_s(p, i));
    faults |= b->norm_reaches(&work->secret.s[i], p->eta + 1);
  }
  mldsa_lanes lanes;
  mldsa_matrix a;
  mldsa_lanes_begin(&lanes, b);
  begin_matrix(p, &lanes, &a, sk, false, work);
  derive_public_parts(p, &lanes, &a, pk, recomputed, work);
  faults |= difference(sk, recomputed, MLDSA_SK_TR, MLDSA_SK_TR + p->tr_bytes);
  faults |= difference(sk, recomputed, mldsa_sk_t0(p, 0).offset, mldsa_private_key_bytes(p));

  uint32_t invalid = mldsa_is_nonzero(faults);
  mldsa_declassify(MLDSA_LEAK_KEY_VALIDITY, &invalid, sizeof invalid);
  return !invalid;
}

static void publish(const mldsa_params *p, const uint8_t *pk) {
  mldsa_declassify(MLDSA_LEAK_PUBLIC_KEY, pk, mldsa_public_key_bytes(p));
}

MLDSA_INLINE void finish(mldsa_guard guard, mldsa_key_work *work) {
  mldsa_end_secret_work(guard);
  mldsa_wipe(&work->secret, mldsa_opaque(sizeof work->secret));
}

void mldsa_generate(const mldsa_params *p, const mldsa_backend *b, uint8_t *pk, uint8_t *sk,
                    const uint8_t seed[MLDSA_SEED_BYTES], mldsa_key_work *work) {
  const mldsa_guard guard = mldsa_begin_secret_work();
  generate(p, b, pk, sk, seed, false, work);
  publish(p, pk);
  finish(guard, work);
}

void mldsa_complete_private_key(const mldsa_params *p, const mldsa_backend *b, uint8_t *sk,
                                const uint8_t seed[MLDSA_SEED_BYTES], mldsa_key_work *work) {
  const mldsa_guard guard = mldsa_begin_secret_work();
  generate(p, b, work->secret.recomputed, sk, seed, true, work);
  finish(guard, work);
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
  finish(guard, work);
  return valid ? MLDSA_OK : MLDSA_INVALID_PRIVATE_KEY;
}
