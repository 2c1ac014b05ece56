// Keeps the trace of a case's first secret, and compares those of the others with it.
#ifndef MLDSA_TEST_TRACES_COMPARISON_H
#define MLDSA_TEST_TRACES_COMPARISON_H

#include <stdbool.h>
#include <stdint.h>

typedef enum {
  EVENT_NONE,
  EVENT_INSTRUCTION,  // its address
  EVENT_ADDRESS,      // of a memory operand
  EVENT_EXTENT,       // the mask of a masked access, or the count of a repeated one
  EVENT_UNSEEN,       // an access whose address the tracer cannot work out
} event_kind;

typedef struct {
  uint64_t instructions, accesses;
  // The first event that was different or unseen, and the last instruction before it.
  event_kind difference;
  uint64_t where;
} verdict;

void begin_trace(bool first_secret);
void record(event_kind kind, uint64_t value);
verdict end_trace(void);

#endif
