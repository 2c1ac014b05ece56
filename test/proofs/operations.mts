// LLVM's own instructions that compute a value. Clang's headers define most intrinsics by them.
import {
  type Bits,
  bitwise,
  concat,
  item,
  known,
  knownNumber,
  lanes,
  literal,
  modular,
  signed,
  slice,
  tabulate,
  unknown,
  unsigned,
  widthOf,
  word,
  zeros,
} from './bits.mts';
import { type Form, add, constant, isConstant, multiply, subtract } from './forms.mts';
import { type Instruction, memberOf } from './ir.mts';
import {
  choose,
  less,
  requireSigned,
  shiftLeft,
  shiftRight,
  shiftRightSigned,
  total,
} from './lanes.mts';
import type { Memory } from './memory.mts';

/** Gives the result of an instruction from its operands. */
export type Model = (operands: readonly Bits[], instruction: Instruction, memory: Memory) => Bits;
export type LaneModel = (a: Bits, b: Bits, instruction: Instruction, c: Bits) => Bits;

/** An intrinsic's name, without the prefixes that the models do not tell apart. */
export const shortName = (symbol: string): string =>
  symbol.replace(/^@llvm\.(aarch64\.)?/, '').replace(/^x86\.\w+\./, 'x86.');

/** Cuts each vector operand into as many parts as the result has lanes. */
export function eachLane(model: LaneModel): Model {
  return (operands, instruction) => {
    const count = instruction.type.width / instruction.type.lane;
    const [a, b, c] = instruction.operands.map(({ type }, index) => {
      const bits = item(operands, index);
      return type.lane === type.width
        ? tabulate(count, () => bits)
        : lanes(bits, widthOf(bits) / count);
    });
    return concat(
      tabulate(count, (i) => model(a?.[i] ?? [], b?.[i] ?? [], instruction, c?.[i] ?? [])),
    );
  };
}

/** The flag nsw marks C's signed arithmetic, where overflow is undefined. */
function arithmetic(compute: (a: Form, b: Form) => Form, finish: typeof word): Model {
  return eachLane((a, b, { flags, type }) => {
    const read = flags.includes('nsw') ? signed : modular;
    const result = compute(read(a), read(b));
    if (read === signed) requireSigned(result, type.lane);
    return finish(result, type.lane);
  });
}

function division(read: typeof signed, compute: (a: bigint, b: bigint) => bigint): Model {
  return eachLane((a, b, { type }) =>
    literal(compute(known(read(a), 'a dividend'), known(read(b), 'a divisor')), type.lane),
  );
}

export function shift(move: (a: Bits, count: number) => Bits): Model {
  return eachLane((a, b, { type }) => {
    const count = knownNumber(b, 'a shift count');
    if (count >= type.lane)
      throw new Error(`a shift of ${type.lane} bits by ${count} is undefined`);
    return move(a, count);
  });
}

const compare: LaneModel = (a, b, { flags: [predicate = ''] }) => {
  const read = predicate.startsWith('s') ? signed : unsigned;
  const [x, y, width] = [read(a), read(b), widthOf(a)];
  let holds = constant(0);
  if (/lt|ge|eq|ne/.test(predicate)) holds = add(holds, less(x, y, width));
  if (/gt|le|eq|ne/.test(predicate)) holds = add(holds, less(y, x, width));
  return word(/ge|le|eq/.test(predicate) ? subtract(constant(1), holds) : holds, 1);
};

function replace(whole: Bits, start: number, part: Bits): Bits {
  const end = start + widthOf(part);
  return concat([slice(whole, 0, start), part, slice(whole, end, widthOf(whole) - end)]);
}

/** The bit at which the member that extractvalue or insertvalue names begins. */
function memberStart({ operands, labels }: Instruction): number {
  let [type, start] = [item(operands, 0).type, 0];
  for (const index of labels) {
    const [member, offset] = memberOf(type, Number(index));
    [type, start] = [member, start + 8 * offset];
  }
  return start;
}

export const OPERATIONS: Readonly<Record<string, Model>> = {
  add: arithmetic(add, total),
  sub: arithmetic(subtract, total),
  mul: arithmetic(multiply, word),
  udiv: division(unsigned, (a, b) => a / b),
  urem: division(unsigned, (a, b) => a % b),
  sdiv: division(signed, (a, b) => a / b),
  srem: division(signed, (a, b) => a % b),
  and: ([a = [], b = []]) => bitwise('and', a, b),
  or: ([a = [], b = []]) => bitwise('or', a, b),
  xor: ([a = [], b = []]) => bitwise('xor', a, b),
  shl: shift(shiftLeft),
  lshr: shift(shiftRight),
  ashr: shift(shiftRightSigned),
  icmp: eachLane(compare),
  select: eachLane((condition, a, _, b) => choose(unsigned(condition), a, b)),

  bitcast: ([a = []]) => a,
  freeze: ([a = []]) => a,
  trunc: eachLane((a, _, { type }) => slice(a, 0, type.lane)),
  zext: eachLane((a, _, { type }) => concat([a, zeros(type.lane - widthOf(a))])),
  sext: eachLane((a, _, { type }) => word(signed(a), type.lane)),

  shufflevector: ([a = [], b = [], indexes = []], { type }) => {
    const sources = lanes(concat([a, b]), type.lane);
    // The indexes are written in the instruction, so one that is no constant is `poison`.
    const pick = (index: Form): Bits =>
      isConstant(index)
        ? item(sources, Number(index.constant))
        : unknown('an undefined lane', type.lane);
    return concat(lanes(indexes, 32).map((index) => pick(modular(index))));
  },
  extractelement: ([a = [], index = []], { type }) =>
    slice(a, type.lane * knownNumber(index, 'a lane number'), type.lane),
  insertelement: ([a = [], lane = [], index = []], { type }) =>
    replace(a, type.lane * knownNumber(index, 'a lane number'), lane),
  extractvalue: ([a = []], instruction) =>
    slice(a, memberStart(instruction), instruction.type.width),
  insertvalue: ([a = [], member = []], instruction) => replace(a, memberStart(instruction), member),
};
