// Defines mldsa_declassify, and requires what it is given to be the very value that the reference
// has there. So a rejected attempt is compared too, which leaves no trace in a signature.
#ifndef MLDSA_TEST_LISTS_REVEALED_H
#define MLDSA_TEST_LISTS_REVEALED_H

#include "pool.h"

// Each withdraws what was expected before.
void expect_key(const pool_key *key);
void expect_signatures(const pool_list *list);

#endif
