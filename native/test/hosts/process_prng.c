// Stands in for Windows' bcryptprimitives.dll under a wine that lacks it.
#include <stddef.h>

// RtlGenRandom, in advapi32.dll.
unsigned char SystemFunction036(void *out, unsigned long length);

int ProcessPrng(void *out, size_t length) { return SystemFunction036(out, length); }
