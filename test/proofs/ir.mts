// Reads the text of LLVM's intermediate representation (IR), as far as unoptimised C needs it.
import {
  type Bits,
  concat,
  item,
  literal,
  modular,
  signed,
  unknown,
  widthOf,
  word,
  zeros,
} from './bits.mts';
import { add, constant } from './forms.mts';

export interface Type {
  readonly text: string;
  /** In bits, of the whole value and of one lane. A scalar has one lane. */
  readonly width: number;
  readonly lane: number;
  /** In bytes. */
  readonly size: number;
  readonly align: number;
  /** The type and the byte offset of a member of an array or a structure. */
  readonly member?: (index: number) => readonly [Type, number];
}

export interface Operand {
  readonly type: Type;
  /** A register's name, or a constant. */
  readonly value: string | Bits;
  /** For an argument that the callee gets a copy of. */
  readonly byValue?: Type | undefined;
}

export interface Instruction {
  /** Without the result's name. */
  readonly text: string;
  readonly result: string | undefined;
  readonly opcode: string;
  /** Such as nsw, or the predicate of a comparison. */
  readonly flags: string[];
  /** Of the result. For alloca and getelementptr, of what is pointed to. */
  type: Type;
  readonly operands: Operand[];
  readonly labels: string[];
  /** A symbol, a register, or the text of inline assembly. */
  callee: string;
  align: number;
}

/** What a line may refer to. */
export interface Scope {
  namedType(name: string): Type;
  addressOf(symbol: string): Bits;
}

const roundUp = (value: number, step: number): number => Math.ceil(value / step) * step;

function plainType(text: string, lane: number, count = 1): Type {
  const size = 2 ** Math.ceil(Math.log2(Math.ceil((lane * count) / 8)));
  return { text, width: lane * count, lane, size, align: size || 1 };
}

function aggregate(text: string, size: number, align: number, member: Type['member']): Type {
  return { text, width: 8 * size, lane: 8 * size, size, align, member };
}

export function memberOf(type: Type, index: number): readonly [Type, number] {
  if (type.member === undefined) throw new Error(`${type.text} has no members`);
  return type.member(index);
}

/** getelementptr. */
export function elementAddress(pointee: Type, [base = [], ...indexes]: readonly Bits[]): Bits {
  let [address, type] = [modular(base), pointee];
  for (const [level, index] of indexes.map(signed).entries()) {
    if (level === 0 || type.text.startsWith('[')) {
      if (level > 0) [type] = memberOf(type, 0);
      address = add(address, index, BigInt(type.size));
    } else {
      const [field, offset] = memberOf(type, Number(index.constant));
      [address, type] = [add(address, constant(offset)), field];
    }
  }
  return word(address, 64);
}

const VOID = plainType('void', 0);
const WIDTHS: Readonly<Record<string, number>> = { void: 0, float: 32, double: 64, ptr: 64 };
const TOKEN = /c?"[^"]*"|[%@#!]?[-\w.$]+|\S/g;
const ATTRIBUTE = /^(noundef|signext|zeroext|noalias|immarg|writable|dead_on_unwind|volatile)$/;
const FLAG = /^(nsw|inbounds|eq|ne|[su][lg][te])$/;

/** A cursor over the tokens of one line. */
export class Line {
  readonly #text: string;
  readonly #tokens: string[];
  readonly #scope: Scope;

  constructor(text: string, scope: Scope) {
    this.#text = text.trim().replace(/( #\d+)?(, !.*)?$/, '');
    this.#tokens = (this.#text.match(TOKEN) ?? []).toReversed();
    this.#scope = scope;
  }

