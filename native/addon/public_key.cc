#include "public_key.h"

#include "functions.h"

namespace mldsa {
namespace {

// The array has room to align the expansion, and its memory never moves.
size_t ExpansionArrayBytes(const mldsa_params *p) {
  return mldsa_verifying_key_size(p) + kAlignment;
}

}  // namespace

PublicKey ReadPublicKey(Call &call, const mldsa_params *p, napi_value value) {
  const mldsa_span bytes = call.BytesOf(value);
  if (bytes.length == mldsa_public_key_bytes(p)) return {bytes.data, nullptr};
  if (!call.Require(bytes.length == ExpansionArrayBytes(p), "expected a public key")) return {};
  return {nullptr,
          reinterpret_cast<mldsa_verifying_key *>(Align(const_cast<uint8_t *>(bytes.data)))};
}

Napi::Value ExpandPublicKey(const Napi::CallbackInfo &info) {
  Call call(info);
  const mldsa_params *p = call.Params(0);
  const uint8_t *pk = call.Bytes(1, mldsa_public_key_bytes(p));
  if (!call.ok()) return {};

  void *data = nullptr;
  napi_value array = nullptr;
  if (!call.RequireMemory(napi_create_buffer(call.env(), ExpansionArrayBytes(p), &data, &array) ==
                          napi_ok)) {
    return {};
  }
  mldsa_fill(data, 0, ExpansionArrayBytes(p));
  auto *key = reinterpret_cast<mldsa_verifying_key *>(Align(static_cast<uint8_t *>(data)));
  mldsa_expand_public_key(p, call.backend(), key, pk);
  return call.Return(array);
}

}  // namespace mldsa
