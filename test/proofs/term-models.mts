// The models of the instructions that compute on terms. Those that only move bits need none here.
// hardware.mts checks these against the CPU too.
import {
  type Bits,
  type Logic,
  concat,
  known,
  knownNumber,
  lanes,
  literal,
  power,
  signed,
  slice,
  tabulate,
  widthOf,
  zeros,
} from './bits.mts';
import { type LaneModel, type Model, eachLane, shift, shortName } from './operations.mts';
import { apply, logic, plus, signExtend } from './terms.mts';

const ones = (width: number): Bits => literal(-1, width);
const xor = (a: Bits, b: Bits): Bits => logic('xor', a, b);
const not = (a: Bits): Bits => xor(a, ones(widthOf(a)));
const minus = (a: Bits, b: Bits): Bits => apply('bvsub', widthOf(a), a, b);
const times = (a: Bits, b: Bits): Bits => apply('bvmul', widthOf(a), a, b);
const isLess = (a: Bits, b: Bits): Bits => apply('bvslt', 1, a, b);
const select = (condition: Bits, a: Bits, b: Bits): Bits =>
  apply('ite', widthOf(a), condition, a, b);
const rotateRight = (a: Bits, count: number): Bits => slice(concat([a, a]), count % 64, 64);

function shiftRightSigned(a: Bits, count: number): Bits {
  const width = widthOf(a);
  const dropped = Math.min(count, width - 1);
  return signExtend(slice(a, dropped, width - dropped), width);
}

/** Bits that must each be 1 for every input, or C's signed arithmetic overflows. */
export const NO_OVERFLOW: Bits[] = [];

function arithmetic(compute: (a: Bits, b: Bits) => Bits): Model {
  return eachLane((a, b, { flags, type: { lane } }) => {
    const result = compute(a, b);
    if (flags.includes('nsw')) {
      const wide = compute === times ? 2 * lane : lane + 1;
      const exact = compute(signExtend(a, wide), signExtend(b, wide));
      NO_OVERFLOW.push(apply('bvcomp', 1, exact, signExtend(slice(exact, 0, lane), wide)));
    }
    return result;
  });
}

const bitwiseModel = (name: Logic): Model => eachLane((a, b) => logic(name, a, b));

const compare: LaneModel = (a, b, { flags: [predicate = ''] }) => {
  const [x, y] = /gt|le/.test(predicate) ? [b, a] : [a, b];
  const order = predicate.startsWith('s') ? 'bvslt' : 'bvult';
  const holds = apply(/^(eq|ne)$/.test(predicate) ? 'bvcomp' : order, 1, x, y);
  return /ge|le|ne/.test(predicate) ? not(holds) : holds;
};

/** The truth table as a sum of products modulo 2. a, b and c are bits 2, 1 and 0 of its index. */
const ternaryLogic: Model = (operands, instruction, memory) => {
  const table = knownNumber(operands[3] ?? [], 'a truth table');
  const indexes = tabulate(8, (i) => i);
  const products = indexes.filter(
    (product) => indexes.filter((i) => (i & ~product) === 0 && (table >> i) & 1).length % 2 === 1,
  );
  return eachLane((a, b, { type: { lane } }, c) =>
    products
      .map((product) => [c, b, a].filter((_, bit) => (product >> bit) & 1))
      .map((factors) => factors.reduce((x, y) => logic('and', x, y), ones(lane)))
      .reduce(xor, zeros(lane)),
  )(operands, instruction, memory);
};

/** SQDMULH saturates only when both factors are the least value. */
const doubledHighHalf: LaneModel = (a, b, { type: { lane } }) => {
  if (known(signed(b), 'a factor') === -power(lane - 1)) throw new Error('a product may saturate');
  return slice(times(signExtend(a, 2 * lane), signExtend(b, 2 * lane)), lane - 1, lane);
};

/** SRSHL: the count is a signed byte, and a negative one shifts to the right and rounds. */
const shiftRounding: LaneModel = (a, b, { type: { lane } }) => {
  const count = -Number(known(signed(slice(b, 0, 8)), 'a shift count'));
  if (count <= 0) return slice(concat([zeros(-count), a]), 0, lane);
  if (count >= lane) return zeros(lane);
  const rounded = plus(signExtend(a, lane + 1), literal(power(count - 1), lane + 1));
  return signExtend(slice(rounded, count, lane + 1 - count), lane);
};

const MODELS: readonly (readonly [RegExp, Model])[] = [
  [/^add$/, arithmetic(plus)],
  [/^sub$/, arithmetic(minus)],
  [/^mul$/, arithmetic(times)],
  [/^and$/, bitwiseModel('and')],
  [/^or$/, bitwiseModel('or')],
  [/^xor$/, bitwiseModel('xor')],
  [/^ashr$/, shift(shiftRightSigned)],
  [/^sext$/, eachLane((a, _, { type }) => signExtend(a, type.lane))],
  [/^icmp$/, eachLane(compare)],
  [/^select$/, eachLane((condition, a, _, b) => select(condition, a, b))],

  [/^(neon\.)?umin\./, eachLane((a, b) => apply('umin', widthOf(a), a, b))],
  [/^(neon\.)?smin\./, eachLane((a, b) => select(isLess(a, b), a, b))],
  [/^(neon\.)?smax\./, eachLane((a, b) => select(isLess(a, b), b, a))],
  [
    /^(neon\.)?abs\./,
    eachLane((a, _, { type: { lane } }) =>
      select(isLess(a, zeros(lane)), minus(zeros(lane), a), a),
    ),
  ],
  [
    /^(vector\.reduce\.add\.v\d+|neon\.saddv\.i32\.v4)i32$/,
    ([a = []]) => lanes(a, 32).reduce(plus),
  ],

  [/^x86\.psra[iv]\./, eachLane((a, b) => shiftRightSigned(a, knownNumber(b, 'a shift count')))],
  [/^x86\.pternlog\./, ternaryLogic],

  [/^neon\.sqdmulh\.v/, eachLane(doubledHighHalf)],
  [/^neon\.srshl\./, eachLane(shiftRounding)],
  [/^crypto\.eor3u\./, eachLane((a, b, _, c) => xor(xor(a, b), c))],
  [/^crypto\.bcaxu\./, eachLane((a, b, _, c) => xor(a, logic('and', b, not(c))))],
  [/^crypto\.rax1$/, eachLane((a, b) => xor(a, rotateRight(b, 63)))],
  [/^crypto\.xar$/, eachLane((a, b, _, c) => rotateRight(xor(a, b), knownNumber(c, 'a rotation')))],
];

const found = new Map<string, Model | undefined>();

/** By an opcode, or by the symbol of an intrinsic. */
export function termModel(symbol: string): Model | undefined {
  if (!found.has(symbol)) {
    found.set(symbol, MODELS.find(([pattern]) => pattern.test(shortName(symbol)))?.[1]);
  }
  return found.get(symbol);
}