  #peek(): string {
    return this.#tokens.at(-1) ?? '';
  }

  #next(): string {
    return this.#tokens.pop() ?? this.#refuse('the end');
  }

  #accept(token: string): boolean {
    return this.#peek() === token && this.#next() === token;
  }

  #expect(token: string): void {
    if (!this.#accept(token)) this.#refuse(this.#peek());
  }

  #refuse(token: string): never {
    throw new Error(`no rule covers '${token}' in: ${this.#text.slice(0, 200)}`);
  }

  #list<T>(close: string, read: () => T): T[] {
    const items = [];
    while (!this.#accept(close)) {
      if (items.length > 0) this.#expect(',');
      items.push(read());
    }
    return items;
  }

  #structure(packed: boolean): Type {
    let [size, align] = [0, 1];
    const members = this.#list('}', () => {
      const type = this.type();
      const offset = packed ? size : roundUp(size, type.align);
      [size, align] = [offset + type.size, packed ? 1 : Math.max(align, type.align)];
      return [type, offset] as const;
    });
    if (packed) this.#expect('>');
    const text = `{${members.map(([type]) => type.text).join()}}`;
    return aggregate(text, roundUp(size, align), align, (index) => item(members, index));
  }

  type(): Type {
    const token = this.#next();
    if (token.startsWith('%')) return this.#scope.namedType(token);
    if (token === '{' || (token === '<' && this.#accept('{')))
      return this.#structure(token === '<');
    if (token === '<' || token === '[') {
      const count = Number(this.#next());
      this.#expect('x');
      const element = this.type();
      const text = `${token}${count} x ${element.text}${this.#next()}`;
      if (token === '<') return plainType(text, element.width, count);
      return aggregate(text, count * element.size, element.align, (i) => [
        element,
        i * element.size,
      ]);
    }
    const width = /^i\d+$/.test(token) ? Number(token.slice(1)) : WIDTHS[token];
    return plainType(token, width ?? this.#refuse(token));
  }

  #members(type: Type, close: string): Bits {
    let [index, end] = [0, 0];
    const parts = this.#list(close, () => {
      const bits = this.constant();
      const start = type.member === undefined ? end : 8 * type.member(index++)[1];
      const padding = zeros(start - end);
      end = start + widthOf(bits);
      return concat([padding, bits]);
    });
    return concat([...parts, zeros(type.width - end)]);
  }

  #value(type: Type): string | Bits {
    const token = this.#next();
    if (token.startsWith('%')) return token;
    if (token.startsWith('@')) return this.#scope.addressOf(token);
    if (/^-?\d+$/.test(token)) return literal(BigInt(token), type.width);
    if (token === 'true') return literal(1, 1);
    if (/^(false|null|zeroinitializer|0\.0+e)$/.test(token)) return zeros(type.width);
    if (token === 'undef' || token === 'poison') return unknown('an undefined value', type.width);
    if (token.startsWith('c"')) {
      const bytes = token.slice(2, -1).match(/\\\\|\\..|./g) ?? [];
      const code = (byte: string): number =>
        byte.length === 3 ? Number.parseInt(byte.slice(1), 16) : byte.charCodeAt(0);
      return concat(bytes.map((byte) => literal(code(byte), 8)));
    }
    if (token === '<' && this.#accept('{')) {
      const bits = this.#members(type, '}');
      this.#expect('>');
      return bits;
    }
    const close = { '<': '>', '[': ']', '{': '}' }[token];
    if (close !== undefined) return this.#members(type, close);
    if (token === 'bitcast') {
      this.#expect('(');
      const bits = this.constant();
      this.#expect('to');
      this.#list(')', () => this.type());
      return bits;
    }
    if (token !== 'getelementptr') this.#refuse(token);
    this.#accept('inbounds');
    this.#expect('(');
    const pointee = this.type();
    this.#expect(',');
    return elementAddress(
      pointee,
      this.#list(')', () => this.constant()),
    );
  }

  constant(): Bits {
    const { value } = this.#operand();
    return typeof value === 'string' ? this.#refuse(value) : value;
  }

  /** Skips attributes, and gives the type that `byval` names. */
  #attributes(): Type | undefined {
    let byValue;
    for (let token = this.#peek(); ; token = this.#peek()) {
      if (ATTRIBUTE.test(token)) this.#next();
      else if (this.#accept('align')) this.#next();
      else if (this.#accept('alignstack')) this.#tokens.splice(-3);
      else if (this.#accept('sret') || this.#accept('byval')) {
        this.#expect('(');
        const [type] = this.#list(')', () => this.type());
        if (token === 'byval') byValue = type;
      } else return byValue;
    }
  }

  #operand(): Operand {
    const type = this.type();
    const byValue = this.#attributes();
    return { type, value: this.#value(type), byValue };
  }

  #call(call: Instruction): void {
    call.type = this.type();
    if (this.#accept('asm')) {
      this.#accept('sideeffect');
      call.callee = `asm ${this.#next()}${this.#next()}${this.#next()}`;
    } else call.callee = this.#next();
    this.#expect('(');
    call.operands.push(...this.#list(')', () => this.#operand()));
  }

  #phi(phi: Instruction): void {
    phi.type = this.type();
    do {
      this.#expect('[');
      phi.operands.push({ type: phi.type, value: this.#value(phi.type) });
      this.#expect(',');
      phi.labels.push(this.#next());
      this.#expect(']');
    } while (this.#accept(','));
  }

  /** Operands, labels and the alignment, in any order. A bare value has the type before it. */
  #arguments(into: Instruction): void {
    const { opcode, operands } = into;
    while (this.#tokens.length > 0) {
      if (
        this.#accept(',') ||
        (opcode === 'switch' && /^[[\]]$/.test(this.#peek()) && this.#next())
      )
        continue;
      if (this.#accept('align')) into.align = Number(this.#next());
      else if (this.#accept('label')) into.labels.push(this.#next());
      else if (this.#accept('to')) into.type = this.type();
      else if (opcode.endsWith('value') && /^\d+$/.test(this.#peek()))
        into.labels.push(this.#next());
      else if (
        operands.length === 1 &&
        /^(icmp|add|sub|mul|.div|.rem|shl|.shr|and|x?or)$/.test(opcode)
      ) {
        const { type } = item(operands, 0);
        operands.push({ type, value: this.#value(type) });
      } else operands.push(this.#operand());
    }
  }

  instruction(): Instruction {
    const result = this.#peek().startsWith('%') ? this.#next() : undefined;
    if (result !== undefined) this.#expect('=');
    const text = this.#text.replace(/^%\S+ = /, '');
    const opcode = this.#next();
    const parsed: Instruction = {
      text,
      result,
      opcode,
      flags: [],
      type: VOID,
      operands: [],
      labels: [],
      callee: '',
      align: 1,
    };
    while (FLAG.test(this.#peek())) parsed.flags.push(this.#next());
    this.#attributes();
    if (opcode === 'call') this.#call(parsed);
    else if (opcode === 'phi') this.#phi(parsed);
    else if (/^(alloca|load|getelementptr)$/.test(opcode)) parsed.type = this.type();
    else if (opcode === 'ret') this.#accept('void');
    this.#arguments(parsed);
    if (parsed.type === VOID && result !== undefined) parsed.type = resultType(parsed);
    return parsed;
  }
}

function resultType({ opcode, operands, labels }: Instruction): Type {
  const { type } = item(operands, opcode === 'select' ? 1 : 0);
  const element = /(\w+)>?$/.exec(type.text)?.[1] ?? '';
  const vector = (name: string, lane: number, like: Type): Type =>
    plainType(like.text.replace(/\w+(?=>?$)/, name), lane, like.width / like.lane);
  if (opcode === 'icmp') return vector('i1', 1, type);
  if (opcode === 'shufflevector') return vector(element, type.lane, item(operands, 2).type);
  if (opcode === 'extractelement') return plainType(element, type.lane);
  if (opcode !== 'extractvalue') return type;
  return labels.reduce((outer, index) => memberOf(outer, Number(index))[0], type);
}
