// The reference's results, from the file that test/lists/pool.mts writes and describes.
#ifndef MLDSA_TEST_LISTS_POOL_H
#define MLDSA_TEST_LISTS_POOL_H

#include "core/mldsa.h"

enum { LIST_MAX = 256 };

typedef struct {
  const mldsa_params *p;
  mldsa_span seed, pk, sk;
} pool_key;

typedef struct {
  size_t key;
  const mldsa_params *p;
  mldsa_message message;
  mldsa_span rnd, signature, bad_signature, passes, hashes;
  mldsa_status bad_status;
} pool_entry;

typedef struct {
  size_t length;
  const pool_entry *entries[LIST_MAX];
  bool is_bad[LIST_MAX];
} pool_list;

typedef struct {
  size_t key_count, list_count;
  pool_key *keys;
  pool_list *lists;
} pool;

pool read_pool(const char *path);

// Unless `holds`, ends the test with the problem, and the length of the list that was in hand.
void require(bool holds, const char *problem);

#endif
