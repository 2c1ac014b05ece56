// Maps one of our binaries, for any system, into a Linux process. That tests the binary's code,
// relocations and imports, but not the system's own loader. The input is trusted: we built it.
#ifndef MLDSA_TEST_HOSTS_HOST_H
#define MLDSA_TEST_HOSTS_HOST_H

#include <fcntl.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#define HOST_ENTRY "napi_register_module_v1"

typedef struct {
  uint8_t *base;
  size_t size;
  void *entry;  // the export HOST_ENTRY
} host_image;

host_image host_load_macho(const uint8_t *file);
host_image host_load_pe(const uint8_t *file);
// Gives no entry: Node loads these files itself.
host_image host_load_elf(const uint8_t *file);

// What stands in for an import, by its C name. The program that loads the binary defines this.
void *host_import(const char *name);

static inline _Noreturn void host_fail(const char *problem, const char *detail) {
  (void)fprintf(stderr, "test loader: %s %s\n", problem, detail);
  abort();
}

// The mapping stays, so /proc/self/maps shows which file this was.
static inline const uint8_t *host_map_file(const char *path) {
  struct stat status;
  const int descriptor = open(path, O_RDONLY);
  if (descriptor < 0 || fstat(descriptor, &status) != 0) host_fail("cannot open", path);
  const void *file = mmap(NULL, (size_t)status.st_size, PROT_READ, MAP_PRIVATE, descriptor, 0);
  if (file == MAP_FAILED) host_fail("cannot map", path);
  close(descriptor);
  return file;
}

static inline bool host_is_pe(const uint8_t *file) { return file[0] == 'M' && file[1] == 'Z'; }

// Zeroed and writable.
static inline uint8_t *host_allocate(size_t size) {
  void *memory = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (memory == MAP_FAILED) host_fail("cannot allocate", "memory");
  return memory;
}

// `start` is on a page boundary.
static inline void host_protect(uint8_t *start, size_t size, bool writable, bool executable) {
  if (executable) __builtin___clear_cache((char *)start, (char *)start + size);
  const int access = PROT_READ | (writable ? PROT_WRITE : 0) | (executable ? PROT_EXEC : 0);
  if (mprotect(start, size, access) != 0) host_fail("cannot protect", "a segment");
}

#endif
