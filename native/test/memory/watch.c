// An addon that watches ours, on Linux. watch() points the imports of ours at this file, to count
// its blocks, fail its allocations and record its random bytes.
//
// If this file is preloaded too, nothing is ever freed, so that reuse cannot hide what a block
// held.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <link.h>
#include <node_api.h>
#include <signal.h>
#include <stdatomic.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name): libc's names are reserved.
void free(void *block) { (void)block; }

// The addon's imports

static atomic_int next_allocation, first_failure, last_failure = -1, live_blocks;
static int32_t draws_file = -1;

static bool fails(void) {
  const int number = next_allocation++;
  return number >= first_failure && number <= last_failure;
}

// A header says whether a block counts. A key's handle does not, since it waits for the collector.
static void *watched_malloc(size_t size) {
  max_align_t *header = fails() ? NULL : malloc(sizeof *header + size);
  if (header == NULL) return NULL;
  *(int *)header = size > sizeof(void *);
  live_blocks += *(int *)header;
  return header + 1;
}

static void watched_free(void *block) {
  if (block == NULL) return;
  max_align_t *header = (max_align_t *)block - 1;
  live_blocks -= *(int *)header;
  free(header);
}

static void unwatched_allocator(void) {
  napi_fatal_error(NULL, 0, "the addon allocated by other means than malloc", NAPI_AUTO_LENGTH);
}

static long watched_syscall(long number, void *out, size_t length, long flags) {
  const long result = syscall(number, out, length, flags);
  if (number == SYS_getrandom && draws_file >= 0 && write(draws_file, out, length) < 0) abort();
  return result;
}

// Each function of Node-API that allocates gets one of these. None has more than seven arguments.
typedef napi_status api(void *, void *, void *, void *, void *, void *, void *);
// clang-format off
#define STAND_INS(each)                                                           \
  each(0) each(1) each(2) each(3) each(4) each(5) each(6) each(7) each(8) each(9) \
  each(10) each(11) each(12) each(13) each(14) each(15) each(16) each(17) each(18) each(19) \
  each(20) each(21) each(22) each(23) each(24) each(25) each(26) each(27) each(28) each(29)
// clang-format on
static api *originals[30];
#define DEFINE(n)                                                                                  \
  static napi_status stand_in_##n(void *a, void *b, void *c, void *d, void *e, void *f, void *g) { \
    return fails() ? napi_generic_failure : originals[n](a, b, c, d, e, f, g);                     \
  }
STAND_INS(DEFINE)
#define LIST(n) stand_in_##n,
static api *const stand_ins[] = {STAND_INS(LIST)};

static bool starts_with_any(const char *name, const char *const *starts) {
  for (; *starts != NULL; starts++) {
    if (strncmp(name, *starts, strlen(*starts)) == 0) return true;
  }
  return false;
}
#define STARTS_WITH(name, ...) starts_with_any(name, (const char *const[]){__VA_ARGS__, NULL})

static void *replacement(const char *name, void *original) {
  static size_t used;
  if (strcmp(name, "malloc") == 0) return (void *)watched_malloc;
  if (strcmp(name, "free") == 0) return (void *)watched_free;
  if (strcmp(name, "syscall") == 0) return (void *)watched_syscall;
  if (STARTS_WITH(name, "_Znw", "_Zna", "calloc", "realloc", "aligned_alloc", "posix_memalign"))
    return (void *)unwatched_allocator;
  if (!STARTS_WITH(name, "napi_create_", "napi_set_", "napi_type_tag_", "napi_queue_") ||
      STARTS_WITH(name, "napi_create_int", "napi_create_uint", "napi_create_double")) {
    return original;
  }
  if (used == sizeof stand_ins / sizeof *stand_ins) abort();
  originals[used] = (api *)original;
  return (void *)stand_ins[used++];
}

