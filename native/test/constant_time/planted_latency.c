// The control for the scan of machine code: four ways in which a division gets compiled, and a
// comparison that stops at the first difference.
#include <stddef.h>
#include <stdint.h>

int32_t planted_quotient(int32_t secret, int32_t divisor) { return secret / divisor; }

uint64_t planted_remainder(uint64_t secret, uint64_t divisor) { return secret % divisor; }

double planted_ratio(double secret, double divisor) { return secret / divisor; }

void planted_wide_quotient(__uint128_t *secret, const __uint128_t *divisor) { *secret /= *divisor; }

int planted_comparison(const void *secret, const void *guess, size_t length) {
  return __builtin_memcmp(secret, guess, length);
}
