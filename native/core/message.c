#include "message.h"

#include "shake.h"

// The DER of 2.16.840.1.101.3.4.2.n, without the last byte n.
static const uint8_t HASH_OID_PREFIX[] = {0x06, 0x09, 0x60, 0x86, 0x48,
                                          0x01, 0x65, 0x03, 0x04, 0x02};

// Zero for the forms that are not HashML-DSA.
static const uint8_t DIGEST_BYTES[MLDSA_FORM_COUNT] = {
    [MLDSA_FORM_SHA2_224] = 28, [MLDSA_FORM_SHA2_256] = 32,     [MLDSA_FORM_SHA2_384] = 48,
    [MLDSA_FORM_SHA2_512] = 64, [MLDSA_FORM_SHA2_512_224] = 28, [MLDSA_FORM_SHA2_512_256] = 32,
    [MLDSA_FORM_SHA3_224] = 28, [MLDSA_FORM_SHA3_256] = 32,     [MLDSA_FORM_SHA3_384] = 48,
    [MLDSA_FORM_SHA3_512] = 64, [MLDSA_FORM_SHAKE_128] = 32,    [MLDSA_FORM_SHAKE_256] = 64,
};

static bool takes_context(mldsa_form form) {
  return form != MLDSA_FORM_INTERNAL && form != MLDSA_FORM_MU;
}

mldsa_status mldsa_check_message(const mldsa_params *p, const mldsa_message *message) {
  const size_t context_max = takes_context(message->form) ? MLDSA_CONTEXT_MAX : 0;
  const size_t digest_bytes = DIGEST_BYTES[message->form], length = message->body.length;
  if (message->context.length > context_max) return MLDSA_INVALID_CONTEXT;
  if (message->form == MLDSA_FORM_MU && length != p->mu_bytes) return MLDSA_INCORRECT_MU_LENGTH;
  if (digest_bytes != 0 && length != digest_bytes) return MLDSA_INCORRECT_DIGEST_LENGTH;
  return MLDSA_OK;
}

static mldsa_span write_head(const mldsa_params *p, mldsa_mu *mu, const uint8_t *tr,
                             const mldsa_message *message) {
  uint8_t *head = mu->head;
  mldsa_copy(head, tr, p->tr_bytes);
  size_t length = p->tr_bytes;
  if (!takes_context(message->form)) return (mldsa_span){head, length};

  const bool prehashed = message->form != MLDSA_FORM_PURE;
  const mldsa_span context = message->context;
  head[length++] = prehashed;
  head[length++] = (uint8_t)context.length;
  if (context.length > 0) mldsa_copy(head + length, context.data, context.length);
  length += context.length;
  if (prehashed) {
    mldsa_copy(head + length, HASH_OID_PREFIX, sizeof HASH_OID_PREFIX);
    length += sizeof HASH_OID_PREFIX;
    head[length++] = (uint8_t)message->form;
  }
  return (mldsa_span){head, length};
}

void mldsa_start_mu(mldsa_lanes *lanes, const mldsa_params *p, mldsa_mu *mu, const uint8_t *tr,
                    const mldsa_message *message, size_t *finished) {
  if (message->form == MLDSA_FORM_MU) {
    mldsa_copy(mu->bytes, message->body.data, p->mu_bytes);
    ++*finished;
  } else {
    const size_t lane = mldsa_claim_lane_for_bytes(lanes, mu->bytes, p->mu_bytes, finished);
    mldsa_start_hash(lanes, lane, write_head(p, mu, tr, message), message->body);
  }
}

mldsa_status mldsa_mu_begin(const mldsa_params *p, const mldsa_backend *b, mldsa_shake *shake,
                            const uint8_t *tr, mldsa_span context) {
  const mldsa_message message = {.form = MLDSA_FORM_PURE, .context = context};
  const mldsa_status status = mldsa_check_message(p, &message);
  if (status != MLDSA_OK) return status;
  mldsa_mu mu;
  mldsa_shake_begin(shake);
  mldsa_shake_absorb(b, shake, write_head(p, &mu, tr, &message));
  return MLDSA_OK;
}

void mldsa_absorb_slices(const mldsa_backend *b, mldsa_slice *slices, size_t count) {
  if (count == 1) {
    mldsa_shake_absorb(b, &slices->shake, slices->input);
    return;
  }
  mldsa_lanes lanes;
  mldsa_lanes_begin(&lanes, b);
  size_t finished = 0;
  for (size_t i = 0; i < count; i++) {
    const size_t lane = mldsa_claim_lane_for_state(&lanes, &slices[i].shake, &finished);
    mldsa_start_from_state(&lanes, lane, &slices[i].shake, slices[i].input);
  }
  mldsa_wait(&lanes, &finished, count);
}
