// The tracer for x86-64 runs a kernel on the real CPU, one instruction at a time. The trap flag
// would do that too, but a trap takes some 15 microseconds in a virtual machine. So each
// instruction is copied, and the copy runs between a load and a store of the general registers.
//
// The kernel's vector and mask registers stay in the CPU meanwhile. This file and comparison.c are
// compiled with -mgeneral-regs-only, and the decoder runs between XSAVE and XRSTOR.
#include <cpuid.h>

#include "../support.h"
#include "backends/cpu_x86.h"
#include "decode_x64.h"
#include "operands.h"
#include "tracer.h"

// NOLINTBEGIN(performance-no-int-to-ptr): the kernel's registers hold addresses.

// The kernel's.
uint64_t tracer_registers[REGISTERS], tracer_flags;

// Runs a copy, and says whether it took a branch.
bool tracer_run(const uint8_t *copy);
__asm__(
    ".lcomm own_stack, 8; .lcomm destination, 8\n"
    ".macro each_register action\n"
    "  .set slot, 0\n"
    "  .irp name, rax, rcx, rdx, rbx, rsp, rbp, rsi, rdi, r8, r9, r10, r11, r12, r13, r14, r15\n"
    "    \\action \\name\n"
    "    .set slot, slot + 8\n"
    "  .endr\n"
    ".endm\n"
    ".macro load name; mov tracer_registers + slot(%rip), %\\name; .endm\n"
    ".macro store name; mov %\\name, tracer_registers + slot(%rip); .endm\n"
    ".macro leave_with result\n"
    "  each_register store\n"
    "  mov own_stack(%rip), %rsp\n"
    "  pushfq; popq tracer_flags(%rip)\n"
    "  pop %r15; pop %r14; pop %r13; pop %r12; pop %rbp; pop %rbx\n"
    "  mov $\\result, %eax\n"
    "  ret\n"
    ".endm\n"
    ".text\n"
    ".globl tracer_run, tracer_leave, tracer_leave_branching\n"
    "tracer_run:\n"
    "  push %rbx; push %rbp; push %r12; push %r13; push %r14; push %r15\n"
    "  mov %rsp, own_stack(%rip)\n"
    "  mov %rdi, destination(%rip)\n"
    "  pushq tracer_flags(%rip); popfq\n"
    "  each_register load\n"
    "  jmp *destination(%rip)\n"
    "tracer_leave: leave_with 0\n"
    "tracer_leave_branching: leave_with 1\n");

// The components of XSAVE's area, and the offset of the first vector register.
enum { XMM = 1, YMM_HIGH = 2, OPMASKS = 5, ALL_VECTOR_STATE = 0xe6, XMM_OFFSET = 160 };

static _Alignas(64) uint8_t saved[1 << 12];

static void save_vectors(uint32_t components) {
  __asm__ volatile("xsave %0" : "+m"(saved) : "a"(components), "d"(0) : "memory");
}

static const uint8_t *saved_component(unsigned component) {
  static unsigned offsets[OPMASKS + 1] = {[XMM] = XMM_OFFSET};
  unsigned size, unused[2];
  if (offsets[component] == 0) {
    __cpuid_count(13, component, size, offsets[component], unused[0], unused[1]);
  }
  save_vectors(1U << component);
  return saved + offsets[component];
}

static const step *step_at(uint64_t address) {
  enum { SLOTS = 1 << 18 };
  static step steps[SLOTS];
  step *s = &steps[address % SLOTS];
  if (s->address != address) {
    save_vectors(ALL_VECTOR_STATE);
    decode(s, address);
    __asm__ volatile("xrstor %0" : : "m"(saved), "a"(ALL_VECTOR_STATE), "d"(0) : "memory");
  }
  return s;
}

static uint64_t value_of(const sum *s) {
  return tracer_registers[s->base] + tracer_registers[s->index] * s->scale + s->offset;
}

static void record_accesses(const step *s) {
  for (size_t i = 0; i < s->access_count; i++) record(EVENT_ADDRESS, value_of(&s->accesses[i]));
  if (s->extent == UNKNOWN) record(EVENT_UNSEEN, 0);
  if (s->extent == REPEATED) record(EVENT_EXTENT, tracer_registers[RCX]);
  if (s->extent == OPMASK) {
    record(EVENT_EXTENT, ((const uint64_t *)saved_component(OPMASKS))[s->mask_register]);
  }
  for (unsigned half = XMM; s->extent == VECTOR_MASK && half <= YMM_HIGH; half++) {
    const uint32_t *words = (const uint32_t *)saved_component(half) + 4 * s->mask_register;
    for (size_t i = 0; i < 4; i++) record(EVENT_EXTENT, words[i] >> 31);
  }
}

static void push(uint64_t word) { *(uint64_t *)(tracer_registers[RSP] -= 8) = word; }

// Gives the address of the next instruction.
static uint64_t execute(const step *s) {
  if (s->flow == RETURN) return *(const uint64_t *)((tracer_registers[RSP] += 8) - 8);
  if (s->copy != NULL && !tracer_run(s->copy)) return s->next;
  const uint64_t value = value_of(&s->target);
  const uint64_t target = s->target_in_memory ? *(const uint64_t *)value : value;
  if (s->flow == CALL) push(s->next);
  return target;
}

// NOLINTEND(performance-no-int-to-ptr)

static void step_through(const kernel_call *call) {
  static const uint8_t system_v[] = {RDI, RSI, RDX, RCX, R8, R9}, windows[] = {RCX, RDX, R8, R9};
  static _Alignas(64) uint8_t stack[1 << 18];
  const size_t in_registers = call->windows ? sizeof windows : sizeof system_v;
  for (size_t i = 0; i < in_registers; i++) {
    tracer_registers[(call->windows ? windows : system_v)[i]] = call->arguments[i];
  }
  tracer_registers[RSP] = (uintptr_t)(stack + sizeof stack);
  // Windows keeps room on the stack for those in registers too.
  for (size_t i = MAX_ARGUMENTS; i-- > (call->windows ? 0 : in_registers);)
    push(call->arguments[i]);
  push(0);

  for (uint64_t address = (uintptr_t)call->kernel; address != 0;) {
    const step *s = step_at(address);
    record(EVENT_INSTRUCTION, address);
    record_accesses(s);
    address = execute(s);
  }
}

static void call_directly(const kernel_call *call) {
  typedef void system_v_kernel(KERNEL_PARAMETERS);
  typedef __attribute__((ms_abi)) void windows_kernel(KERNEL_PARAMETERS);
  if (call->windows) {  // NOLINT(bugprone-branch-clone): the conventions differ.
    ((windows_kernel *)call->kernel)(KERNEL_ARGUMENTS(call->arguments));
  } else {
    ((system_v_kernel *)call->kernel)(KERNEL_ARGUMENTS(call->arguments));
  }
}

// The copies must compute what the kernel computes when it is called where it lies.
verdict trace(const kernel_call *call, bool first_secret) {
  static mldsa_poly before[OPERAND_POLYS], after[OPERAND_POLYS];
  const size_t size = operands_used * sizeof *operands;
  memcpy(before, operands, size);
  call_directly(call);
  memcpy(after, operands, size);
  memcpy(operands, before, size);

  begin_trace(first_secret);
  step_through(call);
  CHECK(memcmp(operands, after, size) == 0);
  return end_trace();
}

bool can_trace(const char *backend_name) {
  const mldsa_x86_features cpu = mldsa_detect_x86();
  if (strstr(backend_name, "avx512") != NULL) return cpu.avx512;
  return strstr(backend_name, "avx2") == NULL || cpu.avx2;
}
