// Models of the intrinsics that Clang leaves as calls, by their names in LLVM. To cover another,
// add a line: hardware.mts checks every model that a proof uses against the real instruction.
import {
  type Bits,
  concat,
  item,
  known,
  knownNumber,
  lanes,
  literal,
  modular,
  power,
  signed,
  signedRange,
  slice,
  tabulate,
  unsigned,
  unsignedRange,
  widthOf,
  word,
  zeros,
} from './bits.mts';
import { type Form, add, constant, floor, multiply, scale, subtract, sum } from './forms.mts';
import {
  choose,
  less,
  lookUp,
  maximum,
  minimumUnsigned,
  saturate,
  shiftLeft,
  shiftRight,
  shiftRightSigned,
  total,
} from './lanes.mts';
import type { Memory } from './memory.mts';
import { type Model, eachLane, shortName } from './operations.mts';
import { termModel } from './term-models.mts';

type Read = (bits: Bits) => Form;

const indexOf = (bits: Bits): number => knownNumber(bits, 'a shuffle index');
const maskOf = (bits: Bits): number[] => lanes(bits, 1).map((bit) => knownNumber(bit, 'a mask'));
const advance = (address: Bits, bytes: number): Bits =>
  word(add(modular(address), constant(bytes)), 64);

const shiftBy = (move: (a: Bits, count: number) => Bits): Model =>
  eachLane((a, count) => move(a, knownNumber(count, 'a shift count')));

/** SSHL and USHL: the count is a signed byte, and a negative one shifts to the right. */
const shiftEitherWay = (right: typeof shiftRight): Model =>
  eachLane((a, b) => {
    const count = Number(known(signed(slice(b, 0, 8)), 'a shift count'));
    return count < 0 ? right(a, -count) : shiftLeft(a, count);
  });

/** Lane i comes from the lane of `table` that index i names, modulo the table's length. */
function permute(table: Bits, indexes: Bits, lane: number): Bits {
  const sources = lanes(table, lane);
  const pick = (index: Bits): Bits => lookUp(sources, slice(index, 0, Math.log2(sources.length)));
  return concat(lanes(indexes, lane).map(pick));
}

/** x86 applies many instructions to each 128 bits apart. */
function eachBlock(model: (a: Bits, b: Bits, lane: number) => Bits[]): Model {
  return ([a = [], b = []], { type }) => {
    const others = lanes(b, 128);
    return concat(lanes(a, 128).flatMap((block, i) => model(block, item(others, i), type.lane)));
  };
}

const narrow = (range: typeof signedRange): Model =>
  eachBlock((a, b, lane) =>
    lanes(concat([a, b]), 2 * lane).map((wide) => saturate(signed(wide), lane, range(lane))),
  );

/** The products of the low halves and of the high halves, added. The halves of b are signed. */
function pairedProducts(a: Bits, b: Bits, read: Read): Form {
  const half = widthOf(a) / 2;
  return sum(lanes(a, half).map((x, i) => multiply(read(x), signed(slice(b, i * half, half)))));
}

/** The high half of 2ab + rounding * 2^(width - 1). */
const doubledHighHalf = (rounding: bigint): Model =>
  eachLane((a, b, { type: { lane } }) => {
    const doubled = scale(multiply(signed(a), signed(b)), 2n);
    return saturate(floor(add(doubled, constant(power(lane - 1)), rounding), lane), lane);
  });

/** The forms by element: one lane of b, which the third operand names, stands for all of them. */
function byElement(model: Model): Model {
  return ([a = [], b = [], index = []], instruction, memory) => {
    const { lane, width } = instruction.type;
    const element = slice(b, lane * knownNumber(index, 'a lane number'), lane);
    return model([a, concat(tabulate(width / lane, () => element)), index], instruction, memory);
  };
}

const longProduct = (read: Read): Model =>
  eachLane((a, b, { type }) => word(multiply(read(a), read(b)), type.lane));

/** LD2 to LD4: consecutive elements go to the registers in turn. */
const loadInterleaved: Model = ([address = []], { type }, memory) => {
  const [{ lane = 0, width = 0 } = {}] = type.member?.(0) ?? [];
  const [elements, count] = [lanes(memory.load(address, type.size), lane), type.width / width];
  return concat(tabulate(count, (r) => concat(elements.filter((_, i) => i % count === r))));
};

const storeInterleaved: Model = (operands, instruction, memory) => {
  const { lane, width } = item(instruction.operands, 0).type;
  const registers = operands.slice(0, -1).map((register) => lanes(register, lane));
  const rows = tabulate(width / lane, (i) =>
    concat(registers.map((register) => item(register, i))),
  );
  memory.store(item(operands, registers.length), concat(rows));
  return [];
};

const maskedLoad: Model = (
  [address = [], align = [], mask = [], others = []],
  { type },
  memory,
) => {
  const size = type.lane / 8;
  memory.load(address, 0, knownNumber(align, 'an alignment'));
  return concat(
    lanes(others, type.lane).map((other, i) =>
      knownNumber(slice(mask, i, 1), 'a mask')
        ? memory.load(advance(address, i * size), size)
        : other,
    ),
  );
};

const maskedStore: Model = ([value = [], address = [], align = [], mask = []], _, memory) => {
  const lane = widthOf(value) / widthOf(mask);
  memory.load(address, 0, knownNumber(align, 'an alignment'));
  for (const [i, bits] of lanes(value, lane).entries()) {
    if (knownNumber(slice(mask, i, 1), 'a mask'))
      memory.store(advance(address, (i * lane) / 8), bits);
  }
  return [];
};

