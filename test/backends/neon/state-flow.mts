// Follows a Keccak state through the machine code of a function that takes it as its only argument,
// along every path, and reports each branch or address that could depend on it.
//
// Whatever is not shown to be public is secret, and an instruction that is not modelled here is a
// finding. The one assumption is that the function's accesses to the state stay within the state.
import type { Instruction, Routine } from './disassembly.mts';

/**
 * `public` is a number or the address of constants. `state` is an address in the state: public
 * itself, though what it points to is not. A number is an address on the stack, from the entry's.
 */
type Value = 'secret' | 'public' | 'state' | number;

/** By register (`r0`, `v0`, `sp`, `flags`) or stack slot (`x@-16`, `w@-20`). Absent is secret. */
type Machine = Map<string, Value>;

const COMPUTES =
  /^(adds?|subs?|ands?|orr|orn|eor|eon|bic|mvn|neg|ls[lr]|ror|extr|f?mov|mov[ikz]|dup|shl|ushr|sri|ext|zip[12]|eor3|rax1|xar|bcax|adrp?)$/;
const LOAD = /^(ldu?r|ldp|ld1r?)$/;
const STORE = /^(stu?r|stp|st1)$/;
const BRANCH = /^(b|b\.\w+|[ct]bn?z)$/;
const WITHOUT_EFFECT = /^(nop|bti|paci[ab]sp|auti[ab]sp)$/;
const BYTES: Readonly<Record<string, number>> = { w: 4, s: 4, x: 8, d: 8, q: 16, v: 16 };

class Leak extends Error {}

function registersIn(operand: string): string[] {
  return (operand.match(/\b(?:[xwbhsdqv]\d+|sp)\b/g) ?? []).map((name) =>
    name === 'sp' ? name : name.replace(/^[xw]/, 'r').replace(/^[bhsdq]/, 'v'),
  );
}

function read(machine: Machine, place: string): Value {
  return machine.get(place) ?? 'secret';
}

function valuesIn(machine: Machine, operands: readonly string[]): Value[] {
  return operands.flatMap(registersIn).map((register) => read(machine, register));
}

