// Nothing secret stays in the stack, the vector registers or the work space, and the stack stays
// small.
//
// Each operation runs twice with different secrets, on the same painted memory. Whatever depends on
// a secret, in any form, shows as a difference between what the two runs leave behind.
#define _DEFAULT_SOURCE
#include <stdio.h>
#include <stdlib.h>
#include <ucontext.h>

#include "backends/cpu_x86.h"
#include "core/sample.h"
#include "support.h"

enum { PAINT = 0xc3, STACK_BYTES = 128 * 1024 };
// musl gives a thread 128 KiB.
#ifdef __OPTIMIZE__
enum { STACK_LIMIT = 32 * 1024 };
#else
enum { STACK_LIMIT = 48 * 1024 };
#endif
// The addon's own frames hold a signature and little else.
enum { ADDON_STACK_BYTES = MLDSA_SIGNATURE_MAX + 1024, LIST = MLDSA_LANES_MAX + 1 };

static key_pair keys;
static uint8_t seed[MLDSA_SEED_BYTES];
static mldsa_sign_request requests[LIST];
static mldsa_status status;

// The stack, then the work space.
static uint8_t *memory, *earlier;
static size_t memory_bytes;
static ucontext_t caller, callee;

static void *work(void) { return memory + STACK_BYTES; }

static void generate(void) { mldsa_generate(keys.p, keys.b, keys.pk, keys.sk, seed, work()); }

static void generate_in_two_steps(void) {
  mldsa_generate(keys.p, keys.b, keys.pk, NULL, seed, work());
  mldsa_complete_private_key(keys.p, keys.b, keys.sk, seed, work());
}

static void import(void) {
  status = mldsa_check_private_key(keys.p, keys.b, keys.pk, keys.sk, work());
}

static void expand(void) {
  mldsa_expand_private_key(keys.p, keys.b, keys.signing_key, keys.sk, keys.key_work);
}

static void sign_one(void) { status = mldsa_sign(keys.b, requests, 1, work()); }

static void sign_list(void) { status = mldsa_sign(keys.b, requests, LIST, work()); }

// The control: a step from inside key generation, with no wipe after it.
static void sample_without_wiping(void) {
  mldsa_lanes lanes;
  mldsa_lanes_begin(&lanes, keys.b);
  mldsa_expand_s(&lanes, keys.p, work(), keys.sk);
  uint8_t __attribute__((vector_size(16))) secret;
  memcpy(&secret, seed, sizeof secret);
  __asm__ volatile("" : : "x"(secret));
}

typedef struct {
  MLDSA_ALIGNED uint8_t bytes[4096];
} saved_registers;

static saved_registers registers, earlier_registers;
static void (*running)(void);

static void run_and_save_registers(void) {
  running();
#if defined(MLDSA_X86_64)
  enum { VECTOR_STATE = 0xe6, IN_USE_FLAGS = 512 };
  if (mldsa_x86_registers_in_use() == MLDSA_X86_XMM) {
    __asm__ volatile("fxsave %0" : "+m"(registers));
  } else {
    __asm__ volatile("xsave %0" : "+m"(registers) : "a"(VECTOR_STATE), "d"(0));
    registers.bytes[IN_USE_FLAGS] = 0;
  }
#elif defined(MLDSA_ARM64)
  __asm__ volatile(
      ".irp "
      "n,0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20,21,22,23,24,25,26,27,28,29,30,31\n"
      "str q\\n, [%1, 16 * \\n]\n"
      ".endr"
      : "+m"(registers)
      : "r"(&registers));
#endif
}

// Returns how much stack it took.
static size_t run(void (*operation)(void)) {
  memset(memory, PAINT, memory_bytes);
  callee.uc_stack = (stack_t){.ss_sp = memory, .ss_size = STACK_BYTES};
  callee.uc_link = &caller;
  running = operation;
  makecontext(&callee, run_and_save_registers, 0);
  CHECK(swapcontext(&caller, &callee) == 0);
  size_t untouched = 0;
  while (memory[untouched] == PAINT) untouched++;
  return STACK_BYTES - untouched;
}

static void change_secrets(void) {
  random_bytes(seed, sizeof seed);
  generate_key_pair(&keys, seed);
}

static void remember(void) {
  memcpy(earlier, memory, memory_bytes);
  earlier_registers = registers;
}

static bool same_registers(void) {
  return memcmp(&earlier_registers, &registers, sizeof registers) == 0;
}

static bool same_stack(void) { return memcmp(earlier, memory, STACK_BYTES) == 0; }

static bool same_work(void) {
  return memcmp(earlier + STACK_BYTES, work(), memory_bytes - STACK_BYTES) == 0;
}

static size_t run_twice(void (*operation)(void)) {
  change_secrets();
  run(operation);
  remember();
  change_secrets();
  status = MLDSA_OK;
  const size_t depth = run(operation);
  CHECK(status == MLDSA_OK);
  return depth;
}

// The work space keeps A, which is public. So it is compared with what a failed import leaves, of
// a key that has the same rho and nothing else in common.
static void test_key_operation(void (*operation)(void)) {
  run_twice(operation);
  CHECK(same_stack() && same_registers());
  for (size_t round = 0; round < 2; round++) {
    remember();
    random_bytes(keys.sk + MLDSA_SEED_BYTES, mldsa_private_key_bytes(keys.p) - MLDSA_SEED_BYTES);
    run(import);
    CHECK(status == MLDSA_INVALID_PRIVATE_KEY && same_work());
  }
  CHECK(same_stack() && same_registers());
  for (size_t i = 0; i < mldsa_public_key_bytes(keys.p); i++) CHECK(keys.pk[i] == 0);
}

void test_backend(const mldsa_backend *b) {
  memory_bytes = STACK_BYTES + mldsa_key_work_size() + mldsa_sign_work_size(b, LIST);
  memory = allocate(memory_bytes);
  earlier = allocate(memory_bytes);
  CHECK(getcontext(&callee) == 0);
  for (size_t i = 0; i < LIST; i++) {
    requests[i] = (mldsa_sign_request){.rnd = seed, .signature = allocate(MLDSA_SIGNATURE_MAX)};
  }

  size_t deepest = 0;
  const size_t sets = getenv("MLDSA_QUICK") != NULL ? 1 : MLDSA_SET_COUNT;
  for (size_t set = 0; set < sets; set++) {
    keys = allocate_key_pair(&mldsa_sets[set], b);
    for (size_t i = 0; i < LIST; i++)
      requests[i].params = keys.p, requests[i].key = keys.signing_key;
    test_key_operation(generate);
    test_key_operation(generate_in_two_steps);
    test_key_operation(import);
    void (*const signing[])(void) = {expand, sign_one, sign_list};
    for (size_t i = 0; i < 3; i++) {
      const size_t depth = run_twice(signing[i]);
      CHECK(same_stack() && same_registers() && same_work());
      if (depth > deepest) deepest = depth;
    }
    run_twice(sample_without_wiping);
    CHECK(!same_stack() && !same_registers() && !same_work());
  }
  printf("%s: signing takes %zu bytes of stack\n", b->name, deepest);
  CHECK(deepest + ADDON_STACK_BYTES < STACK_LIMIT);
}
