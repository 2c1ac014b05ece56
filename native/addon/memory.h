#ifndef MLDSA_ADDON_MEMORY_H
#define MLDSA_ADDON_MEMORY_H

#include <cstdlib>

extern "C" {
#include "../core/guard.h"
}

namespace mldsa {

constexpr size_t kAlignment = 64;

// The first aligned address from `memory` on.
inline uint8_t *Align(uint8_t *memory) {
  return memory + (0 - reinterpret_cast<uintptr_t>(memory)) % kAlignment;
}

// How the addon copies a secret. With the length hidden, the compiler leaves the copy to libc and
// cannot spill it. The registers go at once, since any later call could write them to the stack.
inline void CopySecret(uint8_t *to, const uint8_t *from, size_t length) {
  mldsa_copy(to, from, mldsa_opaque(static_cast<uint32_t>(length)));
  mldsa_clear_registers();
}

// The base of all that the addon makes with `new`, which then gives null when out of memory.
// `delete` wipes the whole object, so no class needs to know which of its members are secret.
struct HeapObject {
  // Neither is inlined: `new` could become calloc, which the prebuilt binaries may not import.
  // NOLINTNEXTLINE(cert-dcl54-cpp,misc-new-delete-overloads): its partner takes the size.
  MLDSA_NOINLINE static void *operator new(size_t size) noexcept { return malloc(size); }
  MLDSA_NOINLINE static void operator delete(void *object, size_t size) {
    if (object != nullptr) mldsa_wipe(object, size);
    free(object);
  }
};

// An aligned, uninitialised block of the heap.
class Memory {
 public:
  enum class Content : uint8_t { kPublic, kSecret };

  explicit Memory(Content content = Content::kPublic) : content_(content) {}
  Memory(const Memory &) = delete;
  Memory &operator=(const Memory &) = delete;
  ~Memory() {
    if (content_ == Content::kSecret && block_ != nullptr) mldsa_wipe(data(), size_);
    free(block_);
  }

  // Call once. False when out of memory. An empty block has no address.
  [[nodiscard]] bool Allocate(size_t size) {
    if (size == 0) return true;
    if (size > SIZE_MAX - kAlignment) return false;
    block_ = static_cast<uint8_t *>(malloc(size + kAlignment));
    size_ = block_ == nullptr ? 0 : size;
    return block_ != nullptr;
  }

  size_t size() const { return size_; }
  uint8_t *data() const { return Align(block_); }

  template <typename T>
  T *As() const {
    return reinterpret_cast<T *>(data());
  }

 private:
  uint8_t *block_ = nullptr;
  size_t size_ = 0;
  Content content_;
};

}  // namespace mldsa

#endif
