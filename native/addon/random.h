// Random bytes, straight from the operating system. A generator inside the process would repeat
// itself in every copy of a snapshot.
#ifndef MLDSA_ADDON_RANDOM_H
#define MLDSA_ADDON_RANDOM_H

#include "../core/mldsa.h"
#include "memory.h"

#if defined(_WIN32)
#include <atomic>

// Declared here, to keep the macros of windows.h out.
extern "C" {
__declspec(dllimport) void *__stdcall LoadLibraryExA(const char *, void *, unsigned long);
__declspec(dllimport) void *__stdcall GetProcAddress(void *, const char *);
}
#elif defined(__linux__)
#include <sys/syscall.h>
#include <unistd.h>

#include <cerrno>
#elif defined(__APPLE__)
#include <sys/random.h>
#else
#include <unistd.h>
#endif

namespace mldsa {

// The most that getentropy gives, and that getrandom never cuts short.
constexpr size_t kMaxRandomBytes = 256;

[[nodiscard]] inline bool SystemRandom(uint8_t *out, size_t length) {
#if defined(_WIN32)
  // BCryptGenRandom reads the registry, which fails in Chromium's sandbox. ProcessPrng, the
  // generator behind it, does not. The SDK has no import library for it.
  using ProcessPrng = int(__stdcall *)(uint8_t *, size_t);
  constexpr unsigned long kSearchOnlySystem32 = 0x800;
  static std::atomic<ProcessPrng> found{nullptr};
  ProcessPrng generate = found.load();
  if (generate == nullptr) {
    void *library = LoadLibraryExA("bcryptprimitives.dll", nullptr, kSearchOnlySystem32);
    if (library == nullptr) return false;
    found = generate = reinterpret_cast<ProcessPrng>(GetProcAddress(library, "ProcessPrng"));
  }
  return generate != nullptr && generate(out, length) != 0;
#elif defined(__linux__)
  // glibc has no wrapper before 2.25. The call waits only until the kernel's generator is seeded.
  long written = 0;
  do {
    written = syscall(SYS_getrandom, out, length, 0);
  } while (written < 0 && errno == EINTR);
  return written == static_cast<long>(length);
#else
  return getentropy(out, length) == 0;
#endif
}

// rnd for hedged signatures, eight to a system call. A copy of the process repeats up to seven,
// which is no worse than deterministic signing. Seeds never come from here.
class RndReserve {
 public:
  RndReserve() = default;
  RndReserve(const RndReserve &) = delete;
  RndReserve &operator=(const RndReserve &) = delete;

  [[nodiscard]] bool Take(uint8_t rnd[MLDSA_SEED_BYTES]) {
    if (left_ == 0) {
      if (!SystemRandom(bytes_, sizeof bytes_)) return false;
      left_ = sizeof bytes_;
    }
    left_ -= MLDSA_SEED_BYTES;
    CopySecret(rnd, bytes_ + left_, MLDSA_SEED_BYTES);
    mldsa_wipe(bytes_ + left_, MLDSA_SEED_BYTES);
    return true;
  }

 private:
  uint8_t bytes_[kMaxRandomBytes] = {};
  size_t left_ = 0;
};

}  // namespace mldsa

#endif
