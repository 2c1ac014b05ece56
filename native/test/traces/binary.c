#define _DEFAULT_SOURCE
#include "binary.h"

#include <elf.h>
#include <string.h>

#include "../hosts/host.h"

// A kernel may call memcpy and memset. These are traced in their place, so their arguments count.
static void *copy(void *to, const void *from, size_t size) {
  for (size_t i = 0; i < size; i++) ((volatile uint8_t *)to)[i] = ((const uint8_t *)from)[i];
  return to;
}

static void *fill(void *to, int byte, size_t size) {
  for (size_t i = 0; i < size; i++) ((volatile uint8_t *)to)[i] = (uint8_t)byte;
  return to;
}

static void zero(void *to, size_t size) { fill(to, 0, size); }

#ifdef __x86_64__
#define WINDOWS_ABI __attribute__((ms_abi))
#else
#define WINDOWS_ABI
#endif

static WINDOWS_ABI void *windows_copy(void *to, const void *from, size_t size) {
  return copy(to, from, size);
}

static WINDOWS_ABI void *windows_fill(void *to, int byte, size_t size) {
  return fill(to, byte, size);
}

static void refuse(void) { host_fail("a kernel called an import other than", "memcpy or memset"); }

static bool windows;

void *host_import(const char *name) {
  static uint64_t stack_guard;
  if (strcmp(name, "memcpy") == 0) return windows ? (void *)windows_copy : (void *)copy;
  if (strcmp(name, "memset") == 0) return windows ? (void *)windows_fill : (void *)fill;
  if (strcmp(name, "bzero") == 0 || strcmp(name, "__bzero") == 0) return (void *)zero;
  if (strcmp(name, "__stack_chk_guard") == 0) return &stack_guard;
  return (void *)refuse;
}

binary load_binary(const char *path) {
  const uint8_t *file = host_map_file(path);
  windows = host_is_pe(file);
  const bool elf = memcmp(file, ELFMAG, SELFMAG) == 0;
  const host_image image = (windows ? host_load_pe : elf ? host_load_elf : host_load_macho)(file);
  return (binary){image.base, image.size, windows};
}

// There are no symbols, but a table starts with a pointer to its name and a count of lanes.
const mldsa_backend *next_backend(const binary *in, const char *name,
                                  const mldsa_backend *previous) {
  const uint8_t *at = previous == NULL ? in->base : (const uint8_t *)(previous + 1);
  for (; at + sizeof *previous <= in->base + in->size; at += _Alignof(mldsa_backend)) {
    const mldsa_backend *b = (const mldsa_backend *)at;
    const bool named = (uintptr_t)b->name - (uintptr_t)in->base < in->size - strlen(name) &&
                       strcmp(b->name, name) == 0;
    if (named && b->lanes >= 1 && b->lanes <= MLDSA_LANES_MAX) return b;
  }
  return NULL;
}
