#include "functions.h"
#include "job.h"
#include "private_key.h"

namespace mldsa {
namespace {

class SignJob : public Job {
 public:
  explicit SignJob(const Call &call) : Job(call) {}
  ~SignJob() override {
    if (key_ != nullptr) key_->Release(Env());
  }

 private:
  bool Prepare(Call &call) override {
    PrivateKey *key = PrivateKey::FromArgument(call, 0);
    const mldsa_message packed = call.Message(1);
    const Lengths lengths = call.LengthList(4);
    if (!call.Require(lengths.count <= kMaxJobItems, "too many messages for one job")) return false;
    count_ = lengths.count;
    if (key == nullptr || !call.ok()) return false;

    key_ = key;
    key_->Retain();
    expansion_ = key_->Expansion(call);
    const size_t signature_bytes = mldsa_signature_bytes(key_->params());
    if (!call.RequireMemory(context_.AllocateCopy(packed.context.data, packed.context.length) &&
                            messages_.AllocateCopy(packed.body.data, packed.body.length) &&
                            rnd_.Allocate(count_ * MLDSA_SEED_BYTES) &&
                            requests_.Allocate(count_ * sizeof(mldsa_sign_request)) &&
                            signatures_.Allocate(count_ * signature_bytes) &&
                            work_.Allocate(mldsa_sign_work_size(backend(), count_)))) {
      return false;
    }

    Splitter messages(messages_);
    for (size_t i = 0; i < count_; i++) {
      call.Rnd(5, rnd_.data() + i * MLDSA_SEED_BYTES);
      requests_.As<mldsa_sign_request>()[i] = {
          {packed.form, {context_.data(), context_.size()}, messages.Take(lengths.data[i])},
          rnd_.data() + i * MLDSA_SEED_BYTES,
          signatures_.data() + i * signature_bytes};
    }
    return messages.Finish(call);
  }

  void Execute() override {
    status_ = mldsa_sign(key_->params(), backend(), expansion_, requests_.As<mldsa_sign_request>(),
                         count_, work_.As<mldsa_sign_work>());
  }

  napi_value Result(napi_env env) override {
    if (status_ != MLDSA_OK) return NewStatus(env, status_);
    return NewBuffer(env, signatures_.data(), signatures_.size());
  }

  PrivateKey *key_ = nullptr;
  const mldsa_signing_key *expansion_ = nullptr;
  size_t count_ = 0;
  Memory context_, messages_, requests_, signatures_, work_;
  Memory rnd_{Memory::Content::kSecret};
  mldsa_status status_ = MLDSA_SIGNING_FAILED;
};

}  // namespace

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
  if (status != MLDSA_OK) return call.Return(status);
  return call.Return(signature, mldsa_signature_bytes(key->params()));
}

Napi::Value SignAsync(const Napi::CallbackInfo &info) { return Job::Start<SignJob>(info); }

}  // namespace mldsa
