// The signing cases of one parameter set.
import assert from 'node:assert/strict';
import type { Input, Keys } from '../../dist/conformance/index.js';
import { skEncode } from '../model/encoding.mts';
import { N } from '../model/parameters.mts';
import type { Parameters } from '../model/parameters.mts';
import { each, norm } from '../model/ring.mts';
import { completeKey } from '../model/scheme.mts';
import type { KeyPair, Signing } from '../model/scheme.mts';
import { aimCt0, HUNDREDS_OF_ATTEMPTS, withLargeT0, withT0 } from './crafted-t0.mts';
import { numberedMessage, numberedSeed } from './found.mts';
import { ENDS_IN_ZERO, keyGoals, messageGoals, nearMiss } from './goals.mts';
import { CONTEXT, digestInput, invalidInputs, validInputs } from './inputs.mts';
import type { InputCase } from './inputs.mts';
import { canReachCt0Bound, LargeCt0 } from './large-ct0.mts';
import type { Terms } from './large-ct0.mts';
import { counting, MESSAGE, pure } from './workshop.mts';
import type { Draft, Workshop } from './workshop.mts';

function valid(
  shop: Workshop,
  { comment, input, flags, catches }: InputCase,
  rnd?: Uint8Array,
  identity = shop.baseline,
): Draft {
  const { signature } = shop.sign(input, rnd, identity);
  const task = { operation: 'sign', input, rnd, signature } as const;
  return {
    comment,
    result: 'valid',
    flags: ['ValidSignature', ...flags],
    catches,
    keys: identity.signing,
    task,
  };
}

function invalid(keys: Keys, { input, ...labels }: InputCase, rnd?: Uint8Array): Draft {
  const task = { operation: 'sign', input, rnd, signature: new Uint8Array(0) } as const;
  return { ...labels, result: 'invalid', keys, task };
}

function inputs(shop: Workshop): Draft[] {
  const drafts = validInputs(shop.p).map((inputCase) => valid(shop, inputCase));
  drafts[0]!.catches.push(
    'keygen-domain-swapped',
    'inverse-ntt-overflows',
    's1-bound-low',
    's2-bound-low',
    'mask-repeats-aabb',
    'mask-repeats-a0b0',
    'mask-repeats-abab',
    'mask-seed-without-mu',
    'k-cleared',
  );
  drafts.find(({ comment }) => comment === 'short context')?.catches.push('context-taken-for-rnd');
  return [
    ...drafts,
    ...invalidInputs(shop.p).map((inputCase) => invalid(shop.baseline.signing, inputCase)),
  ];
}

function hedged(shop: Workshop): Draft[] {
  if (!shop.p.standard) return [];
  const oneOfEach: Input[] = [
    digestInput('SHA2-512'),
    { interface: 'internal', message: MESSAGE },
    { interface: 'externalMu', mu: counting(64) },
    pure(MESSAGE, CONTEXT),
  ];
  const catches = [
    'rnd-ignored',
    'rnd-after-mu',
    'hedged-mask-seed-without-mu',
    'hedged-k-cleared',
  ];
  return [
    ...oneOfEach.map((input) =>
      valid(
        shop,
        { comment: `hedged signing, ${input.interface}`, input, flags: ['Randomized'], catches },
        counting(32),
      ),
    ),
    ...[31, 33].map((length) =>
      invalid(
        shop.baseline.signing,
        {
          comment: `rnd of ${length} bytes`,
          input: pure(MESSAGE),
          flags: ['IncorrectRandomLength', 'Randomized'],
          catches: ['rnd-length-unchecked'],
        },
        counting(length),
      ),
    ),
  ];
}

function searched(shop: Workshop): Draft[] {
  const messages = messageGoals(shop.p).map((goal) => {
    const input = shop.confirm(goal, numberedMessage, (found) => shop.sign(found).attempts);
    return valid(shop, { ...goal, input, flags: [goal.flag] });
  });
  const keys = keyGoals(shop.p).map((goal) => {
    const identity = shop.confirm(
      goal,
      (n) => shop.identity(numberedSeed(n)),
      ({ pair }) => pair,
    );
    return valid(shop, { ...goal, input: pure(MESSAGE), flags: [goal.flag] }, undefined, identity);
  });
  return [...messages, ...keys];
}

