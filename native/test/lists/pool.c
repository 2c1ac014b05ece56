#include "pool.h"

#include <stdio.h>

#include "../support.h"

enum { FILE_MAX = 1 << 24 };

static const uint32_t *next_word;
static const uint8_t *data;

static size_t word(void) { return *next_word++; }

static mldsa_span span(void) {
  const size_t offset = word();
  return (mldsa_span){data + offset, word()};
}

static void read_key(pool_key *key) {
  key->p = &mldsa_sets[word()];
  key->seed = span(), key->pk = span(), key->sk = span();
}

static void read_entry(pool_entry *entry, const pool_key *keys) {
  entry->key = word();
  entry->p = keys[entry->key].p;
  entry->message.form = (mldsa_form)word();
  entry->bad_status = (mldsa_status)word();
  entry->message.context = span(), entry->message.body = span(), entry->rnd = span();
  entry->signature = span(), entry->bad_signature = span();
  entry->passes = span(), entry->hashes = span();
}

static void read_list(pool_list *list, const pool_entry *entries) {
  list->length = word();
  CHECK(list->length <= LIST_MAX);
  for (size_t i = 0; i < list->length; i++) {
    list->entries[i] = &entries[word()];
    list->is_bad[i] = word();
  }
}

pool read_pool(const char *path) {
  uint32_t *words = allocate(FILE_MAX);
  FILE *file = fopen(path, "rb");
  CHECK(file != NULL && fread(words, 1, FILE_MAX, file) < FILE_MAX && fclose(file) == 0);
  next_word = words + 1;
  data = (const uint8_t *)(next_word + words[0]);

  pool result = {.key_count = word()};
  result.keys = allocate(result.key_count * sizeof(pool_key));
  for (size_t i = 0; i < result.key_count; i++) read_key(&result.keys[i]);
  const size_t entry_count = word();
  pool_entry *entries = allocate(entry_count * sizeof(pool_entry));
  for (size_t i = 0; i < entry_count; i++) read_entry(&entries[i], result.keys);
  result.list_count = word();
  result.lists = allocate(result.list_count * sizeof(pool_list));
  for (size_t i = 0; i < result.list_count; i++) read_list(&result.lists[i], entries);
  CHECK((const uint8_t *)next_word == data);
  return result;
}