/** memcpy and memset: `source` gives the bytes from the second operand and the length. */
function fill(source: (operand: Bits, length: number, memory: Memory) => Bits): Model {
  return ([address = [], operand = [], length = []], _, memory) => {
    memory.store(address, source(operand, knownNumber(length, 'a length'), memory));
    return [];
  };
}

const MODELS: readonly (readonly [RegExp, Model])[] = [
  [/^(neon\.)?umin\./, eachLane(minimumUnsigned)],
  [/^(neon\.)?smin\./, eachLane((a, b) => choose(less(signed(a), signed(b), widthOf(a)), a, b))],
  [/^(neon\.)?smax\./, eachLane(maximum)],
  [/^ctpop\./, eachLane((a) => literal(maskOf(a).filter(Boolean).length, widthOf(a)))],
  [
    /^fshl\./,
    eachLane((a, b, { type: { lane } }, count) =>
      slice(concat([b, a]), lane - (knownNumber(count, 'a shift count') % lane), lane),
    ),
  ],
  [/^memcpy\./, fill((from, length, memory) => memory.load(from, length))],
  [/^memset\./, fill((byte, length) => concat(tabulate(length, () => byte)))],
  [/^masked\.load\./, maskedLoad],
  [/^masked\.store\./, maskedStore],

  [/^x86\.psll[iv]\./, shiftBy(shiftLeft)],
  [/^x86\.psrl[iv]\./, shiftBy(shiftRight)],
  [/^x86\.psra[iv]\./, shiftBy(shiftRightSigned)],
  [/^x86\.perm(d|var\.)/, ([a = [], indexes = []], { type }) => permute(a, indexes, type.lane)],
  [
    /^x86\.vpermi2var\./,
    ([a = [], indexes = [], b = []], { type }) => permute(concat([a, b]), indexes, type.lane),
  ],
  [
    /^x86\.pshuf\.b/,
    eachBlock((a, b) =>
      lanes(b, 8).map((i) => (indexOf(slice(i, 7, 1)) ? zeros(8) : permute(a, i, 8))),
    ),
  ],
  [
    /^x86\.pmultishift\./,
    ([starts = [], a = []]) =>
      concat(
        lanes(starts, 8).map((start, i) => {
          const source = slice(a, 64 * (i >> 3), 64);
          return slice(concat([source, source]), indexOf(start) % 64, 8);
        }),
      ),
  ],
  [
    /^x86\.(pmovmskb|movmsk)/,
    ([a = []], { operands }) => {
      const { lane, width } = item(operands, 0).type;
      return concat([
        ...lanes(a, lane).map((x) => slice(x, lane - 1, 1)),
        zeros(32 - width / lane),
      ]);
    },
  ],
  [
    /^x86\.mask\.compress\./,
    ([a = [], others = [], mask = []], { type }) => {
      const chosen = maskOf(mask);
      const kept = lanes(a, type.lane).filter((_, i) => chosen[i]);
      return concat([...kept, ...lanes(others, type.lane).slice(kept.length)]);
    },
  ],
  [/^x86\.packss/, narrow(signedRange)],
  [/^x86\.packus/, narrow(unsignedRange)],
  [
    /^x86\.pmadd(\.ub\.sw|ubs\.w)/,
    eachLane((a, b) => saturate(pairedProducts(a, b, unsigned), 16)),
  ],
  [/^x86\.pmadd(\.wd|w\.d)/, eachLane((a, b) => total(pairedProducts(a, b, signed), 32))],

  [/^neon\.sqdmulh\.v/, doubledHighHalf(0n)],
  [/^neon\.sqrdmulh\.v/, doubledHighHalf(1n)],
  [/^neon\.sqdmulh\.lane/, byElement(doubledHighHalf(0n))],
  [/^neon\.sqrdmulh\.lane/, byElement(doubledHighHalf(1n))],
  [/^neon\.smull\./, longProduct(signed)],
  [/^neon\.umull\./, longProduct(unsigned)],
  [
    /^neon\.shsub\./,
    eachLane((a, b) => total(floor(subtract(signed(a), signed(b)), 1), widthOf(a))),
  ],
  [/^neon\.sshl\./, shiftEitherWay(shiftRightSigned)],
  [/^neon\.ushl\./, shiftEitherWay(shiftRight)],
  [
    /^neon\.vsli\./,
    eachLane((a, b, { type }, c) => {
      const count = knownNumber(c, 'a shift count');
      return concat([slice(a, 0, count), slice(b, 0, type.lane - count)]);
    }),
  ],
  [
    /^neon\.vsri\./,
    eachLane((a, b, { type: { lane } }, c) => {
      const count = knownNumber(c, 'a shift count');
      return concat([slice(b, count, lane - count), slice(a, lane - count, count)]);
    }),
  ],
  [/^neon\.smaxv\.i32\.v4i32/, ([a = []]) => lanes(a, 32).reduce(maximum)],
  [
    /^neon\.tbl\d\./,
    (operands) => {
      const table = lanes(concat(operands.slice(0, -1)), 8);
      const indexes = lanes(item(operands, operands.length - 1), 8);
      return concat(indexes.map((index) => lookUp(table, index)));
    },
  ],
  [/^neon\.ld[234]\./, loadInterleaved],
  [/^neon\.st[234]\./, storeInterleaved],
];

export function intrinsicModel(symbol: string): Model {
  const name = shortName(symbol);
  const model = MODELS.find(([pattern]) => pattern.test(name))?.[1] ?? termModel(symbol);
  if (model === undefined) throw new Error(`no rule covers ${name}: add one to intrinsics.mts`);
  return model;
}
