// All that the addon needs of a C++ library, so that the prebuilt binaries link none and load
// beside any version of one. A source build uses the system's instead.
#include <cstdlib>
#include <new>

// Only node-addon-api refers to this, on paths that the package never takes. Our own objects come
// from HeapObject, which can fail without stopping.
void *operator new(std::size_t size) {
  void *block = std::malloc(size == 0 ? 1 : size);
  if (block == nullptr) std::abort();
  return block;
}

void *operator new[](std::size_t size) { return operator new(size); }
void operator delete[](void *block) noexcept { std::free(block); }
void operator delete(void *block) noexcept { std::free(block); }
void operator delete(void *block, std::size_t /*size*/) noexcept { std::free(block); }

// NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl58-cpp): the ABI and libstdc++'s headers fix
// these names.
extern "C" void __cxa_pure_virtual() { std::abort(); }

namespace std {
void __throw_bad_alloc() { abort(); }
void __throw_bad_array_new_length() { abort(); }
void __throw_length_error(const char * /*what*/) { abort(); }
void __throw_logic_error(const char * /*what*/) { abort(); }
}  // namespace std
// NOLINTEND(bugprone-reserved-identifier,cert-dcl58-cpp)