function keyLengths(shop: Workshop): Draft[] {
  const refused = (comment: string, keys: Keys, fault: string): Draft =>
    invalid(keys, {
      comment,
      input: pure(MESSAGE),
      flags: ['IncorrectPrivateKeyLength'],
      catches: [fault],
    });
  const { sk } = shop.confirm(
    ENDS_IN_ZERO,
    (n) => shop.identity(numberedSeed(n)).pair,
    (pair) => pair,
  );
  const fault = 'private-key-length-unchecked';
  return [
    ...[0, 31, 33].map((length) =>
      refused(`seed of ${length} bytes`, { seed: counting(length) }, 'seed-length-unchecked'),
    ),
    refused('private key without its last byte, a zero', { expanded: shop.resize(sk, -1) }, fault),
    refused('private key with a zero byte added', { expanded: shop.resize(sk, 1) }, fault),
  ];
}

/** t0 and tr are made to match, so that only the range gives these keys away. */
function secretsOutOfRange(shop: Workshop): Draft[] {
  const { p, baseline } = shop;
  function refused(name: 's1' | 's2', place: 'first' | 'last', value: number): Draft {
    const vector = each(baseline.pair[name], (x) => x);
    if (place === 'first') vector[0]![0] = value;
    else vector.at(-1)![N - 1] = value;
    assert.equal(norm(vector), -value);
    const { sk } = completeKey(p, { ...baseline.pair, [name]: vector });
    const catches = [`${name}-unchecked`];
    if (value === -p.eta - 1) catches.push(`${name}-bound-high`);
    if (place === 'last') catches.push(`${name}-last-unchecked`);
    const comment = `the ${place} coefficient of ${name} is ${value}`;
    return invalid(
      { expanded: shop.derive(baseline.pair.sk, sk) },
      { comment, input: pure(MESSAGE), flags: ['InvalidPrivateKey'], catches },
    );
  }
  const lowestEncodable = p.eta === 2 ? -5 : -11;
  return [
    refused('s1', 'last', -p.eta - 1),
    refused('s2', 'last', -p.eta - 1),
    ...(p.standard
      ? [refused('s1', 'first', lowestEncodable), refused('s2', 'first', lowestEncodable)]
      : []),
  ];
}

/** FIPS 204 lets a signer trust t0 and tr. One that does must give exactly this signature. */
function acceptable(
  shop: Workshop,
  pair: KeyPair,
  { input, flags, ...labels }: InputCase,
  { signature }: Signing = shop.signWith(pair, input),
): Draft {
  return {
    ...labels,
    result: 'acceptable',
    flags: ['InvalidPrivateKey', 'InconsistentPrivateKey', ...flags],
    keys: { expanded: shop.derive(shop.baseline.pair.sk, pair.sk) },
    task: { operation: 'sign', input, signature },
  };
}

function inconsistentKeys(shop: Workshop): Draft[] {
  const {
    p,
    baseline: { pair },
  } = shop;
  const input = pure(MESSAGE);
  const t0Cases = (['first', 'last'] as const).map((place) => {
    const t0 = each(pair.t0, (x) => x);
    if (place === 'first') t0[0]![0]! ^= 1;
    else t0.at(-1)![N - 1]! ^= 1;
    const comment = `the ${place} coefficient of t0 is off by one`;
    return acceptable(shop, withT0(p, pair, t0), {
      comment,
      input,
      flags: [],
      catches: ['t0-unchecked'],
    });
  });
  // External mu does not use tr, so the signature is that of the good key and stays compact.
  const trInput: Input = p.standard ? { interface: 'externalMu', mu: counting(64) } : input;
  const wrongTr = (at: number, signed: Input): Draft => {
    const tr = pair.tr.map((byte, i) => (i === at ? byte ^ 1 : byte));
    const comment = `byte ${at} of tr has a bit flipped`;
    return acceptable(
      shop,
      { ...pair, tr, sk: skEncode(p, { ...pair, tr }) },
      { comment, input: signed, flags: [], catches: ['tr-unchecked'] },
    );
  };
  return [...t0Cases, wrongTr(p.tr - 1, input), ...(p.standard ? [wrongTr(0, trInput)] : [])];
}

