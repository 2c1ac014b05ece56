// A binary as it is shipped: stripped, and for any of the three systems.
#ifndef MLDSA_TEST_TRACES_BINARY_H
#define MLDSA_TEST_TRACES_BINARY_H

#include "backends/backend.h"

typedef struct {
  const uint8_t *base;
  size_t size;
  bool windows;
} binary;

binary load_binary(const char *path);

// The next table of kernels with this name after `previous`, which may be NULL. NULL at the end.
const mldsa_backend *next_backend(const binary *in, const char *name,
                                  const mldsa_backend *previous);

#endif
