// Bun's musl builds need a libstdc++, and Debian's is made for glibc. These are the few symbols
// that it and libgcc_s want and musl lacks. Our binaries use none of them.
#define _GNU_SOURCE
#include <locale.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/auxv.h>
#include <time.h>

// NOLINTBEGIN(bugprone-reserved-identifier): glibc's names.
char __libc_single_threaded;
unsigned __cpu_model[4];

int __cpu_indicator_init(void) { return 0; }

unsigned long __getauxval(unsigned long type) { return getauxval(type); }

size_t __strftime_l(char *out, size_t size, const char *format, const struct tm *time,
                    locale_t locale) {
  return strftime_l(out, size, format, time, locale);
}

// The destructors of thread_local objects never run.
int __cxa_thread_atexit_impl(void) { return 0; }

// Only C++ exceptions and std::random_device come here.
int _dl_find_object(void) { abort(); }
uint32_t arc4random(void) { abort(); }
// NOLINTEND(bugprone-reserved-identifier)
