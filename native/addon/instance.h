#ifndef MLDSA_ADDON_INSTANCE_H
#define MLDSA_ADDON_INSTANCE_H

#include "public_key.h"
#include "random.h"
#include "request.h"
#include "table.h"

namespace mldsa {

// The state of one instance of the addon. Only its own thread touches it.
struct Instance : HeapObject {
  // Asked for once: in a virtual machine, CPUID takes as long as a signature.
  const mldsa_backend *available[MLDSA_BACKENDS_MAX] = {};
  size_t available_count = 0;
  const mldsa_backend *backend = nullptr;  // set once it has passed the self-test
  Memory work;                             // for synchronous calls
  Memory key_work;       // apart, so that the last private key's A is there when it signs
  Memory transient_key;  // the expansion of a public key that is not kept
  RndReserve rnd;
  KeptKeys kept_keys;
  Shared<Block> block;     // the one that is being filled
  Table<Request> waiting;  // by ticket
  Table<Slicer> slicers;
};

}  // namespace mldsa

#endif
