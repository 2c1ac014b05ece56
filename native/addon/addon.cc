// The module: its exports, and the choice of a back end. Each thread that loads it gets an
// Instance.
#include "functions.h"
#include "instance.h"

namespace mldsa {
namespace {

size_t WorkSize(const mldsa_backend *b) {
  const size_t sizes[] = {mldsa_sign_work_size(b, 1), mldsa_verify_work_size(b, 1),
                          mldsa_self_test_work_size(b)};
  size_t largest = 0;
  for (const size_t size : sizes) largest = size > largest ? size : largest;
  return largest;
}

// Makes a back end the instance's own if it passes the self-test, and says whether it did.
Napi::Value SelectBackend(const Napi::CallbackInfo &info) {
  Instance &instance = *static_cast<Instance *>(info.Data());
  uint64_t index = 0;
  if (!ReadIndex(info.Env(), info[0], instance.available_count, &index)) {
    napi_throw_type_error(info.Env(), nullptr, "expected the number of a back end");
    return {};
  }
  const bool passed = mldsa_self_test(instance.available[index], instance.work.data());
  instance.backend = passed ? instance.available[index] : nullptr;
  return Napi::Boolean::New(info.Env(), passed);
}

template <Napi::Value (*function)(const Napi::CallbackInfo &)>
napi_value Invoke(napi_env env, napi_callback_info info) {
  return function(Napi::CallbackInfo(env, info));
}

constexpr struct {
  const char *name;
  napi_callback callback;
} kFunctions[] = {
    {"selectBackend", Invoke<SelectBackend>},
    {"generateKey", Invoke<GenerateKey>},
    {"importKey", Invoke<ImportKey>},
    {"exportSeed", Invoke<ExportSeed>},
    {"exportExpanded", Invoke<ExportExpanded>},
    {"destroyKey", Invoke<DestroyKey>},
    {"wipeTraces", Invoke<WipeTraces>},
    {"keepPublicKey", Invoke<KeepPublicKey>},
    {"sign", Invoke<Sign>},
    {"verify", Invoke<Verify>},
    {"holdSign", Invoke<HoldSign>},
    {"holdVerify", Invoke<HoldVerify>},
    {"holdAbsorb", Invoke<HoldAbsorb>},
    {"drop", Invoke<Drop>},
    {"runNow", Invoke<RunNow>},
    {"runOnPool", Invoke<RunOnPool>},
    {"nextTurn", Invoke<NextTurn>},
    {"beginMu", Invoke<BeginMu>},
    {"openSlicer", Invoke<OpenSlicer>},
    {"appendToSlice", Invoke<AppendToSlice>},
    {"closeSlicer", Invoke<CloseSlicer>},
    {"finishMu", Invoke<FinishMu>},
};

Napi::Object Init(Napi::Env env, Napi::Object exports) {
  auto *instance = new Instance;
  if (instance == nullptr) {
    ThrowOutOfMemory(env);
    return exports;
  }
  const mldsa_backend **backends = instance->available;
  const size_t count = instance->available_count = mldsa_available_backends(backends);
  size_t work_size = 0;
  napi_value names = nullptr, value = nullptr;
  bool ok = napi_create_array(env, &names) == napi_ok &&
            napi_set_named_property(env, exports, "backends", names) == napi_ok;
  for (uint32_t i = 0; ok && i < count; i++) {
    if (WorkSize(backends[i]) > work_size) work_size = WorkSize(backends[i]);
    ok = napi_create_string_utf8(env, backends[i]->name, NAPI_AUTO_LENGTH, &value) == napi_ok &&
         napi_set_element(env, names, i, value) == napi_ok;
  }

  ok = ok && napi_create_uint32(env, KeptKeys::kCapacity, &value) == napi_ok &&
       napi_set_named_property(env, exports, "keptKeys", value) == napi_ok;

  const napi_finalize finalize = [](napi_env, void *data, void *) {
    delete static_cast<Instance *>(data);
  };
  ok = ok && instance->work.Allocate(work_size) &&
       instance->key_work.Allocate(mldsa_key_work_size()) &&
       instance->transient_key.Allocate(mldsa_verifying_key_size(&mldsa_sets[MLDSA_87])) &&
       napi_set_instance_data(env, instance, finalize, nullptr) == napi_ok;
  if (!ok) delete instance;

  for (const auto &[name, callback] : kFunctions) {
    ok = ok &&
         napi_create_function(env, name, NAPI_AUTO_LENGTH, callback, instance, &value) == napi_ok &&
         napi_set_named_property(env, exports, name, value) == napi_ok;
  }
  if (!ok) ThrowOutOfMemory(env);
  return exports;
}

}  // namespace
}  // namespace mldsa

using mldsa::Init;
NODE_API_MODULE(mldsa, Init)
