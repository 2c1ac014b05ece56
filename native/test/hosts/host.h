// A Linux addon that maps one of our macOS or Windows binaries and runs its code, for the targets
// that have no runtime on the build machine. It works where the calling convention is Linux's for
// the few imports: macOS on both architectures, and Windows on arm64. It tests the binary's code,
// relocations and imports, not dyld or Windows' loader. The input is trusted: we built it.
#ifndef MLDSA_TEST_HOSTS_HOST_H
#define MLDSA_TEST_HOSTS_HOST_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// Each maps the file and gives the address of the export `name`.
void *host_load_macho(const uint8_t *file, const char *name);
void *host_load_pe(const uint8_t *file, const char *name);

// Ends the process.
_Noreturn void host_fail(const char *problem, const char *detail);

// Zeroed and writable.
uint8_t *host_allocate(size_t size);
// `start` is on a page boundary.
void host_protect(uint8_t *start, size_t size, bool writable, bool executable);

// What stands in for an import, by its C name.
void *host_import(const char *name);

#endif
