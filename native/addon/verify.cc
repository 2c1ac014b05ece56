#include "functions.h"
#include "instance.h"

namespace mldsa {
namespace {

// A key that is not kept is expanded into `scratch`.
const mldsa_verifying_key *ExpansionOf(const mldsa_params *p, const mldsa_backend *b, PublicKey key,
                                       uint8_t *scratch) {
  if (key.kept != nullptr) return key.kept->expansion();
  auto *expansion = reinterpret_cast<mldsa_verifying_key *>(scratch);
  mldsa_expand_public_key(p, b, expansion, key.encoding);
  return expansion;
}

}  // namespace

Napi::Value Verify(const Napi::CallbackInfo &info) {
  Call call(info);
  const mldsa_params *p = call.Params(0);
  const PublicKey key = ReadPublicKey(call, p, 1);
  mldsa_verify_request request = {p, nullptr, call.Message(2), call.Bytes(5),
                                  MLDSA_INVALID_SIGNATURE};
  if (!call.ok()) return {};

  auto *work = call.instance().work.As<mldsa_verify_work>();
  if (key.kept != nullptr) {
    request.key = key.kept->expansion();
    mldsa_verify(call.backend(), &request, 1, work);
  } else {
    auto *scratch = call.instance().transient_key.As<mldsa_verifying_key>();
    mldsa_verify_once(call.backend(), &request, key.encoding, scratch, work);
  }
  return call.ReturnNumber(request.status);
}

Napi::Value HoldVerify(const Napi::CallbackInfo &info) {
  Call call(info);
  const mldsa_params *p = call.Params(0);
  const PublicKey key = ReadPublicKey(call, p, 1);
  const mldsa_message message = call.Message(2);
  const mldsa_span signature = call.Bytes(5);
  if (!call.ok()) return {};

  auto *request = new Request;
  if (request == nullptr) return call.Return(nullptr);
  request->params = p;
  request->message = message;
  request->kept_key.Reset(key.kept);
  if (key.kept == nullptr) request->encoded_key = {key.encoding, mldsa_public_key_bytes(p)};
  // An empty signature is refused just as one of any other wrong length, and needs no copy.
  if (signature.length == mldsa_signature_bytes(p)) request->signature = signature;
  return Hold(call, request);
}

// One group of lanes at a time, which bounds the expansions that exist at once.
void VerifyAll(const mldsa_backend *b, Request *const *requests, size_t count,
               mldsa_verify_work *work, uint8_t *scratch) {
  for (size_t next = 0; next < count;) {
    Request *members[MLDSA_LANES_MAX];
    mldsa_verify_request list[MLDSA_LANES_MAX];
    size_t length = 0;
    for (uint8_t *room = scratch; next < count && length < b->lanes; next++) {
      Request *request = requests[next];
      if (request->signing_key != nullptr || request->done) continue;
      const mldsa_params *p = request->params;
      const PublicKey key = {request->encoded_key.data, request->kept_key.get()};
      members[length] = request;
      list[length++] = {p, ExpansionOf(p, b, key, room), request->message, request->signature,
                        MLDSA_INVALID_SIGNATURE};
      if (key.kept == nullptr) room += mldsa_verifying_key_size(p);
    }
    if (length > 0) mldsa_verify(b, list, length, work);
    for (size_t i = 0; i < length; i++) {
      members[i]->status = list[i].status;
      members[i]->done = true;
    }
  }
}

}  // namespace mldsa
