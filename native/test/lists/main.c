// Compares keys, and lists of signatures and verdicts, with the reference's. test/lists runs it.
// In the environment, MLDSA_POOL names the reference's file, and MLDSA_LANES gives the back end
// another number of lanes.
#include <stdio.h>
#include <stdlib.h>

#include "../support.h"
#include "revealed.h"

enum { PAINT = 0xa5 };

static size_t length_in_hand;

void require(bool holds, const char *problem) {
  if (holds) return;
  if (length_in_hand > 0) (void)fprintf(stderr, "a list of %zu: ", length_in_hand);
  (void)fprintf(stderr, "%s\n", problem);
  exit(1);
}

static bool equals(const uint8_t *actual, mldsa_span expected) {
  return memcmp(actual, expected.data, expected.length) == 0;
}

static key_pair make_key(const mldsa_backend *b, const pool_key *expected) {
  const key_pair keys = allocate_key_pair(expected->p, b);
  expect_key(expected);
  generate_key_pair(&keys, expected->seed.data);
  require(equals(keys.pk, expected->pk) && equals(keys.sk, expected->sk),
          "a generated key is not the reference's");
  uint8_t pk[MLDSA_PUBLIC_KEY_MAX];
  const mldsa_status status = mldsa_check_private_key(keys.p, b, pk, keys.sk, keys.key_work);
  require(status == MLDSA_OK && equals(pk, expected->pk), "an imported key is not the reference's");
  return keys;
}

static bool is_painted_or_wiped(const uint8_t *memory, size_t size) {
  bool holds = true;
  for (size_t i = 0; i < size; i++) holds &= (memory[i] == 0) | (memory[i] == PAINT);
  return holds;
}

// `work_end` is followed by a page that faults.
static void sign_list(const pool_list *list, const key_pair *keys, uint8_t *work_end) {
  static uint8_t signatures[LIST_MAX][MLDSA_SIGNATURE_MAX];
  mldsa_sign_request requests[LIST_MAX];
  for (size_t i = 0; i < list->length; i++) {
    const pool_entry *entry = list->entries[i];
    requests[i] = (mldsa_sign_request){entry->p, keys[entry->key].signing_key, entry->message,
                                       entry->rnd.data, signatures[i]};
  }
  const size_t size = mldsa_sign_work_size(keys->b, list->length);
  void *work = memset(work_end - size, PAINT, size);
  memset(signatures, PAINT, list->length * sizeof *signatures);
  expect_signatures(list);
  require(mldsa_sign(keys->b, requests, list->length, work) == MLDSA_OK, "signing failed");
  for (size_t i = 0; i < list->length; i++) {
    require(equals(signatures[i], list->entries[i]->signature),
            "a signature is not the reference's");
  }
  require(is_painted_or_wiped(work, size), "the work space is not wiped");
}

static void verify_list(const pool_list *list, const key_pair *keys, uint8_t *work_end) {
  mldsa_verify_request requests[LIST_MAX];
  for (size_t i = 0; i < list->length; i++) {
    const pool_entry *entry = list->entries[i];
    // The status starts as one that verification never gives.
    requests[i] = (mldsa_verify_request){entry->p, keys[entry->key].verifying_key, entry->message,
                                         list->is_bad[i] ? entry->bad_signature : entry->signature,
                                         MLDSA_SIGNING_FAILED};
  }
  void *work = work_end - mldsa_verify_work_size(keys->b, list->length);
  mldsa_verify(keys->b, requests, list->length, work);
  for (size_t i = 0; i < list->length; i++) {
    require(requests[i].status == (list->is_bad[i] ? list->entries[i]->bad_status : MLDSA_OK),
            "a status is not the reference's");
  }
}

void test_backend(const mldsa_backend *b) {
  const char *path = getenv("MLDSA_POOL"), *lanes = getenv("MLDSA_LANES");
  CHECK(path != NULL);
  if (lanes != NULL) b = with_lanes(b, strtoul(lanes, NULL, 10));
  const pool reference = read_pool(path);
  key_pair *keys = allocate(reference.key_count * sizeof *keys);
  length_in_hand = 0;
  for (size_t i = 0; i < reference.key_count; i++) keys[i] = make_key(b, &reference.keys[i]);

  const size_t size =
      mldsa_max(mldsa_sign_work_size(b, LIST_MAX), mldsa_verify_work_size(b, LIST_MAX));
  uint8_t *work_end = (uint8_t *)allocate(size) + size;
  for (size_t i = 0; i < reference.list_count; i++) {
    length_in_hand = reference.lists[i].length;
    sign_list(&reference.lists[i], keys, work_end);
    verify_list(&reference.lists[i], keys, work_end);
  }
}
