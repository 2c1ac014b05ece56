// Runs the functions of an LLVM module on bits that depend on unknown inputs. A branch must go the
// same way for every input, so one run covers them all.
import { type Bits, isLiteral, item, knownNumber, literalValue, slice, unsigned } from './bits.mts';
import { intrinsicModel } from './intrinsics.mts';
import {
  type Instruction,
  type Operand,
  type Scope,
  type Type,
  Line,
  elementAddress,
} from './ir.mts';
import { Memory } from './memory.mts';
import { type Model, OPERATIONS } from './operations.mts';
import { termModel } from './term-models.mts';
import { hasTerms } from './terms.mts';

interface Routine {
  readonly parameters: readonly string[];
  /** Without a pointer, it can reach only constants and its own variables. */
  readonly isPure: boolean;
  readonly entry: string;
  readonly blocks: ReadonlyMap<string, readonly Instruction[]>;
  /** The labels of the blocks that have not run. */
  readonly unreached: Set<string>;
}

/** Sees each instruction that a model computes. */
export type Observer = (instruction: Instruction, operands: readonly Bits[]) => void;

interface Frame {
  readonly registers: Map<string, Bits>;
  /** The addresses of the variables in memory. */
  readonly locals: Bits[];
}

function read({ registers }: Frame, value: Operand['value']): Bits {
  const bits = typeof value === 'string' ? registers.get(value) : value;
  if (bits === undefined) throw new Error(`${String(value)} has no value`);
  return bits;
}

/** It hides one value or one buffer from the optimiser, and changes nothing. */
const EMPTY_ASSEMBLY = /^asm "","(=\w,0|r,~\{memory\})[,"]/;

function cached<K, V>(cache: Map<K, V>, key: K, make: () => V): V {
  let value = cache.get(key);
  if (value === undefined) cache.set(key, (value = make()));
  return value;
}

export class Machine implements Scope {
  readonly memory = new Memory();
  readonly #observe: Observer | undefined;
  /** The text that defines each type, global and function. Each is parsed when first needed. */
  readonly #definitions = new Map<string, string>();
  readonly #types = new Map<string, Type>();
  readonly #addresses = new Map<string, Bits>();
  readonly #routines = new Map<string, Routine>();
  readonly #models = new Map<string, Model>();
  /** What pure functions gave for constant arguments. */
  readonly #results = new Map<string, Bits>();

  constructor(module: string, observe?: Observer) {
    this.#observe = observe;
    const definition = /^([%@]\S+) = (.*)$|^define [^@]*(@[\w.]+)(\([^]*?)\n\}$/gm;
    for (const [, name, text, routine, body] of module.matchAll(definition)) {
      this.#definitions.set(name ?? routine ?? '', text ?? body ?? '');
    }
  }

