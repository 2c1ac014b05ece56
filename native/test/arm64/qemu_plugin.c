// A QEMU plugin, built for the host. After each measured section of a single-threaded program it
// prints "executed N". With the argument trace=on, it first prints each instruction's bytes.
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "../traces/qemu_api.h"
#include "measure.h"

const int qemu_plugin_version = 1;

typedef struct {
  size_t length;
  uint8_t code[][4];
} block;

static bool tracing, measuring;
static size_t executed;

static void on_execution(unsigned cpu, void *data) {
  (void)cpu;
  if (!measuring) return;
  const block *b = data;
  executed += b->length;
  for (size_t i = 0; tracing && i < b->length; i++) {
    printf("%u %u %u %u\n", b->code[i][0], b->code[i][1], b->code[i][2], b->code[i][3]);
  }
}

static void on_translation(uint64_t id, translation *tb) {
  (void)id;
  const size_t length = qemu_plugin_tb_n_insns(tb);
  block *b = malloc(sizeof *b + length * sizeof *b->code);  // lasts as long as the process
  if (b == NULL) abort();
  b->length = length;
  for (size_t i = 0; i < length; i++) {
    memcpy(b->code[i], qemu_plugin_insn_data(qemu_plugin_tb_get_insn(tb, i)), sizeof *b->code);
  }
  qemu_plugin_register_vcpu_tb_exec_cb(tb, on_execution, 0, b);
}

static void on_system_call(uint64_t id, unsigned cpu, int64_t number, uint64_t a0) {
  (void)id, (void)cpu, (void)a0;
  if (number == MEASURE_START) {
    measuring = true;
    executed = 0;
  } else if (number == MEASURE_STOP) {
    measuring = false;
    printf("executed %zu\n", executed);
    if (fflush(stdout) != 0) abort();
  }
}

int qemu_plugin_install(uint64_t id, const void *info, int argc, char **argv) {
  (void)info;
  tracing = argc == 1 && strcmp(argv[0], "trace=on") == 0;
  qemu_plugin_register_vcpu_tb_trans_cb(id, on_translation);
  qemu_plugin_register_vcpu_syscall_cb(id, on_system_call);
  return 0;
}
