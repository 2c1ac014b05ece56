#ifndef MLDSA_ADDON_JOB_H
#define MLDSA_ADDON_JOB_H

#include "call.h"

namespace mldsa {

// Work for the libuv pool. A job owns a copy of all that it reads, so JavaScript cannot detach,
// resize or change it meanwhile.
class Job : public Napi::AsyncWorker {
 public:
  // Reads a T from the call's arguments, queues it and returns its promise.
  template <typename T>
  static Napi::Value Start(const Napi::CallbackInfo &info) {
    Call call(info);
    if (!call.ok()) return {};
    Job *job = new T(call);
    napi_value promise = nullptr;
    if (!job->Prepare(call) ||
        napi_create_promise(call.env(), &job->deferred_, &promise) != napi_ok) {
      delete job;
      return {};
    }
    job->Queue();
    return call.Return(promise);
  }

 protected:
  explicit Job(const Call &call)
      : Napi::AsyncWorker(Napi::Env(call.env()), "mldsa"), backend_(call.backend()) {}

  const mldsa_backend *backend() const { return backend_; }

  // Copies the arguments. On failure an exception is pending.
  virtual bool Prepare(Call &call) = 0;
  // The promise's value, or null if it cannot be made.
  virtual napi_value Result(napi_env env) = 0;

 private:
  void OnOK() final {
    napi_env env = Env();
    if (napi_value result = Result(env)) {
      napi_resolve_deferred(env, deferred_, result);
    } else if (napi_get_and_clear_last_exception(env, &result) == napi_ok) {
      napi_reject_deferred(env, deferred_, result);
    }
  }

  const mldsa_backend *backend_;
  napi_deferred deferred_ = nullptr;
};

}  // namespace mldsa

#endif
