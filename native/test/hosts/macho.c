// A Mach-O bundle with rebase and bind opcodes. The layouts are those of <mach-o/loader.h>.
#define _DEFAULT_SOURCE
#include <string.h>

#include "host.h"

typedef struct {
  uint32_t magic, cpu, cpu_subtype, file_type, command_count, commands_size, flags, reserved;
} header;

typedef struct {
  uint32_t kind, size;
} command;

typedef struct {
  command command;
  char name[16];
  uint64_t address, size, file_offset, file_size;
  uint32_t max_access, access, section_count, flags;
} segment;

typedef struct {
  uint32_t offset, size;
} range;

typedef struct {
  command command;
  range rebase, bind, weak_bind, lazy_bind, exports;
} dyld_info;

#define MAGIC_64 0xfeedfacfU
#define COMMAND_SEGMENT_64 0x19U
#define COMMAND_DYLD_INFO_ONLY 0x80000022U
enum { ACCESS_WRITE = 2, ACCESS_EXECUTE = 4, SEGMENT_READ_ONLY_AFTER_FIXUPS = 0x10 };
enum { MAX_SEGMENTS = 8, POINTER = 8 };

typedef struct {
  uint8_t *base;
  const segment *segments[MAX_SEGMENTS];
  size_t segment_count;
} image;

static uint64_t read_uleb(const uint8_t **at) {
  uint64_t value = 0;
  for (unsigned shift = 0; shift < 64; shift += 7) {
    const uint8_t byte = *(*at)++;
    value |= (uint64_t)(byte & 0x7f) << shift;
    if (byte < 0x80) break;
  }
  return value;
}

static uint64_t read_address(const image *im, unsigned segment_index, const uint8_t **at) {
  if (segment_index >= im->segment_count) host_fail("a fixup names", "no segment");
  return im->segments[segment_index]->address + read_uleb(at);
}

static void rebase(const image *im, const uint8_t *at, const uint8_t *end) {
  uint64_t address = 0;
  while (at < end) {
    const unsigned opcode = *at >> 4, immediate = *at & 15;
    uint64_t count = 0, skip = 0;
    at++;
    switch (opcode) {
      case 0:  // done
      case 1:  // set the type, which is always a pointer
        break;
      case 2:
        address = read_address(im, immediate, &at);
        break;
      case 3:
        address += read_uleb(&at);
        break;
      case 4:
        address += (uint64_t)immediate * POINTER;
        break;
      case 5:
        count = immediate;
        break;
      case 6:
        count = read_uleb(&at);
        break;
      case 7:
        count = 1, skip = read_uleb(&at);
        break;
      case 8:
        count = read_uleb(&at), skip = read_uleb(&at);
        break;
      default:
        host_fail("unknown", "rebase opcode");
    }
    for (; count > 0; count--, address += POINTER + skip) {
      *(uintptr_t *)(im->base + address) += (uintptr_t)im->base;
    }
  }
}

static void bind(const image *im, const uint8_t *at, const uint8_t *end) {
  uint64_t address = 0;
  void *symbol = NULL;
  while (at < end) {
    const unsigned opcode = *at >> 4, immediate = *at & 15;
    uint64_t count = 0, skip = 0;
    at++;
    switch (opcode) {
      case 0:  // done
      case 1:  // set the library, by number
      case 3:  // or as any library
      case 5:  // set the type
        break;
      case 4:
        symbol = host_import((const char *)at + (*at == '_'));
        at += strlen((const char *)at) + 1;
        break;
      case 7:
        address = read_address(im, immediate, &at);
        break;
      case 8:
        address += read_uleb(&at);
        break;
      case 9:
        count = 1;
        break;
      case 10:
        count = 1, skip = read_uleb(&at);
        break;
      case 11:
        count = 1, skip = (uint64_t)immediate * POINTER;
        break;
      case 12:
        count = read_uleb(&at), skip = read_uleb(&at);
        break;
      default:
        host_fail("unknown", "bind opcode");
    }
    for (; count > 0; count--, address += POINTER + skip) *(void **)(im->base + address) = symbol;
  }
}

// Walks the export trie, as dlsym does. A node is a payload's size, the payload (flags and
// address), a count of edges, and for each a label and the offset of its node.
static uint64_t find_export(const uint8_t *trie, const char *name) {
  char symbol[64] = "_";
  strncat(symbol, name, sizeof symbol - 2);
  const uint8_t *at = trie;
  for (const char *rest = symbol; *rest != '\0';) {
    const uint64_t payload_size = read_uleb(&at);
    at += payload_size;
    for (unsigned edges = *at++;; edges--) {
      if (edges == 0) host_fail("there is no export", name);
      const char *label = (const char *)at;
      at += strlen(label) + 1;
      const uint64_t node = read_uleb(&at);
      if (strncmp(rest, label, strlen(label)) != 0) continue;
      rest += strlen(label);
      at = trie + node;
      break;
    }
  }
  const uint64_t payload_size = read_uleb(&at), flags = read_uleb(&at);
  if (payload_size == 0 || flags != 0) host_fail("there is no plain export", name);
  return read_uleb(&at);
}

host_image host_load_macho(const uint8_t *file) {
  const header *head = (const header *)file;
  if (head->magic != MAGIC_64) host_fail("the file is", "not Mach-O");

  image im = {0};
  const dyld_info *info = NULL;
  const uint8_t *at = file + sizeof *head;
  for (uint32_t i = 0; i < head->command_count; i++, at += ((const command *)at)->size) {
    const uint32_t kind = ((const command *)at)->kind;
    if (kind == COMMAND_DYLD_INFO_ONLY) info = (const dyld_info *)at;
    if (kind != COMMAND_SEGMENT_64) continue;
    if (im.segment_count == MAX_SEGMENTS) host_fail("too many", "segments");
    im.segments[im.segment_count++] = (const segment *)at;
  }
  if (info == NULL || im.segment_count == 0) host_fail("there are no", "segments or no fixups");
  if (info->weak_bind.size != 0) host_fail("weak symbols", "are not supported");

  const segment *last = im.segments[im.segment_count - 1];
  im.base = host_allocate(last->address + last->size);
  for (size_t i = 0; i < im.segment_count; i++) {
    const segment *s = im.segments[i];
    memcpy(im.base + s->address, file + s->file_offset, s->file_size);
  }
  rebase(&im, file + info->rebase.offset, file + info->rebase.offset + info->rebase.size);
  bind(&im, file + info->bind.offset, file + info->bind.offset + info->bind.size);
  bind(&im, file + info->lazy_bind.offset, file + info->lazy_bind.offset + info->lazy_bind.size);
  for (size_t i = 0; i < im.segment_count; i++) {
    const segment *s = im.segments[i];
    const bool writable =
        (s->access & ACCESS_WRITE) && !(s->flags & SEGMENT_READ_ONLY_AFTER_FIXUPS);
    host_protect(im.base + s->address, s->size, writable, s->access & ACCESS_EXECUTE);
  }
  const uint64_t entry = find_export(file + info->exports.offset, HOST_ENTRY);
  return (host_image){im.base, last->address + last->size, im.base + entry};
}
