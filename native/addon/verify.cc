#include "functions.h"
#include "job.h"
#include "public_key.h"

namespace mldsa {
namespace {

class VerifyJob : public Job {
 public:
  explicit VerifyJob(const Call &call) : Job(call) {}

 private:
  struct Key {
    const mldsa_params *params;
    mldsa_verifying_key *expansion;
    const uint8_t *encoding;  // set if the job has yet to make the expansion
  };

  // The numbers that describe one signature.
  enum Field : uint8_t { kKeyIndex, kContextLength, kMessageLength, kSignatureLength, kFields };

  bool Prepare(Call &call) override { return CopyKeys(call) && CopyRequests(call); }

  bool CopyKeys(Call &call) {
    napi_value values[kMaxJobItems];
    key_count_ = call.List(1, values, kMaxJobItems);
    const uint8_t *sets = call.Bytes(0, key_count_);
    if (!call.ok() || !call.RequireMemory(keys_.Allocate(key_count_ * sizeof(Key)))) return false;

    // Each key has room for its expansion, then its encoding.
    constexpr size_t kEncodingRoom = (MLDSA_PUBLIC_KEY_MAX / kAlignment + 1) * kAlignment;
    Key *keys = keys_.As<Key>();
    size_t total = 0;
    for (size_t i = 0; i < key_count_; i++) {
      const uint8_t set = sets[i];
      if (!call.Require(set < MLDSA_SET_COUNT, "expected the number of a parameter set"))
        return false;
      keys[i] = {&mldsa_sets[set], nullptr, nullptr};
      total += mldsa_verifying_key_size(keys[i].params) + kEncodingRoom;
    }
    if (!call.RequireMemory(key_bytes_.Allocate(total))) return false;

    uint8_t *next = key_bytes_.data();
    for (size_t i = 0; i < key_count_; i++) {
      const size_t size = mldsa_verifying_key_size(keys[i].params);
      const PublicKey source = ReadPublicKey(call, keys[i].params, values[i]);
      keys[i].expansion = reinterpret_cast<mldsa_verifying_key *>(next);
      if (source.expansion != nullptr) {
        mldsa_copy(next, source.expansion, size);
      } else if (source.encoding != nullptr) {
        keys[i].encoding = next + size;
        mldsa_copy(next + size, source.encoding, mldsa_public_key_bytes(keys[i].params));
      }
      next += size + kEncodingRoom;
    }
    return call.ok();
  }

  bool CopyRequests(Call &call) {
    const mldsa_form form = call.Form(2);
    const mldsa_span packed = call.Bytes(3);
    const Lengths layout = call.LengthList(4);
    count_ = layout.count / kFields;
    if (!call.Require(layout.count % kFields == 0 && count_ <= kMaxJobItems,
                      "the layout is malformed") ||
        !call.RequireMemory(data_.AllocateCopy(packed.data, packed.length) &&
                            requests_.Allocate(count_ * sizeof(mldsa_verify_request)) &&
                            work_.Allocate(mldsa_verify_work_size(backend(), count_)))) {
      return false;
    }

    Splitter data(data_);
    for (size_t i = 0; i < count_; i++) {
      const uint32_t *fields = layout.data + i * kFields;
      const uint32_t key_index = fields[kKeyIndex];
      if (!call.Require(key_index < key_count_, "the layout names a missing key")) return false;
      const Key &key = keys_.As<Key>()[key_index];
      requests_.As<mldsa_verify_request>()[i] = {
          key.params,
          key.expansion,
          {form, data.Take(fields[kContextLength]), data.Take(fields[kMessageLength])},
          data.Take(fields[kSignatureLength]),
          MLDSA_INVALID_SIGNATURE};
    }
    return data.Finish(call);
  }

  void Execute() override {
    for (size_t i = 0; i < key_count_; i++) {
      const Key &key = keys_.As<Key>()[i];
      if (key.encoding != nullptr) {
        mldsa_expand_public_key(key.params, backend(), key.expansion, key.encoding);
      }
    }
    mldsa_verify(backend(), requests_.As<mldsa_verify_request>(), count_,
                 work_.As<mldsa_verify_work>());
  }

  napi_value Result(napi_env env) override {
    uint8_t statuses[kMaxJobItems];
    for (size_t i = 0; i < count_; i++)
      statuses[i] = requests_.As<mldsa_verify_request>()[i].status;
    return NewBuffer(env, statuses, count_);
  }

  size_t key_count_ = 0, count_ = 0;
  Memory keys_, key_bytes_, data_, requests_, work_;
};

}  // namespace

Napi::Value Verify(const Napi::CallbackInfo &info) {
  Call call(info);
  const mldsa_params *p = call.Params(0);
  const PublicKey key = ReadPublicKey(call, p, call.Argument(1));
  mldsa_verify_request request = {p, key.expansion, call.Message(2), call.Bytes(5),
                                  MLDSA_INVALID_SIGNATURE};
  if (!call.ok()) return {};

  if (key.encoding != nullptr) {
    auto *transient = call.instance().transient_key.As<mldsa_verifying_key>();
    mldsa_expand_public_key(p, call.backend(), transient, key.encoding);
    request.key = transient;
  }
  mldsa_verify(call.backend(), &request, 1, call.instance().work.As<mldsa_verify_work>());
  return call.Return(request.status);
}

Napi::Value VerifyAsync(const Napi::CallbackInfo &info) { return Job::Start<VerifyJob>(info); }

}  // namespace mldsa