// NOLINTBEGIN(performance-no-int-to-ptr): ELF gives addresses as numbers.
static void redirect_imports(const struct link_map *library) {
  uintptr_t entries[DT_NUM] = {0};
  for (const Elf64_Dyn *entry = library->l_ld; entry->d_tag != DT_NULL; entry++) {
    if (entry->d_tag < DT_NUM) entries[entry->d_tag] = entry->d_un.d_ptr;
  }
  const Elf64_Rela *imports = (const Elf64_Rela *)entries[DT_JMPREL];
  const Elf64_Sym *symbols = (const Elf64_Sym *)entries[DT_SYMTAB];
  const uintptr_t page = (uintptr_t)getpagesize();
  for (size_t i = 0; i < entries[DT_PLTRELSZ] / sizeof *imports; i++) {
    const uintptr_t slot = library->l_addr + imports[i].r_offset;
    const uintptr_t name = entries[DT_STRTAB] + symbols[ELF64_R_SYM(imports[i].r_info)].st_name;
    if (mprotect((void *)(slot - slot % page), page, PROT_READ | PROT_WRITE) != 0) abort();
    *(void **)slot = replacement((const char *)name, *(void **)slot);
  }
}
// NOLINTEND(performance-no-int-to-ptr)

// The exports

static napi_value argument(napi_env env, napi_callback_info info, size_t index) {
  size_t count = 2;
  napi_value values[2];
  napi_get_cb_info(env, info, &count, values, NULL, NULL);
  return values[index];
}

static int32_t integer(napi_env env, napi_callback_info info, size_t index) {
  int32_t value = 0;
  napi_get_value_int32(env, argument(env, info, index), &value);
  return value;
}

static napi_value number(napi_env env, int32_t value) {
  napi_value result = NULL;
  napi_create_int32(env, value, &result);
  return result;
}

// watch(path), before the addon at that path is loaded.
static napi_value watch(napi_env env, napi_callback_info info) {
  char path[4096] = "";
  napi_get_value_string_utf8(env, argument(env, info, 0), path, sizeof path, NULL);
  void *handle = dlopen(path, RTLD_NOW);
  struct link_map *library = NULL;
  if (handle == NULL || dlinfo(handle, RTLD_DI_LINKMAP, (void *)&library) != 0) abort();
  redirect_imports(library);
  return NULL;
}

// failAllocations(first, last) counts from now. It gives the number since it was last called.
static napi_value fail_allocations(napi_env env, napi_callback_info info) {
  first_failure = integer(env, info, 0);
  last_failure = integer(env, info, 1);
  return number(env, atomic_exchange(&next_allocation, 0));
}

// allocationFails() counts one that JavaScript makes.
static napi_value allocation_fails(napi_env env, napi_callback_info info) {
  (void)info;
  return number(env, fails());
}

static napi_value count_blocks(napi_env env, napi_callback_info info) {
  (void)info;
  return number(env, live_blocks);
}

// recordDraws(fd)
static napi_value record_draws(napi_env env, napi_callback_info info) {
  draws_file = integer(env, info, 0);
  return NULL;
}

enum { STACK_BYTES = 64 * 1024 };
static uint8_t *saved;

static void ignore(int signal) { (void)signal; }

// saveTraces() copies this thread's registers and unused stack to where later calls leave them be.
static napi_value save_traces(napi_env env, napi_callback_info info) {
  (void)env;
  (void)info;
  // The kernel writes all the registers to the stack of a signal's handler.
  const stack_t stack = {.ss_sp = saved, .ss_size = STACK_BYTES};
  if (sigaltstack(&stack, NULL) != 0 || raise(SIGUSR2) != 0) abort();
  const volatile uint8_t *below = (uint8_t *)__builtin_frame_address(0) - STACK_BYTES;
  for (size_t i = 0; i < STACK_BYTES; i++) saved[STACK_BYTES + i] = below[i];
  saved = malloc((size_t)2 * STACK_BYTES);
  return NULL;
}

NAPI_MODULE_INIT() {
  const struct sigaction action = {.sa_handler = ignore, .sa_flags = SA_ONSTACK};
  sigaction(SIGUSR2, &action, NULL);
  saved = malloc((size_t)2 * STACK_BYTES);
  const napi_property_descriptor functions[] = {
      {.utf8name = "watch", .method = watch},
      {.utf8name = "failAllocations", .method = fail_allocations},
      {.utf8name = "allocationFails", .method = allocation_fails},
      {.utf8name = "countBlocks", .method = count_blocks},
      {.utf8name = "recordDraws", .method = record_draws},
      {.utf8name = "saveTraces", .method = save_traces},
  };
  napi_define_properties(env, exports, sizeof functions / sizeof *functions, functions);
  return exports;
}
