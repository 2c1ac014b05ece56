// The properties that take a search to find. Each is a test on the model's trace: the search looks
// for a seed or a message that passes it, and the generator runs it again on what was found.
import { Q } from '../model/parameters.mts';
import type { Parameters, SetName } from '../model/parameters.mts';
import { mod } from '../model/ring.mts';
import type { Vector } from '../model/ring.mts';
import { highBits } from '../model/rounding.mts';
import type { Sample } from '../model/sampling.mts';
import type { Attempt, Check, keyGen } from '../model/scheme.mts';

export interface Goal<Trace> {
  /** Its key in found.json. */
  name: string;
  comment: string;
  flag: 'BoundaryCondition' | 'ManySteps';
  holds(trace: Trace): boolean;
  /** The faults of a signer that it catches. */
  catches: string[];
  /** The faults of a verifier that it catches. With any, it is a verification case too. */
  verifierCatches?: string[];
}

/**
 * What counts as many, far out in each distribution's tail. All but `attempts` are bytes read.
 * Those of key generation are the edges that Wycheproof names, or a little more.
 */
// prettier-ignore
export const MANY = {
  'ML-DSA-44': { attempts: 40, rejNttPoly: 783, expandA: 12333, rejBoundedPoly: 149, expandS: 1125, sampleInBall: 60 },
  'ML-DSA-65': { attempts: 52, rejNttPoly: 783, expandA: 23103, rejBoundedPoly: 277, expandS: 2649, sampleInBall: 74 },
  'ML-DSA-87': { attempts: 37, rejNttPoly: 783, expandA: 43101, rejBoundedPoly: 149, expandS: 2093, sampleInBall: 90 },
} satisfies Record<SetName, Record<string, number>>;

/** The blocks that ExpandS reads when every stream (for eta = 4, one stream) needs an extra one. */
export const MANY_SECRET_BLOCKS = { 'ML-DSA-44': 16, 'ML-DSA-65': 23, 'ML-DSA-87': 30 };

const has = (vector: Vector, value: number): boolean => vector.some((poly) => poly.includes(value));
const total = (samples: Sample[], unit: 'used' | 'blocks'): number =>
  samples.reduce((sum, { stream }) => sum + stream[unit], 0);
const longest = (samples: Sample[]): number =>
  Math.max(...samples.map(({ stream }) => stream.used));

export type KeyTrace = ReturnType<typeof keyGen>;

/** Such a key can lose its last byte and still work where short input is padded. */
export const ENDS_IN_ZERO = {
  name: 'last byte zero',
  holds: ({ sk }: KeyTrace): boolean => sk.at(-1) === 0,
};

