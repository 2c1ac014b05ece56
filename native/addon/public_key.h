// A public key arrives as its encoding, or as the serial number of an expansion that is kept here.
// The oldest expansion makes way for a new one, so memory is bounded without any finalizer.
#ifndef MLDSA_ADDON_PUBLIC_KEY_H
#define MLDSA_ADDON_PUBLIC_KEY_H

#include "call.h"
#include "shared.h"

namespace mldsa {

struct KeptKey : HeapObject {
  size_t owners = 0;
  uint64_t serial = 0;
  const mldsa_params *params = nullptr;
  Memory memory;

  mldsa_verifying_key *expansion() const { return memory.As<mldsa_verifying_key>(); }
};

struct KeptKeys {
  static constexpr uint32_t kCapacity = 1024;

  Shared<KeptKey> &PlaceOf(uint64_t serial) { return ring[serial % kCapacity]; }

  uint64_t count = 0;  // of serial numbers
  Shared<KeptKey> ring[kCapacity];
};

// Exactly one of the two is set, if the call is still ok.
struct PublicKey {
  const uint8_t *encoding;
  KeptKey *kept;
};

PublicKey ReadPublicKey(Call &call, const mldsa_params *p, size_t index);

}  // namespace mldsa

#endif
