// A PE32+ library with no entry point. The layouts are those of Microsoft's "PE Format". Delayed
// imports are left to the binary's own hook.
#define _DEFAULT_SOURCE
#include <string.h>

#include "host.h"

typedef struct {
  uint32_t address, size;
} directory;

// The signature, the COFF header and the optional header.
typedef struct {
  uint32_t signature;
  uint16_t machine, section_count;
  uint32_t time, symbols, symbol_count;
  uint16_t optional_header_size, characteristics;
  uint16_t magic, linker_version;
  uint32_t code_size, data_size, bss_size, entry_point, code_base;
  uint64_t preferred_base;
  uint32_t section_alignment, file_alignment, versions[4], image_size, headers_size, checksum;
  uint16_t subsystem, dll_characteristics;
  uint64_t stack_and_heap_sizes[4];
  uint32_t loader_flags, directory_count;
  directory directories[16];
} header;

typedef struct {
  char name[8];
  uint32_t size, address, file_size, file_offset, unused[3], flags;
} section;

typedef struct {
  uint32_t names, time, forwarder, library, slots;
} import_table;

typedef struct {
  uint32_t flags, time, version, library, first_ordinal, count, name_count;
  uint32_t addresses, names, ordinals;
} export_table;

#define SECTION_EXECUTE 0x20000000U
#define SECTION_WRITE 0x80000000U
enum { HEADER_POINTER = 0x3c };
enum { EXPORTS = 0, IMPORTS = 1, RELOCATIONS = 5 };
enum { RELOCATION_PADDING = 0, RELOCATION_64_BITS = 10 };

static void relocate(uint8_t *base, directory relocations, uint64_t shift) {
  const uint8_t *at = base + relocations.address;
  while (at < base + relocations.address + relocations.size) {
    // A block is a page's address, its own size, and 16-bit entries.
    const directory *block = (const directory *)at;
    at += block->size;
    for (const uint16_t *entry = (const uint16_t *)(block + 1); entry < (const uint16_t *)at;
         entry++) {
      if (*entry >> 12 == RELOCATION_PADDING) continue;
      if (*entry >> 12 != RELOCATION_64_BITS) host_fail("unknown", "relocation");
      *(uint64_t *)(base + block->address + (*entry & 0xfff)) += shift;
    }
  }
}

static void bind(uint8_t *base, const import_table *table) {
  for (; table->library != 0; table++) {
    const uint64_t *names = (const uint64_t *)(base + table->names);
    void **slots = (void **)(base + table->slots);
    // Each name follows a two-byte hint.
    for (size_t i = 0; names[i] != 0; i++)
      slots[i] = host_import((const char *)base + names[i] + 2);
  }
}

static void *find_export(uint8_t *base, const export_table *table, const char *name) {
  const uint32_t *names = (const uint32_t *)(base + table->names);
  const uint16_t *ordinals = (const uint16_t *)(base + table->ordinals);
  const uint32_t *addresses = (const uint32_t *)(base + table->addresses);
  for (uint32_t i = 0; i < table->name_count; i++) {
    if (strcmp((const char *)base + names[i], name) == 0) return base + addresses[ordinals[i]];
  }
  host_fail("there is no export", name);
}

host_image host_load_pe(const uint8_t *file) {
  const header *head = (const header *)(file + *(const uint32_t *)(file + HEADER_POINTER));
  if (head->entry_point != 0) host_fail("an entry point", "is not supported");
  const section *sections =
      (const section *)((const uint8_t *)&head->magic + head->optional_header_size);
  const section *end = sections + head->section_count;

  uint8_t *base = host_allocate(head->image_size);
  memcpy(base, file, head->headers_size);
  for (const section *s = sections; s < end; s++) {
    memcpy(base + s->address, file + s->file_offset,
           s->file_size < s->size ? s->file_size : s->size);
  }
  relocate(base, head->directories[RELOCATIONS], (uintptr_t)base - head->preferred_base);
  bind(base, (const import_table *)(base + head->directories[IMPORTS].address));
  for (const section *s = sections; s < end; s++) {
    host_protect(base + s->address, s->size, s->flags & SECTION_WRITE, s->flags & SECTION_EXECUTE);
  }
  const export_table *exports = (const export_table *)(base + head->directories[EXPORTS].address);
  return (host_image){base, head->image_size, find_export(base, exports, HOST_ENTRY)};
}
