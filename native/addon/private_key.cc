#include "private_key.h"

#include "functions.h"
#include "instance.h"

namespace mldsa {
namespace {

// What a handle wraps. It outlives the key, which destroy() frees at once.
using Slot = Shared<PrivateKey>;

constexpr napi_type_tag kHandleTag = {0x8f1c6d52a7e34b09, 0xb3d47a0e5c9182f6};

void Finalize(napi_env /*env*/, void *slot, void * /*hint*/) { delete static_cast<Slot *>(slot); }

napi_value NewHandle(napi_env env, PrivateKey *key) {
  Slot *slot = new Slot;
  slot->Reset(key);
  napi_value handle = nullptr;
  if (napi_create_object(env, &handle) == napi_ok &&
      napi_type_tag_object(env, handle, &kHandleTag) == napi_ok &&
      napi_wrap(env, handle, slot, Finalize, nullptr, nullptr) == napi_ok) {
    return handle;
  }
  delete slot;
  return nullptr;
}

Slot *ReadSlot(Call &call, size_t index) {
  napi_value handle = call.Argument(index);
  napi_valuetype type = napi_undefined;
  bool tagged = false;
  void *slot = nullptr;
  const bool read =
      call.ok() && napi_typeof(call.env(), handle, &type) == napi_ok && type == napi_object &&
      napi_check_object_type_tag(call.env(), handle, &kHandleTag, &tagged) == napi_ok && tagged &&
      napi_unwrap(call.env(), handle, &slot) == napi_ok;
  return call.Require(read, "expected the handle of a private key") ? static_cast<Slot *>(slot)
                                                                    : nullptr;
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
  ReportMemory(env_, -static_cast<int64_t>(bytes_.size() + expansion_.size()));
}

const uint8_t *PrivateKey::seed() const {
  const size_t sk_bytes = mldsa_private_key_bytes(params_);
  return bytes_.size() > sk_bytes ? bytes_.data() + sk_bytes : nullptr;
}

const mldsa_signing_key *PrivateKey::Expansion(Call &call) {
  if (expansion_.size() == 0) {
    if (!Allocate(call, expansion_, mldsa_signing_key_size(params_))) return nullptr;
    mldsa_expand_private_key(params_, call.backend(), expansion_.As<mldsa_signing_key>(), sk(),
                             call.instance().key_work.As<mldsa_key_work>());
  }
  return expansion_.As<mldsa_signing_key>();
}

Napi::Value PrivateKey::Create(const Napi::CallbackInfo &info, bool from_seed) {
  Call call(info);
  const mldsa_params *p = call.Params(0);
  const size_t sk_bytes = mldsa_private_key_bytes(p), seed_bytes = from_seed ? MLDSA_SEED_BYTES : 0;
  const bool is_new = from_seed && call.IsUndefined(1);
  const uint8_t *input = is_new ? nullptr : call.Bytes(1, from_seed ? seed_bytes : sk_bytes);
  auto *pk = const_cast<uint8_t *>(call.Bytes(2, mldsa_public_key_bytes(p)));
  if (!call.ok()) return {};

  auto *key = new PrivateKey(call.env(), p);
  if (!key->Allocate(call, key->bytes_, sk_bytes + seed_bytes) ||
      (is_new && !call.RequireRandom(SystemRandom(key->bytes_.data() + sk_bytes, seed_bytes)))) {
    delete key;
    return {};
  }
  // The input is copied first: another thread may be writing to it.
  uint8_t *sk = key->bytes_.data();
  auto *work = call.instance().key_work.As<mldsa_key_work>();
  mldsa_status status = MLDSA_OK;
  if (from_seed) {
    if (!is_new) mldsa_copy(sk + sk_bytes, input, seed_bytes);
    mldsa_generate(p, call.backend(), pk, sk, sk + sk_bytes, work);
  } else {
    mldsa_copy(sk, input, sk_bytes);
    status = mldsa_check_private_key(p, call.backend(), pk, sk, work);
  }
  if (status == MLDSA_OK) return call.Return(NewHandle(call.env(), key));
  delete key;
  return call.ReturnNumber(status);
}

Napi::Value GenerateKey(const Napi::CallbackInfo &info) { return PrivateKey::Create(info, true); }

Napi::Value ImportKey(const Napi::CallbackInfo &info) { return PrivateKey::Create(info, false); }

Napi::Value ExportSeed(const Napi::CallbackInfo &info) {
  Call call(info);
  const PrivateKey *key = PrivateKey::FromArgument(call, 0);
  if (key == nullptr || key->seed() == nullptr) return {};
  return call.Return(key->seed(), MLDSA_SEED_BYTES);
}

Napi::Value ExportExpanded(const Napi::CallbackInfo &info) {
  Call call(info);
  const PrivateKey *key = PrivateKey::FromArgument(call, 0);
  if (key == nullptr) return {};
  return call.Return(key->sk(), mldsa_private_key_bytes(key->params()));
}

Napi::Value DestroyKey(const Napi::CallbackInfo &info) {
  Call call(info);
  if (Slot *slot = ReadSlot(call, 0)) slot->Reset(nullptr);
  return {};
}

}  // namespace mldsa
