// A Linux addon that maps one of our macOS or Windows binaries and runs its code, for the targets
// that have no runtime on the build machine. It works where the calling convention is Linux's for
// the few imports: macOS on both architectures, and Windows on arm64.
#define _GNU_SOURCE
#include "host.h"

#include <dlfcn.h>
#include <limits.h>
#include <node_api.h>
#include <string.h>
#include <sys/auxv.h>
#include <sys/random.h>

static bool hide_sha3;

// Both systems' answers come from the CPU that qemu emulates.
static int has_sha3(void) {
#ifdef __aarch64__
  return !hide_sha3 && (getauxval(AT_HWCAP) & HWCAP_SHA3) != 0;
#else
  return 0;
#endif
}

static int sysctl_by_name(const char *name, int *value, const size_t *length) {
  if (strcmp(name, "hw.optional.armv8_2_sha3") != 0 || *length != sizeof *value) {
    host_fail("unexpected sysctl", name);
  }
  *value = has_sha3();
  return 0;
}

static int is_processor_feature_present(uint32_t feature) {
  enum { PF_ARM_SHA3_INSTRUCTIONS_AVAILABLE = 64 };
  if (feature != PF_ARM_SHA3_INSTRUCTIONS_AVAILABLE) host_fail("unexpected", "processor feature");
  return has_sha3();
}

// The program is the only module, and its name is not node.exe.
static int process_prng(void *out, size_t length) { return getentropy(out, length) == 0; }

static char program;
static char primitives;
static void *get_module_handle(const char *name) { return name == NULL ? &program : NULL; }

static void *load_library(const char *name, const void *file, uint32_t flags) {
  enum { LOAD_LIBRARY_SEARCH_SYSTEM32 = 0x800 };
  if (strcmp(name, "bcryptprimitives.dll") != 0 || file || flags != LOAD_LIBRARY_SEARCH_SYSTEM32) {
    host_fail("unexpected library", name);
  }
  return &primitives;
}

static void *get_proc_address(const void *module, const char *name) {
  if (module == &primitives && strcmp(name, "ProcessPrng") == 0) return (void *)process_prng;
  return module == &program ? dlsym(RTLD_DEFAULT, name) : NULL;
}

static void zero(void *memory, size_t size) { memset(memory, 0, size); }
static void lazy_binder(void) { host_fail("an import", "was left unbound"); }

void *host_import(const char *name) {
  static uint64_t stack_guard = 0x6d6c6473612e00;
  static const struct {
    const char *name;
    void *address;
  } stand_ins[] = {
      {"__bzero", (void *)zero},
      {"__stack_chk_guard", &stack_guard},
      {"dyld_stub_binder", (void *)lazy_binder},
      {"sysctlbyname", (void *)sysctl_by_name},
      {"LoadLibraryExA", (void *)load_library},
      {"GetModuleHandleA", (void *)get_module_handle},
      {"GetProcAddress", (void *)get_proc_address},
      {"IsProcessorFeaturePresent", (void *)is_processor_feature_present},
  };
  for (size_t i = 0; i < sizeof stand_ins / sizeof stand_ins[0]; i++) {
    if (strcmp(name, stand_ins[i].name) == 0) return stand_ins[i].address;
  }
  void *address = dlsym(RTLD_DEFAULT, name);
  if (address == NULL) host_fail("nothing stands in for", name);
  return address;
}

// The caller sets `exports.binary` and `exports.hideSha3`.
NAPI_MODULE_INIT() {
  char path[PATH_MAX];
  napi_value value = NULL;
  if (napi_get_named_property(env, exports, "binary", &value) != napi_ok ||
      napi_get_value_string_utf8(env, value, path, sizeof path, NULL) != napi_ok ||
      napi_get_named_property(env, exports, "hideSha3", &value) != napi_ok ||
      napi_get_value_bool(env, value, &hide_sha3) != napi_ok) {
    host_fail("exports lacks", "binary or hideSha3");
  }
  const uint8_t *file = host_map_file(path);
#ifndef __aarch64__
  if (host_is_pe(file)) host_fail("only on arm64", "does Windows call functions as Linux does");
#endif
  const host_image image = (host_is_pe(file) ? host_load_pe : host_load_macho)(file);
  return ((napi_addon_register_func)image.entry)(env, exports);
}
