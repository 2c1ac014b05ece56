// From a message in any form to mu: FIPS 204, algorithms 2 to 5 and line 6 of algorithm 7.
#ifndef MLDSA_CORE_MESSAGE_H
#define MLDSA_CORE_MESSAGE_H

#include "lanes.h"

// mu, and room for what its hash takes before the body: tr, then the start of M'.
typedef struct {
  uint8_t bytes[MLDSA_HASH_MAX];
  uint8_t head[MLDSA_HASH_MAX + 2 + MLDSA_CONTEXT_MAX + 11];  // an object identifier takes 11
} mldsa_mu;

// For a message that passed mldsa_check_message.
void mldsa_start_mu(mldsa_lanes *lanes, const mldsa_params *p, mldsa_mu *mu, const uint8_t *tr,
                    const mldsa_message *message, size_t *finished);

#endif
