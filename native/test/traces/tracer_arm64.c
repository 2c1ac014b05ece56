// The tracer for arm64 runs under qemu, and leaves the watching to qemu_plugin.c.
#define _DEFAULT_SOURCE
#include <fcntl.h>
#include <unistd.h>

#include "../support.h"
#include "tracer.h"

bool can_trace(const char *backend_name) {
  (void)backend_name;
  return true;
}

verdict trace(const kernel_call *call, bool first_secret) {
  static int ends[2];
  if (ends[1] == 0) CHECK(pipe(ends) == 0 && fcntl(ends[0], F_SETFL, O_NONBLOCK) == 0);
  syscall(PLUGIN_BEGIN, (long)first_secret);
  ((void (*)(KERNEL_PARAMETERS))call->kernel)(KERNEL_ARGUMENTS(call->arguments));
  syscall(PLUGIN_END, (long)ends[1]);
  verdict result;
  CHECK(read(ends[0], &result, sizeof result) == sizeof result);
  return result;
}
