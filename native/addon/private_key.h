#ifndef MLDSA_ADDON_PRIVATE_KEY_H
#define MLDSA_ADDON_PRIVATE_KEY_H

#include "call.h"

namespace mldsa {

// A private key in native memory. Its handle and each job in flight hold a reference, all counted
// on the JavaScript thread, and the last to let go wipes it.
class PrivateKey {
 public:
  // The key behind a handle, or null with an exception pending.
  static PrivateKey *FromArgument(Call &call, size_t index);

  // Returns a new key's handle, or a status.
  static Napi::Value Create(const Napi::CallbackInfo &info, bool from_seed);

  void Retain() { references_++; }
  void Release(napi_env env);

  const mldsa_params *params() const { return params_; }
  const uint8_t *sk() const { return bytes_.data(); }
  const uint8_t *seed() const;  // null if it is unknown

  // Made on first use, so that a key that never signs stays small. Null with an exception pending.
  const mldsa_signing_key *Expansion(Call &call);

 private:
  explicit PrivateKey(const mldsa_params *params) : params_(params) {}
  ~PrivateKey() = default;

  bool Allocate(Call &call, Memory &memory, size_t size);

  const mldsa_params *params_;
  size_t references_ = 1;
  Memory bytes_{Memory::Content::kSecret};  // sk, then the seed if it is known
  Memory expansion_{Memory::Content::kSecret};
};

}  // namespace mldsa

#endif
