// The length checks, on a signature, a context and a message of any lengths, in any form.
#include "core/verify.c"  // NOLINT(bugprone-suspicious-include): decode is static

#include "model.h"

// hints.c has the proof for these bytes.
bool mldsa_hints_are_valid_vartime(const mldsa_params *p, const uint8_t *y) {
  READS(y, p->omega + p->k);
  return any_below(2) == 1;
}

static mldsa_span any_span(void) {
  const size_t length = any_below((size_t)1 << 53);  // beyond JavaScript's longest
  return (mldsa_span){any_bytes(length), length};
}

static size_t end_of(mldsa_field field) { return field.offset + 32 * (size_t)field.packing.bits; }

void check(void) {
  const mldsa_params *p = any_set();
  const mldsa_message message = {(mldsa_form)any_below(MLDSA_FORM_COUNT), any_span(), any_span()};
  mldsa_verify_request request = {.params = p, .message = message, .signature = any_span()};
  verifier self;
  if (decode(&self, &request) != MLDSA_OK) return;

  // CBMC would let one member of the verifier run into the next.
  const size_t length = request.signature.length;
  REQUIRE(length <= sizeof self.signature, "the signature fits its copy");
  REQUIRE(p->c_tilde_bytes <= mldsa_min(length, sizeof self.c_tilde), "c-tilde fits");
  REQUIRE(end_of(mldsa_signature_z(p, any_below(p->l))) <= length, "z is in the signature");
  REQUIRE(mldsa_signature_hints(p) + p->omega + p->k == length, "the hints end the signature");
  REQUIRE(end_of(mldsa_w1(p, any_below(p->k))) <= sizeof self.w1, "w1 fits");
  REQUIRE(p->mu_bytes <= sizeof self.mu.bytes, "mu fits");
  REQUIRE(message.context.length <= UINT8_MAX, "the context's length fits its byte");

  mldsa_lanes lanes;
  mldsa_mu mu;
  size_t finished = 0;
  mldsa_start_mu(&lanes, p, &mu, any_bytes(p->tr_bytes), &message, &finished);
  REACH_THE_END();
}
