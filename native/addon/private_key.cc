#include "private_key.h"

#include "functions.h"
#include "instance.h"

namespace mldsa {
namespace {

// What a handle points to. It outlives the key, which destroy() frees at once.
struct Slot : HeapObject, Shared<PrivateKey> {};

constexpr napi_type_tag kHandleTag = {0x8f1c6d52a7e34b09, 0xb3d47a0e5c9182f6};

void Finalize(napi_env /*env*/, void *slot, void * /*hint*/) { delete static_cast<Slot *>(slot); }

// Takes over the key. Null on failure, and the key is then gone.
napi_value NewHandle(napi_env env, PrivateKey *key) {
  auto *slot = new Slot;
  if (slot == nullptr) {
    delete key;
    return nullptr;
  }
  slot->Reset(key);
  napi_value handle = nullptr;
  if (napi_create_external(env, slot, Finalize, nullptr, &handle) != napi_ok) {
    delete slot;
    return nullptr;
  }
  if (napi_type_tag_object(env, handle, &kHandleTag) == napi_ok) return handle;
  slot->Reset(nullptr);
  return nullptr;
}

Slot *ReadSlot(Call &call, size_t index) {
  napi_value handle = call.Argument(index);
  napi_valuetype type = napi_undefined;
  bool tagged = false;
  void *slot = nullptr;
  const bool read =
      call.ok() && napi_typeof(call.env(), handle, &type) == napi_ok && type == napi_external &&
      napi_check_object_type_tag(call.env(), handle, &kHandleTag, &tagged) == napi_ok && tagged &&
      napi_get_value_external(call.env(), handle, &slot) == napi_ok;
  return call.Require(read, "expected the handle of a private key") ? static_cast<Slot *>(slot)
                                                                    : nullptr;
}

mldsa_key_work *KeyWork(const Call &call) { return call.instance().key_work.As<mldsa_key_work>(); }

// Node makes the Buffer but does not fill it, so that none of its code handles the secret.
Napi::Value ReturnSecret(Call &call, const uint8_t *secret, size_t length) {
  void *data = nullptr;
  napi_value buffer = nullptr;
  if (!call.RequireMemory(napi_create_buffer(call.env(), length, &data, &buffer) == napi_ok))
    return {};
  CopySecret(static_cast<uint8_t *>(data), secret, length);
  return call.Return(buffer);
}

// Tells the garbage collector what a handle keeps alive.
void ReportMemory(napi_env env, int64_t change) {
  int64_t total = 0;
  napi_adjust_external_memory(env, change, &total);
}

}  // namespace

PrivateKey *PrivateKey::FromArgument(Call &call, size_t index) {
  const Slot *slot = ReadSlot(call, index);
  if (slot == nullptr) return nullptr;
  call.Require(slot->get() != nullptr, "the private key was destroyed");
  return slot->get();
}

bool PrivateKey::Allocate(Call &call, Memory &memory, size_t size) {
  if (!call.RequireMemory(memory.Allocate(size))) return false;
  ReportMemory(call.env(), static_cast<int64_t>(size));
  return true;
}

PrivateKey::~PrivateKey() {
  if (sk_.size() > 0) ReportMemory(env_, -static_cast<int64_t>(sk_.size() + expansion_.size()));
}

const uint8_t *PrivateKey::Sk(Call &call) {
  if (sk_.size() == 0) {
    if (!Allocate(call, sk_, mldsa_private_key_bytes(params_))) return nullptr;
    mldsa_complete_private_key(params_, call.backend(), sk_.data(), seed_, KeyWork(call));
  }
  return sk_.data();
}

const mldsa_signing_key *PrivateKey::Expansion(Call &call) {
  if (expansion_.size() == 0) {
    const uint8_t *sk = Sk(call);
    if (sk == nullptr || !Allocate(call, expansion_, mldsa_signing_key_size(params_)))
      return nullptr;
    mldsa_expand_private_key(params_, call.backend(), expansion_.As<mldsa_signing_key>(), sk,
                             KeyWork(call));
  }
  return expansion_.As<mldsa_signing_key>();
}

Napi::Value PrivateKey::Generate(const Napi::CallbackInfo &info) {
  Call call(info);
  const mldsa_params *p = call.Params(0);
  const uint8_t *seed = call.IsUndefined(1) ? nullptr : call.Bytes(1, MLDSA_SEED_BYTES);
  auto *pk = const_cast<uint8_t *>(call.Bytes(2, mldsa_public_key_bytes(p)));
  // A key that is loaded is about to sign. A new one is more often only saved.
  const bool with_sk = seed != nullptr || !call.IsUndefined(3);
  if (!call.ok()) return {};

  auto *key = new PrivateKey(call.env(), p);
  if (key == nullptr) return call.Return(nullptr);
  key->has_seed_ = true;
  // The input is copied first: another thread may be writing to it.
  if (seed != nullptr) CopySecret(key->seed_, seed, MLDSA_SEED_BYTES);
  if ((seed == nullptr && !call.RequireRandom(SystemRandom(key->seed_, MLDSA_SEED_BYTES))) ||
      (with_sk && !key->Allocate(call, key->sk_, mldsa_private_key_bytes(p)))) {
    delete key;
    return {};
  }
  mldsa_generate(p, call.backend(), pk, with_sk ? key->sk_.data() : nullptr, key->seed_,
                 KeyWork(call));
  return call.Return(NewHandle(call.env(), key));
}

Napi::Value PrivateKey::Import(const Napi::CallbackInfo &info) {
  Call call(info);
  const mldsa_params *p = call.Params(0);
  const uint8_t *sk = call.Bytes(1, mldsa_private_key_bytes(p));
  auto *pk = const_cast<uint8_t *>(call.Bytes(2, mldsa_public_key_bytes(p)));
  if (!call.ok()) return {};

  auto *key = new PrivateKey(call.env(), p);
  if (key == nullptr) return call.Return(nullptr);
  if (!key->Allocate(call, key->sk_, mldsa_private_key_bytes(p))) {
    delete key;
    return {};
  }
  CopySecret(key->sk_.data(), sk, key->sk_.size());
  const mldsa_status status =
      mldsa_check_private_key(p, call.backend(), pk, key->sk_.data(), KeyWork(call));
  if (status == MLDSA_OK) return call.Return(NewHandle(call.env(), key));
  delete key;
  return call.ReturnNumber(status);
}

Napi::Value GenerateKey(const Napi::CallbackInfo &info) { return PrivateKey::Generate(info); }

Napi::Value ImportKey(const Napi::CallbackInfo &info) { return PrivateKey::Import(info); }

Napi::Value ExportSeed(const Napi::CallbackInfo &info) {
  Call call(info);
  const PrivateKey *key = PrivateKey::FromArgument(call, 0);
  if (key == nullptr || key->seed() == nullptr) return {};
  return ReturnSecret(call, key->seed(), MLDSA_SEED_BYTES);
}

Napi::Value ExportExpanded(const Napi::CallbackInfo &info) {
  Call call(info);
  PrivateKey *key = PrivateKey::FromArgument(call, 0);
  const uint8_t *sk = key == nullptr ? nullptr : key->Sk(call);
  if (sk == nullptr) return {};
  return ReturnSecret(call, sk, mldsa_private_key_bytes(key->params()));
}

Napi::Value DestroyKey(const Napi::CallbackInfo &info) {
  Call call(info);
  if (Slot *slot = ReadSlot(call, 0)) slot->Reset(nullptr);
  return {};
}

Napi::Value WipeTraces(const Napi::CallbackInfo &info) {
  if (Call(info).ok()) mldsa_end_secret_work({});
  return {};
}

}  // namespace mldsa
