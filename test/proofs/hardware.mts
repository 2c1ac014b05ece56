// Checks each instruction that a proof used against the CPU. The instruction becomes a function
// that works on one buffer. The interpreter and the CPU both run it, and the buffers must agree.
import { throws } from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { run } from '../../scripts/tools.mts';
import { QEMU } from '../backends/neon/toolchain.mts';
import {
  type Bits,
  concat,
  item,
  literal,
  power,
  tabulate,
  valueOf,
  widthOf,
  zeros,
} from './bits.mts';
import { type Backend, type Build, clangFor, isArm } from './build.mts';
import { type Evaluate, type Range, evaluator } from './forms.mts';
import type { Instruction } from './ir.mts';
import { type Observer, Machine } from './machine.mts';

// As in run_instructions.c. Slot 0 takes the result, and slot i + 1 has operand i.
const [SLOT_BYTES, SLOTS] = [64, 6];
const BUFFER_BYTES = SLOT_BYTES * SLOTS;
const [INPUTS_PER_USE, RANDOM_TRIALS] = [2, 50];

/** An instruction with its registers' names left out, and some of the operands that it met. */
interface Shape {
  readonly instruction: Instruction;
  readonly uses: (readonly Bits[])[];
}
export type Shapes = Map<string, Shape>;

/** Work on addresses, structures and whole buffers, which no one instruction of the CPU does. */
const PLUMBING = /^(?!call).*\bptr\b|^\w+value |@llvm\.mem/;
const REGISTER = /%[\w.]+/g;

/** Keeps the operands of the 1st, 4th, 16th... use of each shape in this claim. */
export function recordInto(shapes: Shapes): Observer {
  const found = new Map<Instruction, string>();
  const counts = new Map<string, number>();
  return (instruction, operands) => {
    const key = found.get(instruction) ?? instruction.text.replaceAll(REGISTER, '%');
    found.set(instruction, key);
    const count = (counts.get(key) ?? 0) + 1;
    counts.set(key, count);
    if ((count & (count - 1)) !== 0 || Math.clz32(count) % 2 === 0) return;
    const shape = shapes.get(key) ?? { instruction, uses: [] };
    shapes.set(key, shape);
    shape.uses.push(operands);
  };
}

let draws = 0;
/** The same numbers in every run. A third of them are at an end of the range, or next to zero. */
function draw([least, greatest]: Range): bigint {
  const digest = createHash('shake128', { outputLength: 24 }).update(`${draws++}`).digest();
  const small = BigInt(digest.readInt8(1) >> 2);
  const edge = [least, greatest, least + 1n, small][digest.readUInt8(0) % 12];
  if (edge !== undefined && least <= edge && edge <= greatest) return edge;
  return least + (BigInt(`0x${digest.toString('hex', 2)}`) % (greatest - least + 1n));
}

function randomBits(width: number, lane: number): Bits {
  const half = power(lane - 1);
  return concat(tabulate(width / lane, () => literal(draw([-half, half - 1n]), lane)));
}

/** A pointer operand points to its slot. Any other is loaded from it. */
function wrapper({ text, type, operands }: Instruction, name: string): string {
  const lines: string[] = [];
  const names = operands.flatMap((operand, i) => {
    if (typeof operand.value !== 'string') return [];
    lines.push(`%slot${i} = getelementptr i8, ptr %0, i64 ${(i + 1) * SLOT_BYTES}`);
    if (operand.type.text === 'ptr') return `%slot${i}`;
    lines.push(`%operand${i} = load ${operand.type.text}, ptr %slot${i}, align 1`);
    return `%operand${i}`;
  });
  // The CPU may leave anything in an undefined lane, so here none is undefined.
  const body = text
    .replaceAll(REGISTER, () => names.shift() ?? '')
    .replaceAll(/\b(poison|undef)\b/g, 'zeroinitializer');
  if (type.width === 0) lines.push(body);
  else lines.push(`%result = ${body}`, `store ${type.text} %result, ptr %0, align 1`);
  return `define void ${name}(ptr %0) #0 {\n  ${lines.join('\n  ')}\n  ret void\n}`;
}

function wrapperModule({ module }: Build, shapes: readonly Shape[]): string {
  const features = module.match(/"target-features"="[^"]*"/g) ?? [''];
  const table = shapes.map((_, i) => `ptr @shape${i}`).join(', ');
  return [
    ...(module.match(/^(target .*|declare .*@llvm\..*\))/gm) ?? []),
    ...shapes.map(({ instruction }, i) => wrapper(instruction, `@shape${i}`)),
    `@instructions = constant [${shapes.length} x ptr] [${table}], align 8`,
    `attributes #0 = { nounwind ${features.reduce((a, b) => (a.length > b.length ? a : b))} }\n`,
  ].join('\n');
}

