#ifndef MLDSA_ADDON_PRIVATE_KEY_H
#define MLDSA_ADDON_PRIVATE_KEY_H

#include "call.h"
#include "shared.h"

namespace mldsa {

// A private key in native memory. Its handle and its requests share it, and the last of them to go
// wipes it.
class PrivateKey : public HeapObject {
 public:
  // The key behind a handle, or null with an exception pending.
  static PrivateKey *FromArgument(Call &call, size_t index);

  // These return a new key's handle. Import may return a status instead.
  static Napi::Value Generate(const Napi::CallbackInfo &info);
  static Napi::Value Import(const Napi::CallbackInfo &info);

  PrivateKey(const PrivateKey &) = delete;
  PrivateKey &operator=(const PrivateKey &) = delete;
  ~PrivateKey();

  const mldsa_params *params() const { return params_; }
  const uint8_t *seed() const { return has_seed_ ? seed_ : nullptr; }

  // These are made on first use, so that a key that is only saved is quick to make, and one that
  // never signs stays small. Null with an exception pending.
  const uint8_t *Sk(Call &call);
  const mldsa_signing_key *Expansion(Call &call);

  size_t owners = 0;

 private:
  PrivateKey(napi_env env, const mldsa_params *params) : env_(env), params_(params) {}

  bool Allocate(Call &call, Memory &memory, size_t size);

  napi_env env_;
  const mldsa_params *params_;
  bool has_seed_ = false;
  uint8_t seed_[MLDSA_SEED_BYTES] = {};
  Memory sk_{Memory::Content::kSecret};
  Memory expansion_{Memory::Content::kSecret};
};

}  // namespace mldsa

#endif
