// An addon for tests. Its one function gives an ArrayBuffer of whole pages, followed by a page that
// faults. The memory is never freed.
#define _DEFAULT_SOURCE
#include <node_api.h>
#include <sys/mman.h>

enum { GUARD_BYTES = 1 << 16 };

static napi_value guarded_buffer(napi_env env, napi_callback_info info) {
  size_t count = 1;
  napi_value argument = NULL, buffer = NULL;
  uint32_t size = 0;
  napi_get_cb_info(env, info, &count, &argument, NULL, NULL);
  napi_get_value_uint32(env, argument, &size);
  void *memory = mmap(NULL, size + GUARD_BYTES, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (memory == MAP_FAILED || size % GUARD_BYTES != 0 ||
      mprotect(memory, size, PROT_READ | PROT_WRITE) != 0 ||
      napi_create_external_arraybuffer(env, memory, size, NULL, NULL, &buffer) != napi_ok) {
    napi_throw_error(env, NULL, "no guarded buffer could be made");
  }
  return buffer;
}

NAPI_MODULE_INIT() {
  napi_create_function(env, NULL, 0, guarded_buffer, NULL, &exports);
  return exports;
}
