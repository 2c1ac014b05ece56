// Calls a kernel and watches what it does. Each architecture has its own tracer.
#ifndef MLDSA_TEST_TRACES_TRACER_H
#define MLDSA_TEST_TRACES_TRACER_H

#include "comparison.h"

enum { MAX_ARGUMENTS = 8 };

// Every argument of a kernel, an mldsa_packing too, is passed as one word.
#define KERNEL_PARAMETERS \
  uint64_t, uint64_t, uint64_t, uint64_t, uint64_t, uint64_t, uint64_t, uint64_t
#define KERNEL_ARGUMENTS(a) (a)[0], (a)[1], (a)[2], (a)[3], (a)[4], (a)[5], (a)[6], (a)[7]

typedef struct {
  void *kernel;
  uint64_t arguments[MAX_ARGUMENTS];
  bool windows;  // its calling convention
} kernel_call;

verdict trace(const kernel_call *call, bool first_secret);

bool can_trace(const char *backend_name);

// On arm64, the system calls by which tracer_arm64.c speaks to qemu_plugin.c. Linux has neither.
enum {
  PLUGIN_BEGIN = 0x7ace0,  // takes first_secret
  PLUGIN_END,              // takes a file descriptor, to which the plugin writes the verdict
};

#endif
