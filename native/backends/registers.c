#include "registers.h"

#include "cpu_arm64.h"
#include "cpu_x86.h"

// clang-format off
#define FIRST_SIXTEEN(each)                                       \
  each(0) each(1) each(2) each(3) each(4) each(5) each(6) each(7) \
  each(8) each(9) each(10) each(11) each(12) each(13) each(14) each(15)
#define LAST_SIXTEEN(each)                                                \
  each(16) each(17) each(18) each(19) each(20) each(21) each(22) each(23) \
  each(24) each(25) each(26) each(27) each(28) each(29) each(30) each(31)
#define MASKS(each) each(0) each(1) each(2) each(3) each(4) each(5) each(6) each(7)
#define X86_SCRATCH(each) \
  each(rax) each(rcx) each(rdx) each(rsi) each(rdi) each(r8) each(r9) each(r10) each(r11)
// clang-format on

#if defined(MLDSA_GNU) && defined(MLDSA_X86_64)

#define CLEAR_XMM(n) __asm__ volatile("pxor %%xmm" #n ", %%xmm" #n ::: "xmm" #n);
#define CLEAR_ZMM(n) __asm__ volatile("vpxord %%zmm" #n ", %%zmm" #n ", %%zmm" #n ::: "xmm" #n);
#define CLEAR_WORD(name) __asm__ volatile("xorq %%" #name ", %%" #name ::: #name, "cc");
#define CLEAR_MASK(n) __asm__ volatile("kxorw %%k" #n ", %%k" #n ", %%k" #n ::: "k" #n);

__attribute__((target("avx512f"))) static void clear_avx512_registers(void) {
  LAST_SIXTEEN(CLEAR_ZMM)
  MASKS(CLEAR_MASK)
}

void mldsa_clear_registers(void) {
  const mldsa_x86_registers present = mldsa_x86_registers_in_use();
  if (present == MLDSA_X86_ZMM) clear_avx512_registers();
  if (present != MLDSA_X86_XMM) __asm__ volatile("vzeroupper");
  FIRST_SIXTEEN(CLEAR_XMM)
  X86_SCRATCH(CLEAR_WORD)
}

#elif defined(MLDSA_GNU) && defined(MLDSA_ARM64)

#define CLEAR(n) __asm__ volatile("movi v" #n ".16b, #0" ::: "v" #n);
#define CLEAR_WORD(n) __asm__ volatile("mov x" #n ", xzr" ::: "x" #n);

void mldsa_clear_registers(void) {
  FIRST_SIXTEEN(CLEAR)
  LAST_SIXTEEN(CLEAR)
  FIRST_SIXTEEN(CLEAR_WORD)
  CLEAR_WORD(16)
  CLEAR_WORD(17)
}

#else

void mldsa_clear_registers(void) {}

#endif

#if defined(MLDSA_GNU) && defined(MLDSA_ARM64)

// By its number, which assemblers take whatever the target's version.
#define DIT_REGISTER "s3_3_c4_c2_5"
static const uint64_t DIT = 1 << 24;

bool mldsa_set_data_independent_timing(void) {
  if (!mldsa_arm64_has_dit()) return false;
  uint64_t before;
  __asm__ volatile("mrs %0, " DIT_REGISTER : "=r"(before));
  __asm__ volatile("msr " DIT_REGISTER ", %0" : : "r"(DIT) : "memory");
  return (before & DIT) == 0;
}

void mldsa_clear_data_independent_timing(void) {
  __asm__ volatile("msr " DIT_REGISTER ", xzr" ::: "memory");
}

#else

bool mldsa_set_data_independent_timing(void) { return false; }

void mldsa_clear_data_independent_timing(void) {}

#endif
