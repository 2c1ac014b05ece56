// Decodes with Zydis, and makes the copy of an instruction that the tracer runs.
#define _DEFAULT_SOURCE
#include "decode_x64.h"

#include <Zydis/Zydis.h>

#include "../hosts/host.h"
#include "../support.h"

enum { CODE_BYTES = 1 << 24, LONGEST_COPY = 64, EXIT_BYTES = 14 };

static uint8_t register_number(ZydisRegister name) {
  if (name == ZYDIS_REGISTER_NONE || name == ZYDIS_REGISTER_RIP) return ZERO;
  CHECK(ZydisRegisterGetClass(name) == ZYDIS_REGCLASS_GPR64);
  return (uint8_t)ZydisRegisterGetId(name);
}

// The address of a memory operand, or the value of another.
static sum sum_of(const ZydisDecodedOperand *operand, uint64_t next) {
  if (operand->type == ZYDIS_OPERAND_TYPE_IMMEDIATE) {
    return (sum){ZERO, ZERO, 0, next + operand->imm.value.u};
  }
  if (operand->type == ZYDIS_OPERAND_TYPE_REGISTER) {
    return (sum){register_number(operand->reg.value), ZERO, 0, 0};
  }
  const ZydisDecodedOperandMem *memory = &operand->mem;
  return (sum){register_number(memory->base), register_number(memory->index), memory->scale,
               (uint64_t)memory->disp.value + (memory->base == ZYDIS_REGISTER_RIP ? next : 0)};
}

static void find_accesses(step *out, const ZydisDecodedInstruction *code,
                          const ZydisDecodedOperand *operands) {
  if (code->mnemonic == ZYDIS_MNEMONIC_NOP) return;
  // Zydis lists implicit operands too, such as the stack slot of a push.
  for (const ZydisDecodedOperand *o = operands; o < operands + code->operand_count; o++) {
    if (o->type != ZYDIS_OPERAND_TYPE_MEMORY || o->mem.type == ZYDIS_MEMOP_TYPE_AGEN) continue;
    if (o->mem.type != ZYDIS_MEMOP_TYPE_MEM) {  // a gather or a scatter
      out->extent = UNKNOWN;
      return;
    }
    CHECK(out->access_count < sizeof out->accesses / sizeof *out->accesses);
    out->accesses[out->access_count++] = sum_of(o, out->next);
  }
  if (out->access_count == 0) return;

  if (code->avx.mask.reg > ZYDIS_REGISTER_K0) {
    out->extent = OPMASK;
    out->mask_register = (uint8_t)ZydisRegisterGetId(code->avx.mask.reg);
  }
  if (code->attributes & ZYDIS_ATTRIB_HAS_REP) out->extent = REPEATED;
  if (code->attributes & (ZYDIS_ATTRIB_HAS_REPE | ZYDIS_ATTRIB_HAS_REPNE)) out->extent = UNKNOWN;
  switch (code->mnemonic) {
    case ZYDIS_MNEMONIC_VMASKMOVPS:
    case ZYDIS_MNEMONIC_VMASKMOVPD:
    case ZYDIS_MNEMONIC_VPMASKMOVD:
    case ZYDIS_MNEMONIC_VPMASKMOVQ:
      out->extent = VECTOR_MASK;
      out->mask_register = (uint8_t)ZydisRegisterGetId(operands[1].reg.value);
      break;
    case ZYDIS_MNEMONIC_BT:
    case ZYDIS_MNEMONIC_BTC:
    case ZYDIS_MNEMONIC_BTR:
    case ZYDIS_MNEMONIC_BTS:
      // A bit number in a register moves the address.
      if (operands[1].type == ZYDIS_OPERAND_TYPE_REGISTER) out->extent = UNKNOWN;
      break;
    case ZYDIS_MNEMONIC_MASKMOVQ:
    case ZYDIS_MNEMONIC_MASKMOVDQU:
    case ZYDIS_MNEMONIC_VMASKMOVDQU:
    case ZYDIS_MNEMONIC_XLAT:
      out->extent = UNKNOWN;
      break;
    default:
      break;
  }
}

// Mapped memory lies near the image, so a copy can reach the image's constants.
static uint8_t *room_for_copy(void) {
  static uint8_t *code;
  static size_t used;
  if (code == NULL) host_protect(code = host_allocate(CODE_BYTES), CODE_BYTES, true, true);
  used += LONGEST_COPY;
  CHECK(used <= CODE_BYTES);
  return code + used - LONGEST_COPY;
}

static void write_exit(uint8_t *at, void (*to)(void)) {
  static const uint8_t jump_to_next_word[] = {0xff, 0x25, 0, 0, 0, 0};
  memcpy(at, jump_to_next_word, sizeof jump_to_next_word);
  mldsa_store64(at + sizeof jump_to_next_word, (uintptr_t)to);
}

static const uint8_t *copy_plain(const uint8_t *bytes, const ZydisDecodedInstruction *code) {
  uint8_t *copy = memcpy(room_for_copy(), bytes, code->length);
  if (code->attributes & ZYDIS_ATTRIB_IS_RELATIVE) {
    const int64_t moved = code->raw.disp.value + (int64_t)((uintptr_t)bytes - (uintptr_t)copy);
    CHECK(code->raw.disp.size == 32 && moved == (int32_t)moved);
    memcpy(copy + code->raw.disp.offset, &moved, sizeof(int32_t));
  }
  write_exit(copy + code->length, tracer_leave);
  return copy;
}

// The short and the long form of a Jcc have the condition in the opcode's low four bits.
static const uint8_t *copy_branch(const ZydisDecodedInstruction *code) {
  enum { SHORT_JCC = 0x70, LONG_JCC = 0x80 };
  CHECK((code->opcode & 0xf0) == SHORT_JCC || (code->opcode & 0xf0) == LONG_JCC);
  uint8_t *copy = room_for_copy();
  copy[0] = SHORT_JCC | (code->opcode & 15);
  copy[1] = EXIT_BYTES;
  write_exit(copy + 2, tracer_leave);
  write_exit(copy + 2 + EXIT_BYTES, tracer_leave_branching);
  return copy;
}

void decode(step *out, uint64_t address) {
  const uint8_t *bytes = (const uint8_t *)address;  // NOLINT(performance-no-int-to-ptr)
  ZydisDecoder decoder;
  ZydisDecodedInstruction code;
  ZydisDecodedOperand operands[ZYDIS_MAX_OPERAND_COUNT];
  CHECK(ZYAN_SUCCESS(ZydisDecoderInit(&decoder, ZYDIS_MACHINE_MODE_LONG_64, ZYDIS_STACK_WIDTH_64)));
  CHECK(ZYAN_SUCCESS(
      ZydisDecoderDecodeFull(&decoder, bytes, ZYDIS_MAX_INSTRUCTION_LENGTH, &code, operands)));

  *out = (step){.address = address, .next = address + code.length};
  find_accesses(out, &code, operands);
  switch (code.meta.category) {
    case ZYDIS_CATEGORY_RET:
      out->flow = RETURN;
      return;
    case ZYDIS_CATEGORY_CALL:
      out->flow = CALL;
      break;
    case ZYDIS_CATEGORY_UNCOND_BR:
      out->flow = JUMP;
      break;
    case ZYDIS_CATEGORY_COND_BR:
      out->flow = BRANCH;
      out->copy = copy_branch(&code);
      break;
    default:
      out->copy = copy_plain(bytes, &code);
      return;
  }
  out->target = sum_of(&operands[0], out->next);
  out->target_in_memory = operands[0].type == ZYDIS_OPERAND_TYPE_MEMORY;
}
