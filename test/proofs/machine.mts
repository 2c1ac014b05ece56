// Runs the functions of an LLVM module on bits that depend on unknown inputs. A branch must go the
// same way for every input, so one run covers them all.
import { type Bits, concat, item, knownNumber, slice, tabulate, unsigned } from './bits.mts';
import { intrinsicModel } from './intrinsics.mts';
import { type Instruction, Line, type Scope, type Type, elementAddress } from './ir.mts';
import { Memory } from './memory.mts';
import { type Model, OPERATIONS } from './operations.mts';

interface Routine {
  readonly parameters: readonly string[];
  readonly entry: string;
  readonly blocks: ReadonlyMap<string, readonly Instruction[]>;
}

/** Sees each instruction that a model computes. */
export type Observer = (instruction: Instruction, operands: readonly Bits[]) => void;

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

  #symbolAt(address: Bits): string {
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
    return { parameters, entry, blocks };
  }

  call(name: string, values: readonly Bits[]): Bits {
    const locals: Bits[] = [];
    try {
      return this.#run(
        cached(this.#routines, name, () => this.#parse(name)),
        values,
        locals,
      );
    } catch (error) {
      if (error instanceof Error) error.message += `\n    in ${name.slice(1)}`;
      throw error;
    } finally {
      for (const address of locals) this.memory.free(address);
    }
  }

  #run({ parameters, entry, blocks }: Routine, values: readonly Bits[], locals: Bits[]): Bits {
    const registers = new Map(parameters.map((name, index) => [name, item(values, index)]));
    const read = (value: string | Bits): Bits => {
      const bits = typeof value === 'string' ? registers.get(value) : value;
      if (bits === undefined) throw new Error(`${String(value)} has no value`);
      return bits;
    };
    for (let label = entry, previous = ''; ;) {
      const block = blocks.get(label) ?? [];
      // The phis of a block all read their operands before any of them is assigned.
      const incoming = block
        .filter(({ opcode }) => opcode === 'phi')
        .map(({ operands, labels }) => read(item(operands, labels.indexOf(previous)).value));
      for (let index = 0; index < block.length - 1; index++) {
        const instruction = item(block, index);
        const result = incoming[index] ?? this.#execute(instruction, read, locals);
        if (instruction.result !== undefined) registers.set(instruction.result, result);
      }
      const { opcode, operands, labels } = item(block, block.length - 1);
      const [first, ...cases] = operands.map(({ value }) => read(value));
      if (opcode === 'ret') return first ?? [];
      if (opcode !== 'br' && opcode !== 'switch') throw new Error(`no rule covers ${opcode}`);
      const condition = first === undefined ? 1 : knownNumber(first, 'a branch');
      const matched = cases.findIndex((value) => knownNumber(value, 'a case') === condition);
      [previous, label] = [label, item(labels, opcode === 'br' ? 1 - condition : matched + 1)];
    }
  }

  #local({ size, align }: Pick<Type, 'size' | 'align'>, locals: Bits[], contents?: Bits): Bits {
    const address = this.memory.allocate({ name: 'a local variable', size, align, contents });
    locals.push(address);
    return address;
  }

  #execute(instruction: Instruction, read: (value: string | Bits) => Bits, locals: Bits[]): Bits {
    const { opcode, type, align, callee } = instruction;
    const operands = instruction.operands.map(({ value, byValue }) =>
      byValue === undefined
        ? read(value)
        : this.#local(
            { ...byValue, align: 64 },
            locals,
            this.memory.load(read(value), byValue.size),
          ),
    );
    const [first = [], second = [], third = []] = operands;
    if (opcode === 'getelementptr') return elementAddress(type, operands);
    if (opcode === 'alloca') return this.#local({ size: type.size, align }, locals);
    if (opcode === 'load') {
      return slice(this.memory.load(first, Math.ceil(type.width / 8), align), 0, type.width);
    }
    if (opcode === 'store') return this.#store(second, first, align);
    if (opcode === 'call') {
      // Empty assembly hides a value from the optimiser, and leaves it as it was.
      if (/^asm "","(=\w,0|r,~\{memory\})[,"]/.test(callee)) return first;
      if (callee.startsWith('%')) return this.call(this.#symbolAt(read(callee)), operands);
      if (!callee.startsWith('@llvm.')) return this.call(callee, operands);
      if (/^@llvm\.mem(cpy|set)\./.test(callee)) {
        const length = knownNumber(third, 'a length');
        const copies = callee.includes('cpy');
        return this.#store(
          first,
          copies ? this.memory.load(second, length) : concat(tabulate(length, () => second)),
          1,
        );
      }
    }
    const model =
      OPERATIONS[opcode] ?? cached(this.#models, callee, () => intrinsicModel(callee || opcode));
    const result = model(operands, instruction, this.memory);
    this.#observe?.(instruction, operands);
    return result;
  }

  #store(address: Bits, value: Bits, align: number): Bits {
    this.memory.store(address, value, align);
    return [];
  }
}
