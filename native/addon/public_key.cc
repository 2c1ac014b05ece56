#include "public_key.h"

#include "functions.h"
#include "instance.h"

namespace mldsa {

PublicKey ReadPublicKey(Call &call, const mldsa_params *p, size_t index) {
  const KeptKeys &keys = call.instance().kept_keys;
  uint64_t serial = 0;
  if (!ReadIndex(call.env(), call.Argument(index), keys.count, &serial)) {
    return {call.Bytes(index, mldsa_public_key_bytes(p)), nullptr};
  }
  KeptKey *key = keys.ring[serial % KeptKeys::kCapacity].get();
  call.Require(key->serial == serial && key->params == p, "that public key is not kept");
  return {nullptr, key};
}

Napi::Value KeepPublicKey(const Napi::CallbackInfo &info) {
  Call call(info);
  const mldsa_params *p = call.Params(0);
  const uint8_t *pk = call.Bytes(1, mldsa_public_key_bytes(p));
  if (!call.ok()) return {};

  auto *key = new KeptKey;
  if (!call.RequireMemory(key->memory.Allocate(mldsa_verifying_key_size(p)))) {
    delete key;
    return {};
  }
  mldsa_expand_public_key(p, call.backend(), key->expansion(), pk);
  KeptKeys &keys = call.instance().kept_keys;
  key->params = p;
  key->serial = keys.count++;
  keys.ring[key->serial % KeptKeys::kCapacity].Reset(key);
  return call.ReturnNumber(key->serial);
}

}  // namespace mldsa