export function keyGoals(p: Parameters): Goal<KeyTrace>[] {
  const many = MANY[p.set];
  const rate = p.secretXof === 'shake128' ? 168 : 136;
  const inOlderRevisions = p.eta === 2 ? 146 : 273;
  const secretBytes = p.standard ? many.rejBoundedPoly : inOlderRevisions;
  const secretBlocks = Math.ceil(secretBytes / rate);
  const everyRevision: Goal<KeyTrace>[] = [
    {
      name: 'rejBoundedPoly',
      comment: `RejBoundedPoly reads at least ${secretBytes} SHAKE bytes, into block ${secretBlocks}`,
      flag: 'ManySteps',
      holds: ({ s }) => longest(s) >= secretBytes,
      catches: [
        'rej-bounded-poly-byte-limit',
        ...(rate === 136 ? ['rej-bounded-poly-block-limit', 'sampler-reuses-output'] : []),
      ],
    },
    ...[4096, -4095].map((remainder): Goal<KeyTrace> => ({
      name: `power2Round ${remainder}`,
      comment: `Power2Round leaves the remainder ${remainder}`,
      flag: 'BoundaryCondition',
      holds: ({ t0 }) => has(t0, remainder),
      catches: [remainder > 0 ? 'power2round-rounds-up' : 'power2round-rounds-down'],
    })),
  ];
  if (!p.standard) return everyRevision;
  const inBoth = (...faults: string[]): Pick<Goal<KeyTrace>, 'catches' | 'verifierCatches'> => ({
    catches: faults,
    verifierCatches: faults,
  });
  return [
    ...everyRevision,
    {
      name: 'expandS bytes',
      comment: `ExpandS reads at least ${many.expandS} SHAKE bytes`,
      flag: 'ManySteps',
      holds: ({ s }) => total(s, 'used') >= many.expandS,
      catches: ['expand-s-byte-limit'],
    },
    {
      name: 'expandS blocks',
      comment: `ExpandS reads at least ${MANY_SECRET_BLOCKS[p.set]} SHAKE blocks`,
      flag: 'ManySteps',
      holds: ({ s }) => total(s, 'blocks') >= MANY_SECRET_BLOCKS[p.set],
      catches: ['expand-s-block-limit'],
    },
    {
      name: 'rejNttPoly',
      comment: `RejNTTPoly reads at least ${many.rejNttPoly} SHAKE bytes, into block 5`,
      flag: 'ManySteps',
      holds: ({ a }) => longest(a.flat()) >= many.rejNttPoly,
      ...inBoth('rej-ntt-poly-byte-limit', 'rej-ntt-poly-block-limit'),
    },
    {
      name: 'expandA',
      comment: `ExpandA reads at least ${many.expandA} SHAKE bytes, in ${5 * p.k * p.l} blocks`,
      flag: 'ManySteps',
      holds: ({ a }) =>
        total(a.flat(), 'used') >= many.expandA && total(a.flat(), 'blocks') === 5 * p.k * p.l,
      ...inBoth('expand-a-byte-limit'),
    },
    {
      name: 'candidate q',
      comment: 'RejNTTPoly rejects the candidate q',
      flag: 'BoundaryCondition',
      holds: ({ a }) => a.flat().some(({ rejected }) => rejected!.includes(Q)),
      ...inBoth('rej-ntt-poly-accepts-q'),
    },
    {
      name: 'candidate q - 1',
      comment: 'RejNTTPoly accepts the candidate q - 1',
      flag: 'BoundaryCondition',
      holds: ({ a }) => a.flat().some(({ poly }) => poly.includes(Q - 1)),
      ...inBoth('rej-ntt-poly-rejects-q-1'),
    },
  ];
}

/** The first attempt that fails `check` alone, at exactly `size`, and passes `also`. */
export function nearMiss(
  attempts: Attempt[],
  check: Check,
  size: number,
  also: (attempt: Attempt) => boolean = () => true,
): Attempt | undefined {
  return attempts.find(
    (attempt) => attempt.failed.join() === check && attempt.sizes[check] === size && also(attempt),
  );
}

/** Whether LowBits(w - c s2) + c t0, from which fast signers make a hint, is ever `value`. */
function hasHintInput(
  p: Parameters,
  { r, r0, ct0 }: Attempt,
  value: number,
  isWanted: (w1: number) => boolean,
): boolean {
  return r0.some((poly, i) =>
    poly.some((low, j) => ct0[i]![j]! + low === value && isWanted(highBits(r[i]![j]!, p.gamma2))),
  );
}

