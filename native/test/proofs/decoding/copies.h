// What the core calls in place of memcpy and memset, under CBMC.
#include <stddef.h>

void model_copy(void *to, const void *from, size_t length);
void model_fill(void *to, int byte, size_t length);
