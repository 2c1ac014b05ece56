#ifndef MLDSA_ADDON_PRIVATE_KEY_H
#define MLDSA_ADDON_PRIVATE_KEY_H

#include "call.h"
#include "shared.h"

namespace mldsa {

// A private key in native memory. Its handle and its requests share it, and the last of them to go
// wipes it.
class PrivateKey {
 public:
  // The key behind a handle, or null with an exception pending.
  static PrivateKey *FromArgument(Call &call, size_t index);

  // Returns a new key's handle, or a status.
  static Napi::Value Create(const Napi::CallbackInfo &info, bool from_seed);

  PrivateKey(const PrivateKey &) = delete;
  PrivateKey &operator=(const PrivateKey &) = delete;
  ~PrivateKey();

  const mldsa_params *params() const { return params_; }
  const uint8_t *sk() const { return bytes_.data(); }
  const uint8_t *seed() const;  // null if it is unknown

  // Made on first use, so that a key that never signs stays small. Null with an exception pending.
  const mldsa_signing_key *Expansion(Call &call);

  size_t owners = 0;

 private:
  PrivateKey(napi_env env, const mldsa_params *params) : env_(env), params_(params) {}

  bool Allocate(Call &call, Memory &memory, size_t size);

  napi_env env_;
  const mldsa_params *params_;
  Memory bytes_{Memory::Content::kSecret};  // sk, then the seed if it is known
  Memory expansion_{Memory::Content::kSecret};
};

}  // namespace mldsa

#endif
