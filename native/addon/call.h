// One call from JavaScript: its checked arguments, and its result.
//
// The addon trusts nothing from the facade. Reading a span runs no JavaScript, so a span stays
// valid until the call returns.
//
// Values are made and thrown through Node-API's C functions, which fail quietly in a worker that is
// being terminated, where some of the C++ wrappers abort.
#ifndef MLDSA_ADDON_CALL_H
#define MLDSA_ADDON_CALL_H

#include "../core/mldsa.h"
#include "memory.h"
#include "node_api_config.h"

namespace mldsa {

struct Instance;

struct Numbers {
  const uint32_t *data;
  size_t count;
};

// After the first failure an exception is pending, ok() is false, and readers return placeholders.
class Call {
 public:
  explicit Call(const Napi::CallbackInfo &info);

  bool ok() const { return ok_; }
  napi_env env() const { return info_.Env(); }
  Instance &instance() const { return instance_; }
  const mldsa_backend *backend() const { return backend_; }

  napi_value Argument(size_t index) const { return info_[index]; }
  bool IsUndefined(size_t index) const;
  mldsa_span Bytes(size_t index);
  const uint8_t *Bytes(size_t index, size_t length);
  Numbers NumberList(size_t index);
  const mldsa_params *Params(size_t index);
  mldsa_form Form(size_t index);
  // Three arguments: form, context and body.
  mldsa_message Message(size_t index);
  // Copies rnd, or draws it if the argument is undefined. The caller wipes it.
  void Rnd(size_t index, uint8_t rnd[MLDSA_SEED_BYTES]);

  // Throws a TypeError unless `condition` holds. Returns ok().
  bool Require(bool condition, const char *message);
  // Throws a RangeError unless an allocation succeeded. Returns ok().
  bool RequireMemory(bool allocated);
  // Throws an Error unless the system gave random bytes. Returns ok().
  bool RequireRandom(bool drawn);

  // Each throws if its value could not be made.
  Napi::Value Return(napi_value value);
  Napi::Value ReturnNumber(uint64_t number);
  Napi::Value Return(const void *bytes, size_t length);

 private:
  uint64_t Index(size_t index, uint64_t count, const char *message);

  const Napi::CallbackInfo &info_;
  Instance &instance_;
  const mldsa_backend *backend_;
  bool ok_ = true;
};

// A RangeError, unless an exception is pending already.
void ThrowOutOfMemory(napi_env env);

// Reads a whole number below `count`. On failure `index` is left alone, and nothing is thrown.
bool ReadIndex(napi_env env, napi_value value, uint64_t count, uint64_t *index);

// These give null on failure.
napi_value NewNumber(napi_env env, uint64_t number);
napi_value NewBuffer(napi_env env, const void *bytes, size_t length);

}  // namespace mldsa

#endif
