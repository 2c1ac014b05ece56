#include "functions.h"
#include "instance.h"

namespace mldsa {

Napi::Value Sign(const Napi::CallbackInfo &info) {
  Call call(info);
  PrivateKey *key = PrivateKey::FromArgument(call, 0);
  uint8_t rnd[MLDSA_SEED_BYTES], signature[MLDSA_SIGNATURE_MAX];
  const mldsa_message message = call.Message(1);
  if (key == nullptr || !call.ok()) return {};
  const mldsa_signing_key *expansion = key->Expansion(call);
  call.Rnd(4, rnd);
  if (!call.ok()) return {};

  const mldsa_sign_request request = {key->params(), expansion, message, rnd, signature};
  const mldsa_status status =
      mldsa_sign(call.backend(), &request, 1, call.instance().work.As<mldsa_sign_work>());
  mldsa_wipe(rnd, sizeof rnd);
  if (status != MLDSA_OK) return call.ReturnNumber(status);
  return call.Return(signature, mldsa_signature_bytes(key->params()));
}

Napi::Value HoldSign(const Napi::CallbackInfo &info) {
  Call call(info);
  PrivateKey *key = PrivateKey::FromArgument(call, 0);
  const mldsa_message message = call.Message(1);
  if (key == nullptr || !call.ok()) return {};

  auto *request = new Request;
  if (request == nullptr) return call.Return(nullptr);
  request->params = key->params();
  request->message = message;
  request->signer.Reset(key);
  request->signing_key = key->Expansion(call);
  call.Rnd(4, request->rnd);
  return Hold(call, request);
}

void SignAll(const mldsa_backend *b, Request *const *requests, size_t count, mldsa_sign_work *work,
             mldsa_sign_request *list) {
  size_t length = 0;
  for (size_t i = 0; i < count; i++) {
    const Request *request = requests[i];
    if (request->signing_key == nullptr || request->done) continue;
    list[length++] = {request->params, request->signing_key, request->message, request->rnd,
                      request->out};
  }
  if (length == 0) return;
  const mldsa_status status = mldsa_sign(b, list, length, work);
  for (size_t i = 0; i < count; i++) {
    if (requests[i]->signing_key == nullptr || requests[i]->done) continue;
    requests[i]->status = status;
    requests[i]->done = true;
  }
}

}  // namespace mldsa
