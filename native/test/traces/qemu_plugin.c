// A QEMU plugin, built for the host. It records each arm64 instruction and each access to memory
// between tracer_arm64.c's two system calls.
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "qemu_api.h"
#include "tracer.h"

const int qemu_plugin_version = 1;

static bool tracing;

static void on_instruction(unsigned cpu, void *address) {
  (void)cpu;
  if (tracing) record(EVENT_INSTRUCTION, (uintptr_t)address);
}

static void on_unseen_access(unsigned cpu, void *address) {
  on_instruction(cpu, address);
  if (tracing) record(EVENT_UNSEEN, 0);
}

static void on_access(unsigned cpu, uint32_t kind, uint64_t address, void *data) {
  (void)cpu, (void)kind, (void)data;
  if (tracing) record(EVENT_ADDRESS, address);
}

// qemu reports no address for these.
static bool hides_access(uint32_t code) {
  return (code & 0xfec00000) == 0xf8800000 ||  // PRFM and PRFUM
         (code & 0xfff80000) == 0xd5080000 ||  // SYS, which includes DC ZVA
         (code & 0x1e000000) == 0x04000000;    // SVE
}

static void on_translation(uint64_t id, translation *tb) {
  enum { READS_AND_WRITES = 3 };
  (void)id;
  for (size_t i = 0; i < qemu_plugin_tb_n_insns(tb); i++) {
    instruction *insn = qemu_plugin_tb_get_insn(tb, i);
    uint32_t code;
    memcpy(&code, qemu_plugin_insn_data(insn), sizeof code);
    // NOLINTNEXTLINE(performance-no-int-to-ptr): the callback's data is only a number.
    void *address = (void *)qemu_plugin_insn_vaddr(insn);
    qemu_plugin_register_vcpu_insn_exec_cb(
        insn, hides_access(code) ? on_unseen_access : on_instruction, 0, address);
    qemu_plugin_register_vcpu_mem_cb(insn, on_access, 0, READS_AND_WRITES, NULL);
  }
}

static void on_system_call(uint64_t id, unsigned cpu, int64_t number, uint64_t argument) {
  (void)id, (void)cpu;
  tracing = number == PLUGIN_BEGIN;
  if (tracing) begin_trace(argument != 0);
  if (number != PLUGIN_END) return;
  const verdict result = end_trace();
  if (write((int)argument, &result, sizeof result) != sizeof result) abort();
}

int qemu_plugin_install(uint64_t id, const void *info, int argc, char **argv) {
  (void)info, (void)argc, (void)argv;
  qemu_plugin_register_vcpu_tb_trans_cb(id, on_translation);
  qemu_plugin_register_vcpu_syscall_cb(id, on_system_call);
  return 0;
}
