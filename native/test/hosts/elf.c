// An ELF library, for glibc or musl. Unlike dlopen, this needs neither Node nor the right libc.
#define _DEFAULT_SOURCE
#include <elf.h>
#include <string.h>

#include "host.h"

static void relocate(uint8_t *base, const Elf64_Shdr *sections, const Elf64_Shdr *relocations) {
  const Elf64_Shdr *symbol_table = &sections[relocations->sh_link];
  const Elf64_Sym *symbols = (const Elf64_Sym *)(base + symbol_table->sh_addr);
  const char *names = (const char *)base + sections[symbol_table->sh_link].sh_addr;
  const Elf64_Rela *entries = (const Elf64_Rela *)(base + relocations->sh_addr);
  for (size_t i = 0; i < relocations->sh_size / sizeof *entries; i++) {
    // Every kind that our libraries have stores an address plus the addend. A relative one has the
    // null symbol, whose value is 0.
    const Elf64_Sym *symbol = &symbols[ELF64_R_SYM(entries[i].r_info)];
    const bool imported = symbol != symbols && symbol->st_shndx == SHN_UNDEF;
    uint8_t *address = imported ? host_import(names + symbol->st_name) : base + symbol->st_value;
    *(uint8_t **)(base + entries[i].r_offset) = address + entries[i].r_addend;
  }
}

host_image host_load_elf(const uint8_t *file) {
  const Elf64_Ehdr *head = (const Elf64_Ehdr *)file;
  const Elf64_Phdr *segments = (const Elf64_Phdr *)(file + head->e_phoff);
  const Elf64_Phdr *end = segments + head->e_phnum;
  size_t size = 0;
  for (const Elf64_Phdr *s = segments; s < end; s++) {
    if (s->p_type == PT_LOAD) size = s->p_vaddr + s->p_memsz;  // they are in ascending order
  }
  if (size == 0) host_fail("there are no", "segments");

  uint8_t *base = host_allocate(size);
  for (const Elf64_Phdr *s = segments; s < end; s++) {
    if (s->p_type == PT_LOAD) memcpy(base + s->p_vaddr, file + s->p_offset, s->p_filesz);
  }
  const Elf64_Shdr *sections = (const Elf64_Shdr *)(file + head->e_shoff);
  for (size_t i = 0; i < head->e_shnum; i++) {
    if (sections[i].sh_type == SHT_RELA) relocate(base, sections, &sections[i]);
  }
  host_protect(base, size, true, true);
  return (host_image){base, size, NULL};
}
