// Only the OS may read the feature registers. Its functions are declared here, so that the core
// builds without an SDK.
#include "cpu_arm64.h"

#ifdef MLDSA_ARM64

#if defined(__linux__)

unsigned long getauxval(unsigned long type);

enum { AUXV_HWCAP = 16, HWCAP_BIT_SHA3 = 1 << 17, HWCAP_BIT_DIT = 1 << 24 };

bool mldsa_arm64_has_sha3(void) { return (getauxval(AUXV_HWCAP) & HWCAP_BIT_SHA3) != 0; }

bool mldsa_arm64_has_dit(void) { return (getauxval(AUXV_HWCAP) & HWCAP_BIT_DIT) != 0; }

#elif defined(__APPLE__)

int sysctlbyname(const char *name, void *value, size_t *length, void *new_value, size_t new_length);

bool mldsa_arm64_has_sha3(void) {
  int present = 0;
  size_t length = sizeof present;
  return sysctlbyname("hw.optional.armv8_2_sha3", &present, &length, NULL, 0) == 0 && present != 0;
}

// Every Mac with Apple silicon implements Armv8.4 or later, which requires it.
bool mldsa_arm64_has_dit(void) { return true; }

#elif defined(_WIN32)

__declspec(dllimport) int __stdcall IsProcessorFeaturePresent(unsigned long feature);

// A Windows that predates this feature number answers no.
bool mldsa_arm64_has_sha3(void) {
  enum { FEATURE_ARM_SHA3 = 64 };
  return IsProcessorFeaturePresent(FEATURE_ARM_SHA3) != 0;
}

// Windows has no feature number for it, and setting a bit that is not there would fault.
bool mldsa_arm64_has_dit(void) { return false; }

#else

bool mldsa_arm64_has_sha3(void) { return false; }

bool mldsa_arm64_has_dit(void) { return false; }

#endif

#endif
