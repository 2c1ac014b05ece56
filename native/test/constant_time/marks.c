// An addon that lets JavaScript mark a Uint8Array as secret, and ask whether one holds a secret.
#include <node_api.h>
#include <stdlib.h>

#include "taint.h"

static size_t read_bytes(napi_env env, napi_callback_info info, void **bytes) {
  size_t count = 1, length = 0;
  napi_value array = NULL;
  if (napi_get_cb_info(env, info, &count, &array, NULL, NULL) != napi_ok ||
      napi_get_typedarray_info(env, array, NULL, &length, bytes, NULL, NULL) != napi_ok) {
    abort();
  }
  return length;
}

static napi_value mark(napi_env env, napi_callback_info info) {
  void *bytes = NULL;
  const size_t length = read_bytes(env, info, &bytes);
  mark_secret(bytes, length);
  return NULL;
}

static napi_value is_marked(napi_env env, napi_callback_info info) {
  void *bytes = NULL;
  const size_t length = read_bytes(env, info, &bytes);
  napi_value result = NULL;
  napi_get_boolean(env, holds_secret(bytes, length), &result);
  return result;
}

NAPI_MODULE_INIT() {
  const napi_property_descriptor functions[] = {{.utf8name = "mark", .method = mark},
                                                {.utf8name = "isMarked", .method = is_marked}};
  napi_define_properties(env, exports, sizeof functions / sizeof *functions, functions);
  return exports;
}
