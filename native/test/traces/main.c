// traces BINARY BACKEND... traces each kernel of the named back ends with many secrets. It prints a
// line for each leak and one for each table, and fails if there was a leak. test/traces runs it.
#include <inttypes.h>
#include <stdio.h>

#include "../support.h"
#include "binary.h"
#include "operands.h"
#include "tracer.h"

enum { SECRETS = 256 };

#define PUBLIC(member)
#define TRACED(kernel, cases, ...)                                                     \
  static void call_##kernel(const mldsa_backend *b, const mldsa_params *p, size_t n) { \
    (void)p, (void)n;                                                                  \
    b->kernel(__VA_ARGS__);                                                            \
  }
#include "kernels.h"
#undef PUBLIC
#undef TRACED

enum { WORDS = sizeof(mldsa_backend) / sizeof(void *) };

typedef union {
  mldsa_backend table;
  void *words[WORDS];
} backend_words;

typedef struct {
  const char *name;
  size_t cases;
  void (*call)(const mldsa_backend *b, const mldsa_params *p, size_t n);
} member;

#define WORD_OF(name) (offsetof(mldsa_backend, name) / sizeof(void *))
#define PUBLIC(name) [WORD_OF(name)] = {#name, 0, NULL},
#define TRACED(name, cases, ...) [WORD_OF(name)] = {#name, cases, call_##name},
static const member MEMBERS[WORDS] = {
#include "kernels.h"
};

static binary loaded;
static kernel_call call;

// Takes a kernel's place in the table, so that the compiler checks the calls in kernels.h.
static void take_arguments(uint64_t a, uint64_t b, uint64_t c, uint64_t d, uint64_t e, uint64_t f,
                           uint64_t g, uint64_t h) {
  memcpy(call.arguments, (const uint64_t[]){a, b, c, d, e, f, g, h}, sizeof call.arguments);
}

typedef struct {
  size_t kernels, cases;
  uint64_t instructions, accesses;
} totals;

static bool trace_kernel(const backend_words *backend, size_t word, totals *sums) {
  static const char *const PROBLEMS[] = {
      [EVENT_INSTRUCTION] = "a branch depends on a secret",
      [EVENT_ADDRESS] = "an address depends on a secret",
      [EVENT_EXTENT] = "a mask or a length depends on a secret",
      [EVENT_UNSEEN] = "an access cannot be traced",
  };
  const member *m = &MEMBERS[word];
  backend_words stand_in = *backend;
  stand_in.words[word] = (void *)take_arguments;
  call = (kernel_call){.kernel = backend->words[word], .windows = loaded.windows};
  sums->kernels++;
  for (size_t n = 0; n < m->cases; n++, sums->cases++) {
    for (size_t secret = 0; secret < SECRETS; secret++) {
      choose_secret(secret);
      m->call(&stand_in.table, &mldsa_sets[n % (MLDSA_87 + 1)], n);
      const verdict result = trace(&call, secret == 0);
      sums->instructions += result.instructions;
      sums->accesses += result.accesses;
      if (result.difference == EVENT_NONE) continue;
      printf("%s: %s: %s, at offset %#" PRIx64 " (case %zu, secret %zu)\n", backend->table.name,
             m->name, PROBLEMS[result.difference], result.where - (uintptr_t)loaded.base, n,
             secret);
      return false;
    }
  }
  return true;
}

static bool trace_backend(const mldsa_backend *b) {
  if (!can_trace(b->name)) {
    printf("%s: NOT RUN, as this CPU lacks it\n", b->name);
    return true;
  }
  const backend_words backend = {*b};
  totals sums = {0};
  bool sound = true;
  for (size_t word = 0; word < WORDS; word++) {
    if (MEMBERS[word].name == NULL) {
      printf("kernels.h has member %zu of mldsa_backend neither as traced nor as public\n", word);
      sound = false;
    } else if (MEMBERS[word].call != NULL && backend.words[word] != NULL) {
      sound &= trace_kernel(&backend, word, &sums);
    }
  }
  if (!sound) return false;
  CHECK(sums.instructions > 0);
  printf("%s: one trace for %d secrets in %zu cases of %zu kernels; ", b->name, SECRETS, sums.cases,
         sums.kernels);
  printf("%zu lanes, %" PRIu64 " instructions, %" PRIu64 " accesses\n", b->lanes, sums.instructions,
         sums.accesses);
  return true;
}

int main(int argc, char **argv) {
  CHECK(argc > 2);
  loaded = load_binary(argv[1]);
  bool sound = true;
  for (int i = 2; i < argc; i++) {
    const mldsa_backend *b = next_backend(&loaded, argv[i], NULL);
    CHECK(b != NULL);
    for (; b != NULL; b = next_backend(&loaded, argv[i], b)) sound &= trace_backend(b);
  }
  return sound ? 0 : 1;
}
