// Version 1 of QEMU's plugin interface (QEMU 6 to 8), whose header Debian does not package.
#ifndef MLDSA_TEST_TRACES_QEMU_API_H
#define MLDSA_TEST_TRACES_QEMU_API_H

#include <stddef.h>
#include <stdint.h>

typedef struct translation translation;
typedef struct instruction instruction;

size_t qemu_plugin_tb_n_insns(const translation *tb);
instruction *qemu_plugin_tb_get_insn(const translation *tb, size_t index);
const void *qemu_plugin_insn_data(const instruction *insn);
uint64_t qemu_plugin_insn_vaddr(const instruction *insn);

void qemu_plugin_register_vcpu_tb_trans_cb(uint64_t id, void (*callback)(uint64_t, translation *));
void qemu_plugin_register_vcpu_tb_exec_cb(translation *tb, void (*callback)(unsigned, void *),
                                          int flags, void *data);
void qemu_plugin_register_vcpu_insn_exec_cb(instruction *insn, void (*callback)(unsigned, void *),
                                            int flags, void *data);
void qemu_plugin_register_vcpu_mem_cb(instruction *insn,
                                      void (*callback)(unsigned, uint32_t, uint64_t, void *),
                                      int flags, int directions, void *data);
// qemu passes all eight arguments of the system call. The callback takes only the first.
void qemu_plugin_register_vcpu_syscall_cb(uint64_t id,
                                          void (*callback)(uint64_t, unsigned, int64_t, uint64_t));

#endif
