// Incremental mu. The state is public, so it travels as bytes and needs no native object.
#include "functions.h"
#include "request.h"

namespace mldsa {
namespace {

mldsa_shake ReadState(Call &call, size_t index) {
  mldsa_shake shake = {};
  const uint8_t *bytes = call.Bytes(index, sizeof shake);
  if (call.ok()) mldsa_copy(&shake, bytes, sizeof shake);
  call.Require(shake.position < MLDSA_SHAKE256_RATE, "expected the state of a hash");
  return shake;
}

}  // namespace

Napi::Value BeginMu(const Napi::CallbackInfo &info) {
  Call call(info);
  const mldsa_params *p = call.Params(0);
  const PublicKey key = ReadPublicKey(call, p, 1);
  const mldsa_span context = call.Bytes(2);
  if (!call.ok()) return {};

  uint8_t hashed[MLDSA_HASH_MAX];
  if (key.encoding != nullptr) mldsa_hash_public_key(p, call.backend(), hashed, key.encoding);
  const uint8_t *tr =
      key.encoding != nullptr ? hashed : mldsa_verifying_key_tr(key.kept->expansion());
  mldsa_shake shake;
  const mldsa_status status = mldsa_mu_begin(p, call.backend(), &shake, tr, context);
  return status == MLDSA_OK ? call.Return(&shake, sizeof shake) : call.ReturnNumber(status);
}

Napi::Value HoldAbsorb(const Napi::CallbackInfo &info) {
  Call call(info);
  const mldsa_shake shake = ReadState(call, 0);
  const mldsa_span slice = call.Bytes(1);
  if (!call.ok()) return {};

  auto *request = new Request;
  if (!call.RequireMemory(request != nullptr)) return {};
  request->state = {reinterpret_cast<const uint8_t *>(&shake), sizeof shake};
  request->message.body = slice;
  return Hold(call, request);
}

void AbsorbAll(const mldsa_backend *b, Request *const *requests, size_t count, mldsa_slice *list) {
  size_t length = 0;
  for (size_t i = 0; i < count; i++) {
    Request *request = requests[i];
    if (request->state.length == 0) continue;
    mldsa_slice &slice = list[length++];
    mldsa_copy(&slice.shake, request->state.data, sizeof slice.shake);
    slice.input = request->message.body;
    request->out = reinterpret_cast<uint8_t *>(&slice.shake);
    request->status = MLDSA_OK;
    request->done = true;
  }
  if (length > 0) mldsa_absorb_slices(b, list, length);
}

Napi::Value FinishMu(const Napi::CallbackInfo &info) {
  Call call(info);
  mldsa_shake shake = ReadState(call, 0);
  const mldsa_span rest = call.Bytes(1);
  if (!call.ok()) return {};

  uint8_t mu[MLDSA_HASH_MAX];
  mldsa_shake_absorb(call.backend(), &shake, rest);
  mldsa_shake_finish(call.backend(), &shake, mu, sizeof mu);
  return call.Return(mu, sizeof mu);
}

}  // namespace mldsa
