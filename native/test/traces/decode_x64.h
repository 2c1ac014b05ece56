// What tracer_x64.c needs to know of one x86-64 instruction.
#ifndef MLDSA_TEST_TRACES_DECODE_X64_H
#define MLDSA_TEST_TRACES_DECODE_X64_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// As the instruction set numbers them. ZERO stands for a register that an operand does not have.
enum { RAX, RCX, RDX, RBX, RSP, RBP, RSI, RDI, R8, R9 };
enum { ZERO = 16, REGISTERS };

// Its value is base + index * scale + offset.
typedef struct {
  uint8_t base, index, scale;
  uint64_t offset;
} sum;

typedef struct {
  uint64_t address, next;
  enum { PLAIN, BRANCH, JUMP, CALL, RETURN } flow;
  sum target;             // of a branch, jump or call
  bool target_in_memory;  // then `target` is where it lies

  size_t access_count;
  sum accesses[2];
  // What else decides which bytes are accessed.
  enum { WHOLE, OPMASK, VECTOR_MASK, REPEATED, UNKNOWN } extent;
  uint8_t mask_register;

  // Runs the instruction and jumps to tracer_leave, or to tracer_leave_branching if it is a branch
  // that is taken. Jumps, calls and returns have none.
  const uint8_t *copy;
} step;

void tracer_leave(void), tracer_leave_branching(void);

void decode(step *out, uint64_t address);

#endif
