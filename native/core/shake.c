#include "shake.h"

#include "sponge.h"

void mldsa_shake_begin(mldsa_shake *shake) { mldsa_fill(shake, 0, sizeof *shake); }

void mldsa_shake_absorb(const mldsa_backend *b, mldsa_shake *shake, mldsa_span input) {
  size_t position = xor_input(shake->state, 1, shake->position, &input);
  while (position == MLDSA_SHAKE256_RATE) {
    b->keccak(shake->state);
    position = xor_input(shake->state, 1, 0, &input);
  }
  shake->position = position;
}

void mldsa_shake_finish(const mldsa_backend *b, mldsa_shake *shake, uint8_t *out, size_t length) {
  pad(shake->state, 1, shake->position);
  b->keccak(shake->state);
  read_output(out, length, shake->state);
}

void mldsa_hash(const mldsa_backend *b, uint8_t *out, size_t length, mldsa_span head,
                mldsa_span body) {
  mldsa_shake shake;
  mldsa_shake_begin(&shake);
  mldsa_shake_absorb(b, &shake, head);
  mldsa_shake_absorb(b, &shake, body);
  mldsa_shake_finish(b, &shake, out, length);
}
