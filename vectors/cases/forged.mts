// The verification cases of one parameter set that are made with t1 = 0.
import assert from 'node:assert/strict';
import { N, Q } from '../model/parameters.mts';
import { format } from '../model/interfaces.mts';
import { norm, times } from '../model/ring.mts';
import { highBits, lowBits } from '../model/rounding.mts';
import { hash } from '../model/sampling.mts';
import { Forger } from './forging.mts';
import { invalidInputs } from './inputs.mts';
import { under } from './verifying.mts';
import type { Maker } from './verifying.mts';
import { MESSAGE, pure } from './workshop.mts';
import type { Draft, Workshop } from './workshop.mts';

const VALID_EDGE = ['ValidSignature', 'BoundaryCondition'];

function commitments(shop: Workshop, forger: Forger, make: Maker): Draft[] {
  const { p } = shop;
  const { signature } = forger.forge({});
  const flags = ['InvalidSignature'];
  const drafts = [
    make('public key with t1 = 0', ['ValidSignature'], ['zero-t1-refused'], signature),
    make(
      'only the first byte of c-tilde is wrong',
      flags,
      ['commitment-first-unchecked'],
      shop.flip(signature, 0),
    ),
    make(
      'only the last byte of c-tilde is wrong',
      flags,
      ['commitment-last-unchecked', ...(p.commitment > 32 ? ['commitment-32-bytes'] : [])],
      shop.flip(signature, p.commitment - 1, 0x80),
    ),
  ];
  if (!p.standard) return drafts;
  for (const z = forger.z(); ; z[0]![0]! += 1) {
    const candidate = forger.forge({ z }).signature;
    if (candidate[0] !== 0) continue;
    return [
      ...drafts,
      make(
        'c-tilde is wrong only after a zero byte',
        flags,
        ['commitment-as-string'],
        shop.flip(candidate, 1),
      ),
    ];
  }
}

function hintCounts({ p }: Workshop, forger: Forger, make: Maker): Draft[] {
  const { omega, k } = p;
  const flags = ['InvalidHintsEncoding'];

  // The counts follow the positions, so a verifier that reads on takes them for positions. With
  // these they are in order: omega - k, ..., omega - 2, then `count`.
  function overfull(count: number): Buffer {
    const counts = [...times(k - 1, (i) => omega - k + i), count];
    const section = [...times(omega - 2, (j) => j), 1, 2, ...counts];
    const hints = counts.map((end, i) => section.slice(counts[i - 1] ?? 0, end));
    assert.equal(
      new Set(hints.flatMap((row, i) => row.map((j) => N * i + j))).size,
      Math.min(count, omega + k),
    );
    return forger.forge({ hints, section }).signature;
  }

  const backwards = [...times(omega, () => 0), ...times(k - 1, () => 1), 0];
  const full = times(omega, (j) => N - omega + j);
  return [
    make('no hints', VALID_EDGE, ['no-hints-faults'], forger.forge({ hints: [] }).signature),
    make(
      'omega hints in the last polynomial, up to position 255',
      VALID_EDGE,
      ['hints-count-bound-low', 'hints-position-signed'],
      forger.forge({ hints: [...times(k - 1, () => []), full] }).signature,
    ),
    make(
      'a hint at position 0 of each polynomial',
      VALID_EDGE,
      ['hints-order-across-polynomials', 'hints-position-zero-skipped'],
      forger.forge({ hints: times(k, () => [0]) }).signature,
    ),
    make(
      'omega + 1 hints, the last being the first count',
      [...flags, 'BoundaryCondition'],
      ['hints-count-bound-high', 'hints-count-unchecked'],
      overfull(omega + 1),
    ),
    make(
      'omega + k hints, which fill the hint section',
      flags,
      ['hints-count-unchecked'],
      overfull(omega + k),
    ),
    make(
      '255 hints, which lead past the end of the signature',
      flags,
      ['hints-count-unchecked'],
      overfull(255),
    ),
    make(
      'the last hint count goes backwards',
      flags,
      ['hints-backwards-accepted'],
      forger.forge({ hints: [[0]], section: backwards }).signature,
    ),
  ];
}

function zBounds({ p }: Workshop, forger: Forger, make: Maker): Draft[] {
  const bound = p.gamma1 - p.beta;
  // One place in each of 16 vector lanes, from the first coefficient to the last. Lanes 8 apart
  // have opposite signs.
  const places = times(16, (lane) => ({
    i: Math.floor((lane * p.l) / 16),
    j: 17 * lane,
    sign: (lane + (lane >> 3)) % 2 === 1 ? 1 : -1,
  }));
  function signatureWith(size: number, chosen: typeof places): Buffer {
    const z = forger.z();
    for (const { i, j, sign } of chosen) z[i]![j] = sign * size;
    assert.equal(norm(z), size);
    return forger.forge({ z }).signature;
  }
  const flags = ['InfinityNormViolation', 'BoundaryCondition'];
  const atBound = (p.standard ? places : [places[1]!, places[15]!]).map((place) => {
    const { i, j, sign } = place;
    const catches = ['verify-z-bound-high', 'verify-z-unchecked'];
    if (sign < 0) catches.push('verify-z-ones-complement');
    if (j === 0) catches.push('verify-z-first-unchecked');
    if (j === N - 1) catches.push('verify-z-last-unchecked');
    return make(
      `z[${i}][${j}] = ${sign < 0 ? '-(gamma1 - beta)' : 'gamma1 - beta'}`,
      flags,
      catches,
      signatureWith(bound, [place]),
    );
  });
  return [
    make(
      '|z| = gamma1 - beta - 1 in each of 16 lanes',
      VALID_EDGE,
      ['verify-z-bound-low'],
      signatureWith(bound - 1, places),
    ),
    ...atBound,
    make(
      'a coefficient of z is gamma1',
      flags,
      ['verify-z-unchecked'],
      signatureWith(p.gamma1, [places[1]!]),
    ),
  ];
}

