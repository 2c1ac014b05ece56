// Key decoding, on every public key and every private key of the right length.
#include "core/expanded_key.h"
#include "model.h"

void check(void) {
  const mldsa_params *p = any_set();
  const mldsa_backend *b = &model_backend;
  uint8_t *pk = any_bytes(mldsa_public_key_bytes(p));
  const uint8_t *sk = any_bytes(mldsa_private_key_bytes(p));
  mldsa_expand_public_key(p, b, any_bytes(mldsa_verifying_key_size(p)), pk);

  // CBMC would let one member of a structure run into the next.
  REQUIRE(p->tr_bytes <= MLDSA_HASH_MAX, "tr fits");
  REQUIRE(p->k <= MLDSA_K_MAX && p->l <= MLDSA_L_MAX, "the vectors fit");
  REQUIRE(mldsa_private_key_bytes(p) <= MLDSA_PRIVATE_KEY_MAX, "the recomputed key fits");

  // With a size that it cannot fold, CBMC keeps this as one array, and not as 90,000 variables.
  mldsa_key_work *work = any_bytes(mldsa_key_work_size() + any_below(1));
  mldsa_check_private_key(p, b, pk, sk, work);
  work->params = any_below(2) == 0 ? p : NULL;
  mldsa_expand_private_key(p, b, any_bytes(mldsa_signing_key_size(p)), sk, work);
  REACH_THE_END();
}
