#include "public_key.h"

#include "functions.h"
#include "instance.h"

namespace mldsa {

PublicKey ReadPublicKey(Call &call, const mldsa_params *p, size_t index) {
  KeptKeys &keys = call.instance().kept_keys;
  uint64_t serial = 0;
  if (!ReadIndex(call.env(), call.Argument(index), keys.count, &serial)) {
    return {call.Bytes(index, mldsa_public_key_bytes(p)), nullptr};
  }
  KeptKey *key = keys.PlaceOf(serial).get();
  call.Require(key->serial == serial && key->params == p, "that public key is not kept");
  return {nullptr, key};
}

Napi::Value KeepPublicKey(const Napi::CallbackInfo &info) {
  Call call(info);
  const mldsa_params *p = call.Params(0);
  const uint8_t *pk = call.Bytes(1, mldsa_public_key_bytes(p));
  if (!call.ok()) return {};

  // Places that requests still use are passed over, or waiting calls could exceed the bound.
  KeptKeys &keys = call.instance().kept_keys;
  uint64_t serial = keys.count;
  while (keys.PlaceOf(serial).IsShared()) {
    if (++serial == keys.count + KeptKeys::kCapacity) return {};
  }

  auto *key = new KeptKey;
  if (key == nullptr) return call.Return(nullptr);
  if (!call.RequireMemory(key->memory.Allocate(mldsa_verifying_key_size(p)))) {
    delete key;
    return {};
  }
  mldsa_expand_public_key(p, call.backend(), key->expansion(), pk);
  key->params = p;
  key->serial = serial;
  keys.PlaceOf(serial).Reset(key);
  keys.count = serial + 1;
  return call.ReturnNumber(serial);
}

}  // namespace mldsa