export function messageGoals(p: Parameters): Goal<Attempt[]>[] {
  const bounds = { z: p.gamma1 - p.beta, r0: p.gamma2 - p.beta };
  const names = { z: 'gamma1 - beta', r0: 'gamma2 - beta' };
  const flag = 'BoundaryCondition';
  const manyAttempts = p.standard ? MANY[p.set].attempts : 20;

  const everyRevision: Goal<Attempt[]>[] = [
    ...(['z', 'r0'] as const).flatMap((check): Goal<Attempt[]>[] => [
      {
        name: `${check} below`,
        comment: `the accepted attempt has ||${check}|| = ${names[check]} - 1`,
        flag,
        holds: (attempts) => attempts.at(-1)!.sizes[check] === bounds[check] - 1,
        catches: [`sign-${check}-bound-low`],
        verifierCatches: check === 'z' ? ['verify-z-bound-low'] : undefined,
      },
      ...(p.standard ? [1, -1] : [1]).map((sign): Goal<Attempt[]> => ({
        name: `${check} at ${sign > 0 ? 'plus' : 'minus'}`,
        comment: `an attempt is rejected only for ${sign > 0 ? names[check] : `-(${names[check]})`} in ${check}`,
        flag,
        holds: (attempts) =>
          nearMiss(
            attempts,
            check,
            bounds[check],
            (attempt) => !has(attempt[check], -sign * bounds[check]),
          ) !== undefined,
        catches: [
          `sign-${check}-bound-high`,
          `sign-${check}-unchecked`,
          ...(sign < 0 ? [`sign-${check}-ones-complement`] : []),
        ],
      })),
    ]),
    {
      name: 'omega hints',
      comment: 'the accepted attempt has omega hints',
      flag,
      holds: (attempts) => attempts.at(-1)!.sizes.hints === p.omega,
      catches: ['sign-hints-bound-low'],
      verifierCatches: ['hints-count-bound-low'],
    },
    {
      name: 'omega + 1 hints',
      comment: 'an attempt is rejected only for having omega + 1 hints',
      flag,
      holds: (attempts) => nearMiss(attempts, 'hints', p.omega + 1) !== undefined,
      catches: ['sign-hints-bound-high', 'sign-hints-unchecked'],
    },
    {
      name: 'attempts',
      comment: `signing takes at least ${manyAttempts} attempts`,
      flag: 'ManySteps',
      holds: (attempts) => attempts.length >= manyAttempts,
      catches: ['sign-16-attempts', ...(manyAttempts * p.l > 256 ? ['mask-counter-one-byte'] : [])],
    },
  ];
  if (!p.standard) return everyRevision;
  return [
    ...everyRevision,
    {
      name: 'sampleInBall',
      comment: `SampleInBall reads at least ${MANY[p.set].sampleInBall} SHAKE bytes of its one block`,
      flag: 'ManySteps',
      holds: (attempts) => attempts.at(-1)!.c.stream.used >= MANY[p.set].sampleInBall,
      catches: ['sample-in-ball-byte-limit'],
      verifierCatches: ['sample-in-ball-byte-limit'],
    },
    {
      name: 'highBits',
      comment: 'HighBits is taken of q - 1 in the accepted attempt',
      flag,
      holds: (attempts) => has(attempts.at(-1)!.w, Q - 1),
      catches: ['high-bits-no-wrap', 'high-bits-no-wrap-at-q-1'],
    },
    {
      name: 'lowBits',
      comment: "an attempt is rejected only because Decompose's q - 1 case takes 1 from LowBits",
      flag,
      holds: (attempts) =>
        nearMiss(attempts, 'r0', bounds.r0, ({ r, r0 }) =>
          r0.every((poly, i) =>
            poly.every((low, j) => Math.abs(low) < bounds.r0 || r[i]![j] === mod(-bounds.r0)),
          ),
        ) !== undefined,
      catches: ['low-bits-no-decrement'],
    },
    {
      name: 'hint at plus',
      comment: 'no hint is set where LowBits(w - cs2) + ct0 = gamma2',
      flag,
      holds: (attempts) => hasHintInput(p, attempts.at(-1)!, p.gamma2, () => true),
      catches: ['make-hint-at-plus-gamma2'],
    },
    {
      name: 'hint at minus',
      comment: 'a hint is set where LowBits(w - cs2) + ct0 = -gamma2 and w1 > 0',
      flag,
      holds: (attempts) => hasHintInput(p, attempts.at(-1)!, -p.gamma2, (w1) => w1 > 0),
      catches: ['make-hint-never-at-minus-gamma2'],
    },
    {
      name: 'hint at wrap',
      comment: 'no hint is set where LowBits(w - cs2) + ct0 = -gamma2 and w1 = 0',
      flag,
      holds: (attempts) => hasHintInput(p, attempts.at(-1)!, -p.gamma2, (w1) => w1 === 0),
      catches: ['make-hint-always-at-minus-gamma2'],
    },
  ];
}
