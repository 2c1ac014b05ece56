#define _GNU_SOURCE
#include "host.h"

#include <dlfcn.h>
#include <fcntl.h>
#include <limits.h>
#include <node_api.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/auxv.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

void host_fail(const char *problem, const char *detail) {
  (void)fprintf(stderr, "test loader: %s %s\n", problem, detail);
  abort();
}

uint8_t *host_allocate(size_t size) {
  void *memory = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (memory == MAP_FAILED) host_fail("cannot allocate", "the image");
  return memory;
}

void host_protect(uint8_t *start, size_t size, bool writable, bool executable) {
  if (executable) __builtin___clear_cache((char *)start, (char *)start + size);
  const int access = PROT_READ | (writable ? PROT_WRITE : 0) | (executable ? PROT_EXEC : 0);
  if (mprotect(start, size, access) != 0) host_fail("cannot protect", "a segment");
}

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
static char program;
static void *get_module_handle(const char *name) { return name == NULL ? &program : NULL; }
static void *get_proc_address(const void *module, const char *name) {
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

// The mapping stays, so /proc/self/maps shows which file this was.
static const uint8_t *map_file(const char *path) {
  struct stat status;
  const int descriptor = open(path, O_RDONLY);
  if (descriptor < 0 || fstat(descriptor, &status) != 0) host_fail("cannot open", path);
  const void *file = mmap(NULL, (size_t)status.st_size, PROT_READ, MAP_PRIVATE, descriptor, 0);
  if (file == MAP_FAILED) host_fail("cannot map", path);
  close(descriptor);
  return file;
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
  const uint8_t *file = map_file(path);
  const bool is_pe = file[0] == 'M' && file[1] == 'Z';
  void *entry = (is_pe ? host_load_pe : host_load_macho)(file, "napi_register_module_v1");
  return ((napi_addon_register_func)entry)(env, exports);
}
