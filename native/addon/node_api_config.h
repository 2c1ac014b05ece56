// node-addon-api, configured here so that every build system gets the same.
#ifndef MLDSA_ADDON_NODE_API_CONFIG_H
#define MLDSA_ADDON_NODE_API_CONFIG_H

#undef NAPI_VERSION
#define NAPI_VERSION 8
#define NAPI_DISABLE_CPP_EXCEPTIONS
#define NODE_ADDON_API_DISABLE_DEPRECATED
// Electron forbids buffers outside its heap.
#define NODE_API_NO_EXTERNAL_BUFFERS_ALLOWED
// A worker that is being terminated cannot throw, and that must not end the process.
#define NODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS

#include <napi.h>

#endif