  namedType(name: string): Type {
    const text = this.#definitions.get(name) ?? '';
    return cached(this.#types, name, () => new Line(text.replace(/^type /, ''), this).type());
  }

  /** Only a constant has bytes: a function or a variable can be named, but not read. */
  addressOf(name: string): Bits {
    return cached(this.#addresses, name, () => {
      const [, value, align = 1] =
        /^[\w ]*\bconstant (.*), align (\d+)$/.exec(this.#definitions.get(name) ?? '') ?? [];
      const [size, contents] =
        value === undefined
          ? [0, []]
          : [new Line(value, this).type().size, new Line(value, this).constant()];
      return this.memory.allocate({ name, size, align: Number(align), contents, readOnly: true });
    });
  }

  /** A function and all that it names, without the numbers that differ from module to module. */
  sourceOf(symbol: string): string {
    const names = new Set([symbol]);
    let source = '';
    for (const name of names) {
      const text = this.#definitions.get(name) ?? '';
      for (const used of text.match(/@[\w.]+|%struct[\w.]+/g) ?? []) names.add(used);
      source += text;
    }
    const order = [...names];
    return source.replaceAll(/[#!]\d+|@[\w.]+|%struct[\w.]+/g, (name) =>
      this.#definitions.has(name) ? `@${order.indexOf(name)}` : name.replace(/^[#!]\d+/, ''),
    );
  }

  /** The functions that have run only in part. */
  partlyRun(): string[] {
    return [...this.#routines].flatMap(([name, { unreached }]) => (unreached.size > 0 ? name : []));
  }

  symbolAt(address: Bits): string {
    const wanted = knownNumber(address, 'a call');
    for (const [name, at] of this.#addresses)
      if (Number(unsigned(at).constant) === wanted) return name;
    throw new Error('a call goes to no function');
  }

  #parse(name: string): Routine {
    const text = this.#definitions.get(name);
    if (text === undefined) throw new Error(`${name} is not among the sources of the proof`);
    // The cases of a switch have lines of their own.
    const [header = '', ...lines] = text.replaceAll(/\n {4}|\n {2}(?=\])/g, ' ').split('\n');
    const parameters = header.match(/%\d+(?=[,)])/g) ?? [];
    const entry = `%${parameters.length}`;
    let block: Instruction[] = [];
    const blocks = new Map([[entry, block]]);
    for (const line of lines.filter(Boolean)) {
      const label = /^(\w+):/.exec(line)?.[1];
      if (label === undefined) block.push(new Line(line, this).instruction());
      else blocks.set(`%${label}`, (block = []));
    }
    return {
      parameters,
      isPure: !/\bptr\b/.test(header),
      entry,
      blocks,
      unreached: new Set(blocks.keys()),
    };
  }

  call(name: string, values: readonly Bits[]): Bits {
    const frame: Frame = { registers: new Map(), locals: [] };
    try {
      const routine = cached(this.#routines, name, () => this.#parse(name));
      routine.parameters.forEach((parameter, i) => frame.registers.set(parameter, item(values, i)));
      if (!routine.isPure || !values.every(isLiteral)) return this.#run(routine, frame);
      const key = `${name} ${values.map(literalValue).join()}`;
      return cached(this.#results, key, () => this.#run(routine, frame));
    } catch (error) {
      if (error instanceof Error) error.message += `\n    in ${name.slice(1)}`;
      throw error;
    } finally {
      for (const address of frame.locals) this.memory.free(address);
    }
  }

  #run({ entry, blocks, unreached }: Routine, frame: Frame): Bits {
    for (let label = entry, previous = ''; ;) {
      const block = blocks.get(label) ?? [];
      unreached.delete(label);
      // The phis that open a block all read their operands before any of them is assigned.
      const incoming = [];
      for (const { opcode, operands, labels } of block) {
        if (opcode !== 'phi') break;
        incoming.push(read(frame, item(operands, labels.indexOf(previous)).value));
      }
      for (let index = 0; index < block.length - 1; index++) {
        const instruction = item(block, index);
        const result = incoming[index] ?? this.#execute(instruction, frame);
        if (instruction.result !== undefined) frame.registers.set(instruction.result, result);
      }
      const { opcode, operands, labels } = item(block, block.length - 1);
      const first = operands[0] && read(frame, operands[0].value);
      if (opcode === 'ret') return first ?? [];
      if (opcode !== 'br' && opcode !== 'switch') throw new Error(`no rule covers ${opcode}`);
      const condition = first === undefined ? 1 : knownNumber(first, 'a branch');
      // The first label of a switch is its default.
      const matched = operands.findIndex(
        ({ value }, i) => i > 0 && knownNumber(read(frame, value), 'a case') === condition,
      );
      previous = label;
      label = item(labels, opcode === 'br' ? 1 - condition : Math.max(matched, 0));
    }
  }

  #local(frame: Frame, size: number, align: number, contents?: Bits): Bits {
    const address = this.memory.allocate({ name: 'a local variable', size, align, contents });
    frame.locals.push(address);
    return address;
  }

  #argument(frame: Frame, { value, byValue }: Operand): Bits {
    const bits = read(frame, value);
    if (byValue === undefined) return bits;
    return this.#local(frame, byValue.size, 64, this.memory.load(bits, byValue.size));
  }

  #execute(instruction: Instruction, frame: Frame): Bits {
    const { opcode, type, align, callee } = instruction;
    const operands = instruction.operands.map((operand) => this.#argument(frame, operand));
    if (opcode === 'getelementptr') return elementAddress(type, operands);
    if (opcode === 'alloca' && operands.length === 0) return this.#local(frame, type.size, align);
    if (opcode === 'load') {
      const bytes = this.memory.load(item(operands, 0), Math.ceil(type.width / 8), align);
      return type.width % 8 === 0 ? bytes : slice(bytes, 0, type.width);
    }
    if (opcode === 'store') {
      this.memory.store(item(operands, 1), item(operands, 0), align);
      return [];
    }
    if (opcode === 'call' && !callee.startsWith('@llvm.')) {
      if (callee.startsWith('@')) return this.call(callee, operands);
      if (callee.startsWith('%')) return this.call(this.symbolAt(read(frame, callee)), operands);
      if (EMPTY_ASSEMBLY.test(callee)) return item(operands, 0);
    }
    const model =
      (operands.some(hasTerms) ? termModel(callee || opcode) : undefined) ??
      OPERATIONS[opcode] ??
      cached(this.#models, callee, () => intrinsicModel(callee || opcode));
    const result = model(operands, instruction, this.memory);
    this.#observe?.(instruction, operands);
    return result;
  }
}
