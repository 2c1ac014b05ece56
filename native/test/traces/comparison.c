#include "comparison.h"

#include <stdlib.h>

enum { MAX_EVENTS = 1 << 22 };

static struct {
  event_kind kind;
  uint64_t value;
} expected[MAX_EVENTS];
static size_t position;
static bool recording;
static verdict result;

void begin_trace(bool first_secret) {
  recording = first_secret;
  position = 0;
  result = (verdict){0};
}

void record(event_kind kind, uint64_t value) {
  if (result.difference != EVENT_NONE) return;
  if (position == MAX_EVENTS) abort();
  if (recording) expected[position].kind = kind, expected[position].value = value;
  if (kind == EVENT_UNSEEN || expected[position].kind != kind ||
      expected[position].value != value) {
    result.difference = kind;
    return;
  }
  position++;
  result.accesses += kind == EVENT_ADDRESS;
  if (kind == EVENT_INSTRUCTION) result.instructions++, result.where = value;
}

verdict end_trace(void) {
  record(EVENT_INSTRUCTION, 0);  // so that a shorter trace differs too
  return result;
}
