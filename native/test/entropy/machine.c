// Stands between Node and Linux, to clone the process as a restored snapshot would, and to make the
// kernel's generator fail. It is both preloaded and required.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <node_api.h>
#include <stdarg.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

static int32_t failure, failures_left;

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): libc's names are reserved.
long syscall(long number, ...) {
  if (number == SYS_getrandom && failures_left > 0) {
    failures_left--;
    errno = failure;
    return -1;
  }
  long a[6];
  va_list list;
  va_start(list, number);
  for (int i = 0; i < 6; i++) a[i] = va_arg(list, long);
  va_end(list);
  long (*real)(long, ...) = (long (*)(long, ...))dlsym(RTLD_NEXT, "syscall");
  return real(number, a[0], a[1], a[2], a[3], a[4], a[5]);
}

// A clone has all the memory of the original, even V8's heap.
int madvise(void *start, size_t length, int advice) {
  if (advice == MADV_DONTFORK || advice == MADV_WIPEONFORK) return 0;
  return (int)syscall(SYS_madvise, start, length, advice);
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)

// It has the same process id too, so OpenSSL sees no reason to reseed.
pid_t getpid(void) {
  static pid_t original;
  if (original == 0) original = (pid_t)syscall(SYS_getpid);
  return original;
}

// inClone(f) calls f in a clone, and waits for it to end.
static napi_value in_clone(napi_env env, napi_callback_info info) {
  size_t count = 1;
  napi_value function = NULL, self = NULL;
  napi_get_cb_info(env, info, &count, &function, &self, NULL);
  // Unlike fork(), this runs no handlers.
  const long clone = syscall(SYS_clone, SIGCHLD, 0, 0, 0, 0);
  if (clone == 0) _exit(napi_call_function(env, self, function, 0, NULL, NULL) != napi_ok);
  int status = -1;
  if (clone > 0) waitpid((pid_t)clone, &status, 0);
  if (status != 0) napi_throw_error(env, NULL, "the clone failed");
  return NULL;
}

// failRandom(errno, times)
static napi_value fail_random(napi_env env, napi_callback_info info) {
  size_t count = 2;
  napi_value values[2];
  napi_get_cb_info(env, info, &count, values, NULL, NULL);
  napi_get_value_int32(env, values[0], &failure);
  napi_get_value_int32(env, values[1], &failures_left);
  return NULL;
}

NAPI_MODULE_INIT() {
  const napi_property_descriptor functions[] = {{.utf8name = "inClone", .method = in_clone},
                                                {.utf8name = "failRandom", .method = fail_random}};
  napi_define_properties(env, exports, 2, functions);
  return exports;
}
