#include "cpu_x86.h"

#ifdef MLDSA_X86_64

// Intel's Software Developer's Manual, volume 1, chapter 14.
enum {
  LEAF1_POPCNT = 1 << 23,
  LEAF1_OSXSAVE = 1 << 27,
  LEAF1_AVX = 1 << 28,
  LEAF7_BMI1 = 1 << 3,
  LEAF7_AVX2 = 1 << 5,
  LEAF7_BMI2 = 1 << 8,
  LEAF7_ECX_AVX512_VBMI = 1 << 1,
  XCR0_XMM_YMM = 0x06,
  XCR0_OPMASK_ZMM = 0xe0,
};
static const uint32_t LEAF7_AVX512_F_DQ_BW_VL = 1U << 16 | 1U << 17 | 1U << 30 | 1U << 31;

typedef struct {
  uint32_t eax, ebx, ecx, edx;
} registers;

static registers cpuid(uint32_t leaf) {
  registers r;
#ifdef MLDSA_GNU
  __asm__ volatile("cpuid"
                   : "=a"(r.eax), "=b"(r.ebx), "=c"(r.ecx), "=d"(r.edx)
                   : "a"(leaf), "c"(0));
#else
  int words[4];
  __cpuidex(words, (int)leaf, 0);
  mldsa_copy(&r, words, sizeof r);
#endif
  return r;
}

static uint32_t xcr0(void) {
#ifdef MLDSA_GNU
  uint32_t low, high;
  __asm__ volatile("xgetbv" : "=a"(low), "=d"(high) : "c"(0));
  return low;
#else
  return (uint32_t)_xgetbv(0);
#endif
}

static bool has_all(uint32_t word, uint32_t bits) { return (word & bits) == bits; }

// Every thread that writes it writes the same.
#ifdef MLDSA_GNU
static _Atomic mldsa_x86_registers widest_registers;
#else
static volatile mldsa_x86_registers widest_registers;
#endif

mldsa_x86_registers mldsa_x86_registers_in_use(void) { return widest_registers; }

mldsa_x86_features mldsa_detect_x86(void) {
  mldsa_x86_features features = {false, false};
  // XGETBV faults without OSXSAVE.
  if (cpuid(0).eax < 7 || !has_all(cpuid(1).ecx, LEAF1_POPCNT | LEAF1_OSXSAVE | LEAF1_AVX)) {
    return features;
  }
  const uint32_t saved = xcr0();
  if (has_all(saved, XCR0_XMM_YMM)) {
    widest_registers = has_all(saved, XCR0_OPMASK_ZMM) ? MLDSA_X86_ZMM : MLDSA_X86_YMM;
  }
  const registers leaf7 = cpuid(7);
  features.avx2 =
      has_all(saved, XCR0_XMM_YMM) && has_all(leaf7.ebx, LEAF7_BMI1 | LEAF7_AVX2 | LEAF7_BMI2);
  // VBMI means Ice Lake, Zen 4 or later. Earlier CPUs slow their clock for 512-bit products.
  features.avx512 = features.avx2 && has_all(saved, XCR0_OPMASK_ZMM) &&
                    has_all(leaf7.ebx, LEAF7_AVX512_F_DQ_BW_VL) &&
                    has_all(leaf7.ecx, LEAF7_ECX_AVX512_VBMI);
  return features;
}

#endif