/** The constant that an instruction adds, or undefined if it adds a register. */
function immediate(operands: readonly string[]): number | undefined {
  const match = /^(?:#(-?)(\w+)(?:,lsl #(\d+))?)?$/.exec(operands.join(','));
  if (match === null) return undefined;
  const [, minus, size = '0', shift = '0'] = match;
  return (minus ? -1 : 1) * Number(size) * 2 ** Number(shift);
}

/** The value of `base`, plus or minus the other operands. */
function sum(machine: Machine, [base = '', ...others]: readonly string[], sign = 1): Value {
  const [start = 'public'] = valuesIn(machine, [base]);
  const step = immediate(others);
  if (typeof start === 'number') return step === undefined ? 'secret' : start + sign * step;
  const unknown = [start, ...valuesIn(machine, others)].filter((value) => value !== 'public');
  if (unknown.length === 0) return 'public';
  const staysInState =
    unknown.length === 1 && unknown[0] === 'state' && (sign > 0 || start === 'state');
  return staysInState ? 'state' : 'secret';
}

function setFlags(machine: Machine, sources: readonly string[]): void {
  machine.set('flags', valuesIn(machine, sources).includes('secret') ? 'secret' : 'public');
}

function compute(machine: Machine, { mnemonic, operands }: Instruction): void {
  const [target = '', ...sources] = operands;
  const keepsSomeBits = /^(movk|sri)$/.test(mnemonic) || target.includes('[');
  const isImmediateForm = /^(orr|bic)$/.test(mnemonic) && sources[0]?.startsWith('#');
  const inputs = valuesIn(machine, keepsSomeBits || isImmediateForm ? operands : sources);
  let result: Value = inputs.every((value) => value === 'public') ? 'public' : 'secret';
  if (/^(x\d+|sp)$/.test(target) && /^(adds?|subs?|mov)$/.test(mnemonic)) {
    result = sum(machine, sources, mnemonic.startsWith('sub') ? -1 : 1);
  }
  if (/^(adds|subs|ands)$/.test(mnemonic)) setFlags(machine, sources);
  for (const register of registersIn(target)) machine.set(register, result);
}

/** Makes secret each stack slot that overlaps these bytes. */
function forget(machine: Machine, start: number, bytes: number): void {
  for (let at = start - 7; at < start + bytes; at++) {
    machine.delete(`x@${at}`);
    if (at > start - 4) machine.delete(`w@${at}`);
  }
}

function access(machine: Machine, { mnemonic, operands }: Instruction): void {
  const at = operands.findIndex((operand) => operand.startsWith('['));
  const [, inside, preIndexed] = /^\[(.*)\](!?)$/.exec(operands[at] ?? '') ?? [];
  if (inside === undefined) throw new Leak('an address that is not modelled');
  const terms = inside.split(', ');
  const address = sum(machine, terms);
  if (address === 'secret') throw new Leak('an address that may depend on the state');
  if (STORE.test(mnemonic) && address === 'public') throw new Leak('a store to unknown memory');

  const [base = ''] = terms;
  const postIndex = operands.slice(at + 1);
  const moved = preIndexed ? address : sum(machine, [base, ...postIndex]);
  let offset = 0;
  for (const operand of operands.slice(0, at)) {
    for (const name of operand.match(/\b[a-z](?:\d+|zr)\b/g) ?? []) {
      const [register] = registersIn(name);
      const bytes = BYTES[name.charAt(0)] ?? 16;
      // Only general-purpose registers are followed through the stack.
      const isFollowed = typeof address === 'number' && /^[xw]/.test(name);
      const slot = isFollowed ? `${name.charAt(0)}@${address + offset}` : 'none';
      if (LOAD.test(mnemonic) && register !== undefined) {
        const isConstant = address === 'public' && !operand.includes('[');
        machine.set(register, isConstant ? 'public' : read(machine, slot));
      } else if (STORE.test(mnemonic) && typeof address === 'number') {
        forget(machine, address + offset, bytes);
        const value = register === undefined ? 'public' : read(machine, register);
        // Half of an address is not followed.
        if (isFollowed && (bytes === 8 || value === 'public')) machine.set(slot, value);
      }
      offset += bytes;
    }
  }
  if (preIndexed || postIndex.length > 0) machine.set(registersIn(base)[0] ?? '', moved);
}

/** Applies an instruction, and gives the addresses of those that can follow it. */
function execute(machine: Machine, instruction: Instruction): number[] {
  const { address, mnemonic, operands, relocation } = instruction;
  if (mnemonic === 'ret') {
    const [target = read(machine, 'r30')] = valuesIn(machine, operands);
    if (target !== 'public') throw new Leak('a return that may depend on the state');
    return [];
  }
  if (mnemonic === 'bl' && relocation?.endsWith('__stack_chk_fail')) return [];
  if (BRANCH.test(mnemonic) && relocation === undefined) {
    const target = Number(operands.at(-1));
    if (mnemonic === 'b') return [target];
    const tested = mnemonic.startsWith('b.')
      ? [read(machine, 'flags')]
      : valuesIn(machine, operands.slice(0, 1));
    if (tested.includes('secret')) throw new Leak('a branch that may depend on the state');
    return [target, address + 4];
  }
  if (/^(b|bl|br|blr)$/.test(mnemonic)) throw new Leak('a call');

  if (LOAD.test(mnemonic) || STORE.test(mnemonic)) access(machine, instruction);
  else if (COMPUTES.test(mnemonic)) compute(machine, instruction);
  else if (/^(cmp|cmn|tst)$/.test(mnemonic)) setFlags(machine, operands);
  else if (!WITHOUT_EFFECT.test(mnemonic)) throw new Leak('an instruction that is not modelled');
  return [address + 4];
}

/** Makes secret whatever differs in `other`, and says whether anything did. */
function merge(known: Machine, other: Machine): boolean {
  const differing = [...known].filter(
    ([place, value]) => value !== 'secret' && read(other, place) !== value,
  );
  for (const [place] of differing) known.delete(place);
  return differing.length > 0;
}

export function findLeaks({ name, code }: Routine): string[] {
  const byAddress = new Map(code.map((instruction) => [instruction.address, instruction]));
  const entry: Machine = new Map<string, Value>([
    ['r0', 'state'],
    ['r30', 'public'],
    ['sp', 0],
  ]);
  const before = new Map<number, Machine>();
  const pending: [number, Machine][] = [[code[0]?.address ?? -1, entry]];
  const leaks = new Set<string>();
  for (const [address, arriving] of pending) {
    const known = before.get(address);
    if (known === undefined) before.set(address, new Map(arriving));
    else if (!merge(known, arriving)) continue;

    const instruction = byAddress.get(address);
    const machine = new Map(known ?? arriving);
    try {
      if (instruction === undefined) throw new Leak('a path that leaves the function');
      for (const next of execute(machine, instruction)) pending.push([next, machine]);
    } catch (error) {
      if (!(error instanceof Leak)) throw error;
      const text = `${instruction?.mnemonic} ${instruction?.operands.join(', ')}`;
      leaks.add(`${name}: ${error.message}, at 0x${address.toString(16)}: ${text}`);
    }
  }
  return [...leaks];
}
