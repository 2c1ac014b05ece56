// Incremental mu. The state is public, so it travels as bytes and needs no native object.
#include "functions.h"
#include "job.h"
#include "public_key.h"

namespace mldsa {
namespace {

mldsa_shake ReadState(Call &call, size_t index) {
  mldsa_shake shake = {};
  const uint8_t *bytes = call.Bytes(index, sizeof shake);
  if (call.ok()) mldsa_copy(&shake, bytes, sizeof shake);
  call.Require(shake.position < MLDSA_SHAKE256_RATE, "expected the state of a hash");
  return shake;
}

class AbsorbJob : public Job {
 public:
  explicit AbsorbJob(const Call &call) : Job(call) {}

 private:
  bool Prepare(Call &call) override {
    shake_ = ReadState(call, 0);
    const mldsa_span input = call.Bytes(1);
    return call.ok() && call.RequireMemory(input_.AllocateCopy(input.data, input.length));
  }

  void Execute() override {
    mldsa_shake_absorb(backend(), &shake_, {input_.data(), input_.size()});
  }

  napi_value Result(napi_env env) override { return NewBuffer(env, &shake_, sizeof shake_); }

  mldsa_shake shake_ = {};
  Memory input_;
};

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

Napi::Value AbsorbAsync(const Napi::CallbackInfo &info) { return Job::Start<AbsorbJob>(info); }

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
