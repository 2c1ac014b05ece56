// Runs single instructions on the CPU, for test/proofs/hardware.mts.
//
// Usage: BACKEND TRIALS RESULTS. A trial is the number of an instruction and a buffer of operands.
// Its result is the buffer afterwards.
#include <stdio.h>
#include <string.h>

#include "backends/cpu_x86.h"

enum { SLOT_BYTES = 64, SLOTS = 6 };

extern void (*const instructions[])(uint8_t *buffer);

static bool is_supported(const char *backend) {
#ifdef MLDSA_X86_64
  if (strcmp(backend, "avx2") == 0) return mldsa_detect_x86().avx2;
  if (strcmp(backend, "avx512") == 0) return mldsa_detect_x86().avx512;
#endif
  (void)backend;
  return true;
}

int main(int argc, char **argv) {
  if (argc != 4) return 2;
  if (!is_supported(argv[1])) return puts("unsupported") < 0;
  if (!freopen(argv[2], "rb", stdin) || !freopen(argv[3], "wb", stdout)) return 1;
  MLDSA_ALIGNED uint8_t buffer[SLOTS * SLOT_BYTES];
  uint16_t number;
  while (fread(&number, sizeof number, 1, stdin) == 1) {
    if (fread(buffer, sizeof buffer, 1, stdin) != 1) return 1;
    instructions[number](buffer);
    if (fwrite(buffer, sizeof buffer, 1, stdout) != 1) return 1;
  }
  return fflush(stdout) != 0;
}