function rounding({ p }: Workshop, forger: Forger, make: Maker): Draft[] {
  const { gamma2 } = p;
  const top = (Q - 1) / (2 * gamma2) - 1;
  // The value's name, the value, its high and low bits, the hint, and the fault.
  const edges: [string, number, number, number, 0 | 1, string][] = [
    ['2 gamma2', 2 * gamma2, 1, 0, 1, 'use-hint-up-at-zero'],
    ['2 gamma2 + 1', 2 * gamma2 + 1, 1, 1, 1, 'use-hint-down-at-one'],
    ['gamma2', gamma2, 0, gamma2, 0, 'high-bits-rounds-up'],
    ['gamma2 + 1', gamma2 + 1, 1, 1 - gamma2, 0, 'high-bits-rounds-down'],
    ['0', 0, 0, 0, 1, 'use-hint-no-wrap-down'],
    ['q - 1 - gamma2', Q - 1 - gamma2, top, gamma2, 1, 'use-hint-no-wrap-up'],
    ['q - gamma2', Q - gamma2, 0, -gamma2, 0, 'high-bits-wraps-late'],
    ['q - 1', Q - 1, 0, -1, 0, 'high-bits-no-wrap-at-q-1'],
  ];
  return (p.standard ? edges : edges.slice(0, 1)).map(([name, value, r1, r0, hint, fault]) => {
    assert.deepEqual([highBits(value, gamma2), lowBits(value, gamma2)], [r1, r0]);
    return make(`UseHint(${hint}, ${name})`, VALID_EDGE, [fault], forger.forgeWithW(value, hint));
  });
}

/** Each is signed as a verifier without the check would see it. */
function inputs({ p }: Workshop, forger: Forger, make: Maker): Draft[] {
  if (!p.standard) return [];
  const refused = invalidInputs(p).flatMap(({ comment, input, flags, catches }) => {
    if (input.interface === 'externalMu') {
      return make(comment, flags, catches, forger.forge({ mu: input.mu }).signature, input);
    }
    if (input.interface !== 'preHash') return [];
    const oid = format(p, { ...input, context: undefined, digest: new Uint8Array(64) }).subarray(
      2,
      -64,
    );
    const context = input.context ?? new Uint8Array(0);
    const mu = hash(
      p.wide,
      forger.tr,
      Uint8Array.of(1, context.length),
      context,
      oid,
      input.digest,
    );
    return make(comment, flags, catches, forger.forge({ mu }).signature, input);
  });
  const internal = forger.forge({
    mu: forger.mu({ interface: 'internal', message: MESSAGE }),
  }).signature;
  return [
    make(
      "the message was signed as M'",
      ['InvalidSignature'],
      ['internal-offered-as-pure'],
      internal,
    ),
    ...refused,
  ];
}

/** With no hints a signature ends in zeros, and with t1 = 0 so does the key. */
function lengths(shop: Workshop, forger: Forger, make: Maker): Draft[] {
  const { p } = shop;
  const { signature } = forger.forge({ hints: [] });
  const keyCases = [-1, 1].flatMap((change) => {
    const publicKey = shop.resize(forger.keys.publicKey, change);
    const makeForKey = under({ publicKey }, 'ZeroPublicKey');
    const comment = `public key ${change < 0 ? 'without its last byte, a zero' : 'with a zero byte added'}`;
    const flags = ['IncorrectPublicKeyLength'];
    const mu = hash(p.wide, hash(p.tr, publicKey), format(p, pure(MESSAGE)));
    return [
      makeForKey(comment, flags, ['public-key-resized'], signature),
      ...(p.standard
        ? [
            makeForKey(
              `${comment}, and hashed so`,
              flags,
              ['public-key-length-unchecked'],
              forger.forge({ mu }).signature,
            ),
          ]
        : []),
    ];
  });
  const short = shop.resize(signature, -1);
  return [
    make(
      'signature without its last byte, a zero',
      ['IncorrectSignatureLength'],
      ['signature-length-unchecked'],
      short,
    ),
    ...keyCases,
  ];
}

export function forgedCases(shop: Workshop): Draft[] {
  const forger = new Forger(shop);
  const make = under(forger.keys, 'ZeroPublicKey');
  return [commitments, hintCounts, zBounds, rounding, inputs, lengths].flatMap((part) =>
    part(shop, forger, make),
  );
}
