#include "functions.h"
#include "instance.h"

namespace mldsa {

Napi::Value Sign(const Napi::CallbackInfo &info) {
  Call call(info);
  PrivateKey *key = PrivateKey::FromArgument(call, 0);
  uint8_t rnd[MLDSA_SEED_BYTES], signature[MLDSA_SIGNATURE_MAX];
  const mldsa_sign_request request = {call.Message(1), rnd, signature};
  if (key == nullptr || !call.ok()) return {};
  const mldsa_signing_key *expansion = key->Expansion(call);
  call.Rnd(4, rnd);
  if (!call.ok()) return {};

  const mldsa_status status = mldsa_sign(key->params(), call.backend(), expansion, &request, 1,
                                         call.instance().work.As<mldsa_sign_work>());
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
  request->params = key->params();
  request->message = message;
  request->signer.Reset(key);
  request->signing_key = key->Expansion(call);
  call.Rnd(4, request->rnd);
  return Hold(call, request);
}

// The core takes one key at a time, so each key's requests are gathered into one list.
void SignAll(const mldsa_backend *b, Request *const *requests, size_t count,
             mldsa_sign_work *work) {
  for (size_t first = 0; first < count; first++) {
    const mldsa_signing_key *key = requests[first]->signing_key;
    if (key == nullptr || requests[first]->done) continue;

    Request *members[kMaxJobRequests];
    mldsa_sign_request list[kMaxJobRequests];
    size_t length = 0;
    for (size_t i = first; i < count; i++) {
      Request *request = requests[i];
      if (request->signing_key != key || request->done) continue;
      members[length] = request;
      list[length++] = {request->message, request->rnd, request->out};
    }
    const mldsa_status status = mldsa_sign(requests[first]->params, b, key, list, length, work);
    for (size_t i = 0; i < length; i++) {
      members[i]->status = status;
      members[i]->done = true;
    }
  }
}

}  // namespace mldsa
