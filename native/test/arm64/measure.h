// How a program under qemu-aarch64 tells qemu_plugin.c which instructions to measure: those between
// two system calls that nothing else in it makes.
#ifndef MLDSA_TEST_ARM64_MEASURE_H
#define MLDSA_TEST_ARM64_MEASURE_H

enum {
  MEASURE_START = 173,  // getppid
  MEASURE_STOP = 158,   // getgroups
};

#endif
