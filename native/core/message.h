// From a message in any form to mu: FIPS 204, algorithms 2 to 5 and line 6 of algorithm 7.
#ifndef MLDSA_CORE_MESSAGE_H
#define MLDSA_CORE_MESSAGE_H

#include "mldsa.h"

mldsa_status mldsa_check_message(const mldsa_params *p, const mldsa_message *message);

typedef struct {
  const mldsa_params *params;
  const uint8_t *tr;
  const mldsa_message *message;  // one that passed the check
  uint8_t *mu;
} mldsa_mu_job;

// Takes up to b->lanes jobs.
void mldsa_compute_mu(const mldsa_backend *b, const mldsa_mu_job *jobs, size_t count);

#endif