/** The values of ct0 to aim at. Only ML-DSA-44 can reach them. */
function ct0Targets(p: Parameters): { target: number; comment: string; catches: string[] }[] {
  if (!canReachCt0Bound(p)) return [];
  const tooLax = ['sign-ct0-bound-high', 'sign-ct0-unchecked'];
  return [
    {
      target: p.gamma2 - 1,
      comment: 'the accepted attempt has ||ct0|| = gamma2 - 1',
      catches: ['sign-ct0-bound-low'],
    },
    { target: p.gamma2, comment: 'an attempt is rejected only for gamma2 in ct0', catches: tooLax },
    {
      target: -p.gamma2,
      comment: 'an attempt is rejected only for -gamma2 in ct0',
      catches: [...tooLax, 'sign-ct0-ones-complement'],
    },
  ];
}

function ct0WithGoodKeys(shop: Workshop): Draft[] {
  return ct0Targets(shop.p).map(({ target, ...labels }) => {
    const search = new LargeCt0(shop.p, shop.baseline.pair);
    const { input } = search;
    const terms = shop.confirm(
      search,
      (found: Terms) => found,
      (found) => found,
    );
    const pair = search.keyFor(terms, target)!;
    return {
      ...labels,
      result: 'valid',
      flags: ['ValidSignature', 'BoundaryCondition'],
      keys: { expanded: pair.sk, publicKey: pair.pk },
      task: { operation: 'sign', input, signature: shop.signWith(pair, input).signature },
    };
  });
}

/** For signers that have no external mu. */
function ct0WithCraftedT0(shop: Workshop): Draft[] {
  const { p, baseline } = shop;
  return ct0Targets(p).map(({ target, ...labels }) => {
    for (let number = 0; ; number++) {
      const input = numberedMessage(number);
      const pair = aimCt0(p, baseline.pair, shop.sign(input).attempts.at(-1)!.c.poly, target);
      const signing = shop.signWith(pair, input);
      const holds =
        Math.abs(target) < p.gamma2
          ? signing.attempts.at(-1)!.sizes.ct0 === Math.abs(target)
          : nearMiss(signing.attempts, 'ct0', p.gamma2, ({ ct0 }) => ct0.at(-1)![0] === target);
      if (holds)
        return acceptable(shop, pair, { ...labels, input, flags: ['BoundaryCondition'] }, signing);
    }
  });
}

function hundredsOfAttempts(shop: Workshop): Draft[] {
  if (!shop.p.standard) return [];
  const pair = withLargeT0(shop.p, shop.baseline.pair);
  const { input, signing } = shop.confirm(
    HUNDREDS_OF_ATTEMPTS,
    (number) => ({
      input: numberedMessage(number),
      signing: shop.signWith(pair, numberedMessage(number)),
    }),
    (found) => found.signing.attempts,
  );
  const comment = `signing takes ${signing.attempts.length} attempts`;
  const catches = ['sign-256-attempts', 'mask-counter-one-byte'];
  return [acceptable(shop, pair, { comment, input, flags: ['ManySteps'], catches }, signing)];
}

export function signingCases(shop: Workshop): Draft[] {
  return [
    inputs,
    hedged,
    searched,
    keyLengths,
    secretsOutOfRange,
    inconsistentKeys,
    ct0WithGoodKeys,
    ct0WithCraftedT0,
    hundredsOfAttempts,
  ].flatMap((make) => make(shop));
}