function bufferOf({ operands }: Instruction, values: readonly Bits[]): Bits {
  const slots = operands.map(({ type }, i) =>
    type.text === 'ptr' ? randomBits(8 * SLOT_BYTES, 32) : item(values, i),
  );
  const padded = tabulate(SLOTS, (i) => slots[i - 1] ?? []).map((bits) =>
    concat([bits, zeros(8 * SLOT_BYTES - widthOf(bits))]),
  );
  return concat(padded);
}

function bytesOf(bits: Bits, evaluate: Evaluate): Buffer {
  const digits = valueOf(bits, evaluate)
    .toString(16)
    .padStart(2 * BUFFER_BYTES, '0');
  return Buffer.from(Buffer.from(digits, 'hex').toReversed());
}

interface Trial {
  readonly shape: number;
  readonly text: string;
  readonly before: Buffer;
  readonly modelled: Buffer;
}

/**
 * The operands that the proofs met are forms, so they test the very rules that the proofs used, at
 * a few inputs each. Intrinsics also get random constants, as those cover what the kernels avoid.
 */
function trialsOf(machine: Machine, { instruction, uses }: Shape, shape: number): Trial[] {
  const { text, callee, operands } = instruction;
  const random = tabulate(
    /x86|aarch64|masked|reduce|ctpop|fsh|abs/.test(callee) ? RANDOM_TRIALS : 0,
    () => operands.map((operand) => randomBits(operand.type.width, operand.type.lane)),
  );
  return [...uses, ...random].flatMap((values, index) => {
    const contents = bufferOf(instruction, values);
    const buffer = machine.memory.allocate({
      name: 'a trial',
      size: BUFFER_BYTES,
      align: 64,
      contents,
    });
    machine.call(`@shape${shape}`, [buffer]);
    const after = machine.memory.load(buffer, BUFFER_BYTES);
    machine.memory.free(buffer);
    return tabulate(index < uses.length ? INPUTS_PER_USE : 1, () => {
      const evaluate = evaluator(draw);
      const [before, modelled] = [bytesOf(contents, evaluate), bytesOf(after, evaluate)];
      return { shape, text, before, modelled };
    });
  });
}

/** Gives the buffers as the CPU left them, or nothing if it lacks the instructions. */
async function runOnCpu(
  backend: Backend,
  module: string,
  trials: readonly Trial[],
  folder: string,
): Promise<Buffer | undefined> {
  const path = join(folder, 'instructions');
  const records = trials.flatMap(({ shape, before }) => [Uint8Array.of(shape, shape >> 8), before]);
  writeFileSync(`${path}.ll`, module);
  writeFileSync(`${path}.in`, Buffer.concat(records));
  const sources = ['native/test/proofs/run_instructions.c', 'native/backends/cpu_x86.c'];
  await run([
    ...clangFor(backend),
    '-Inative',
    '-fuse-ld=lld',
    `${path}.ll`,
    ...sources,
    '-o',
    path,
  ]);
  const program = isArm(backend) ? [...QEMU, path] : [path];
  const output = await run([...program, backend, `${path}.in`, `${path}.out`]);
  return output.includes('unsupported') ? undefined : readFileSync(`${path}.out`);
}

function requireAgreement(trials: readonly Trial[], results: Buffer): void {
  for (const [i, { text, before, modelled }] of trials.entries()) {
    const real = results.subarray(i * BUFFER_BYTES, (i + 1) * BUFFER_BYTES);
    if (real.equals(modelled)) continue;
    const dump = Object.entries({ before, modelled, real }).map(
      ([name, bytes]) => `${name}: ${bytes.toString('hex')}`,
    );
    throw new Error(`the model differs from the CPU on: ${text}\n${dump.join('\n')}`);
  }
}

/** Gives a line for the report. */
export async function checkModels(build: Build, used: Shapes, folder: string): Promise<string> {
  const shapes = [...used.values()].filter(({ instruction }) => !PLUMBING.test(instruction.text));
  const module = wrapperModule(build, shapes);
  const machine = new Machine(module);
  const trials = shapes.flatMap((shape, i) => trialsOf(machine, shape, i));
  // The control: the CPU is given an addition to run in place of each subtraction.
  const addition = shapes.findIndex(({ instruction }) => instruction.opcode === 'add');
  const control = trials
    .filter(({ text }) => text.startsWith('sub '))
    .map((trial) => ({ ...trial, shape: addition }));
  const results = await runOnCpu(build.backend, module, [...trials, ...control], folder);
  if (results === undefined) return `NOT RUN: this CPU cannot check the ${shapes.length} models`;
  requireAgreement(trials, results);
  const mistaken = results.subarray(trials.length * BUFFER_BYTES);
  throws(() => requireAgreement(control, mistaken), /differs from the CPU on: sub /);
  const where = isArm(build.backend) ? 'qemu' : 'this CPU';
  return `${shapes.length} instructions agree with ${where} in ${trials.length} trials`;
}
