// A public key arrives as its encoding, or as its expansion in a Uint8Array that JavaScript owns.
// The garbage collector frees that without a finalizer, and so without the event loop turning.
#ifndef MLDSA_ADDON_PUBLIC_KEY_H
#define MLDSA_ADDON_PUBLIC_KEY_H

#include "call.h"

namespace mldsa {

// Exactly one of the two is set, if the call is still ok.
struct PublicKey {
  const uint8_t *encoding;
  const mldsa_verifying_key *expansion;
};

PublicKey ReadPublicKey(Call &call, const mldsa_params *p, napi_value value);

}  // namespace mldsa

#endif
