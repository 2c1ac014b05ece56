#ifndef MLDSA_ADDON_JOB_H
#define MLDSA_ADDON_JOB_H

#include "call.h"

namespace mldsa {

// Work for the libuv pool. A job owns a copy of all that it reads, so JavaScript cannot detach,
// resize or change it meanwhile. Napi::AsyncWorker will not do: it cannot say that it failed to
// start.
class Job : public HeapObject {
 public:
  Job(const Job &) = delete;
  Job &operator=(const Job &) = delete;
  virtual ~Job() {
    if (work_ != nullptr) napi_delete_async_work(env_, work_);
  }

  // Reads a T from the call's arguments, queues it and returns its promise.
  template <typename T>
  static Napi::Value Start(const Napi::CallbackInfo &info) {
    Call call(info);
    if (!call.ok()) return {};
    Job *job = new T(call);
    if (job == nullptr) {
      // What a job takes over, such as tickets, is used up whether or not it runs.
      T unqueued(call);
      static_cast<Job &>(unqueued).Prepare(call);
      return call.Return(nullptr);
    }
    // The arguments are read first, because queueing runs async hooks.
    napi_value promise = job->Prepare(call) ? job->Queue() : nullptr;
    if (promise == nullptr) delete job;
    return call.Return(promise);
  }

 protected:
  explicit Job(const Call &call) : env_(call.env()), backend_(call.backend()) {}

  const mldsa_backend *backend() const { return backend_; }

  // Copies the arguments. On failure an exception is pending.
  virtual bool Prepare(Call &call) = 0;
  // On a thread of the pool.
  virtual void Execute() = 0;
  // The promise's value, or null if it cannot be made.
  virtual napi_value Result(napi_env env) = 0;

 private:
  // The promise, or null on failure.
  napi_value Queue() {
    const napi_async_execute_callback execute = [](napi_env, void *job) {
      static_cast<Job *>(job)->Execute();
    };
    const napi_async_complete_callback complete = [](napi_env, napi_status status, void *data) {
      auto *job = static_cast<Job *>(data);
      if (status == napi_ok) job->Settle();
      delete job;
    };
    napi_value name = nullptr, promise = nullptr;
    const bool queued =
        napi_create_string_latin1(env_, "mldsa", NAPI_AUTO_LENGTH, &name) == napi_ok &&
        napi_create_async_work(env_, nullptr, name, execute, complete, this, &work_) == napi_ok &&
        napi_create_promise(env_, &deferred_, &promise) == napi_ok &&
        napi_queue_async_work(env_, work_) == napi_ok;
    return queued ? promise : nullptr;
  }

  void Settle() {
    napi_value result = Result(env_);
    if (result != nullptr) {
      napi_resolve_deferred(env_, deferred_, result);
      return;
    }
    ThrowOutOfMemory(env_);
    if (napi_get_and_clear_last_exception(env_, &result) == napi_ok)
      napi_reject_deferred(env_, deferred_, result);
  }

  napi_env env_;
  const mldsa_backend *backend_;
  napi_async_work work_ = nullptr;
  napi_deferred deferred_ = nullptr;
};

}  // namespace mldsa

#endif
