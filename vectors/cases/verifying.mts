// The verification cases of one parameter set that are made with a genuine key.
import type { Input, Keys } from '../../dist/conformance/index.js';
import { hintsOffset, sigEncode, zBits } from '../model/encoding.mts';
import { times } from '../model/ring.mts';
import { numberedMessage, numberedSeed } from './found.mts';
import { keyGoals, messageGoals, nearMiss } from './goals.mts';
import { CONTEXT, validInputs } from './inputs.mts';
import { counting, MESSAGE, pure, text } from './workshop.mts';
import type { Draft, Workshop } from './workshop.mts';

export type Maker = (
  comment: string,
  flags: string[],
  catches: string[],
  signature: Uint8Array,
  input?: Input,
) => Draft;

/** Makes cases under one public key. A case is valid if it is flagged ValidSignature. */
export function under(keys: Keys, ...keyFlags: string[]): Maker {
  return (comment, flags, catches, signature, input = pure(MESSAGE)) => ({
    comment,
    result: flags.includes('ValidSignature') ? 'valid' : 'invalid',
    flags: [...flags, ...keyFlags],
    catches,
    keys,
    task: { operation: 'verify', input, signature },
  });
}

function inputs(shop: Workshop, make: Maker): Draft[] {
  const drafts = validInputs(shop.p).map(({ comment, input, flags, catches }) =>
    make(comment, ['ValidSignature', ...flags], catches, shop.sign(input).signature, input),
  );
  drafts[0]!.catches.push('reads-past-signature');
  const { signature } = shop.signed;
  const flags = ['InvalidSignature'];
  drafts.push(
    make('another message', flags, ['commitment-unchecked'], signature, pure(text('ML-DSB'))),
  );
  if (!shop.p.standard) return drafts;
  const context = counting(256);
  return [
    ...drafts,
    make(
      'a context that the signer did not give',
      flags,
      ['context-ignored'],
      signature,
      pure(MESSAGE, CONTEXT),
    ),
    make(
      'context of 256 bytes, signed as the start of the message',
      ['InvalidContext'],
      ['context-unchecked', 'context-bound-high'],
      shop.signMessage(Buffer.concat([context, MESSAGE])).signature,
      pure(MESSAGE, context),
    ),
    make("a pure signature's message given as M'", flags, ['internal-formats-message'], signature, {
      interface: 'internal',
      message: MESSAGE,
    }),
  ];
}

function bitFlips(shop: Workshop, make: Maker): Draft[] {
  const { p } = shop;
  const { signature } = shop.signed;
  const hints = hintsOffset(p);
  const flipped = (part: string, at: number, fault = 'commitment-unchecked'): Draft =>
    make(`a bit flipped in ${part}`, ['ModifiedSignature'], [fault], shop.flip(signature, at));
  // The flip must leave the hints in order, or the commitment would never be compared.
  const isApart = (i: number): boolean => signature[hints + i + 1]! - signature[hints + i]! > 1;
  const hint = times(p.omega - 2, (i) => i + 1).find((i) => isApart(i - 1) && isApart(i))!;
  return [
    flipped('c-tilde', 0),
    ...times(p.standard ? p.l : 1, (i) => flipped(`z[${i}]`, p.commitment + 32 * zBits(p) * i)),
    flipped("a hint's position", hints + hint),
    flipped('the last hint count', signature.length - 1, 'hints-failure-accepted'),
  ];
}

/** Each encodes the very hints of a valid signature, so a lax verifier accepts it. */
function hintEncodings(shop: Workshop, make: Maker, number = 0): Draft[] {
  const { p } = shop;
  const input = numberedMessage(number);
  const { signature } = shop.sign(input);
  const start = hintsOffset(p);
  const section = signature.subarray(start);
  const [inFirst, count] = [section[p.omega]!, section.at(-1)!];
  const isSuitable = inFirst >= 2 && count - section.at(-2)! >= 2 && count < p.omega - 1;
  if (!isSuitable) return hintEncodings(shop, make, number + 1);

  const malformed = (comment: string, catches: string[], change: (y: Buffer) => unknown): Draft => {
    const changed = shop.edit(signature, (copy) => change(copy.subarray(start)));
    return make(comment, ['InvalidHintsEncoding'], catches, changed, input);
  };
  const repeat =
    (at: number) =>
    (y: Buffer): void => {
      y.copyWithin(at + 1, at, p.omega - 1);
      for (let i = p.omega; i < y.length; i++) if (y[i]! > at) y[i]!++;
    };
  const swap =
    (at: number) =>
    (y: Buffer): void =>
      y.set([y[at + 1]!, y[at]!], at);
  const repeated = ['hints-repeat-accepted', 'hints-order-unchecked'];
  return [
    malformed(
      'the first two hints are swapped',
      ['hints-order-unchecked', 'hints-first-pair-unchecked'],
      swap(0),
    ),
    malformed('the last two hints are swapped', ['hints-order-unchecked'], swap(count - 2)),
    malformed('the first hint is repeated', [...repeated, 'hints-first-pair-unchecked'], repeat(0)),
    malformed('the last hint is repeated', repeated, repeat(count - 1)),
    malformed(
      'the first byte of padding after the hints is 1',
      ['padding-unchecked', 'padding-first-unchecked'],
      (y) => (y[count] = 1),
    ),
    malformed(
      'the last byte of padding after the hints is 128',
      ['padding-unchecked', 'padding-last-unchecked'],
      (y) => (y[p.omega - 1] = 128),
    ),
  ];
}

function searched(shop: Workshop, make: Maker): Draft[] {
  const { p } = shop;
  const drafts: Draft[] = [];
  for (const goal of messageGoals(p)) {
    const isZAtBound = p.standard && goal.name === 'z at plus';
    if (!goal.verifierCatches && !isZAtBound) continue;
    const input = shop.confirm(goal, numberedMessage, (found) => shop.sign(found).attempts);
    const { signature, attempts } = shop.sign(input);
    if (goal.verifierCatches) {
      drafts.push(
        make(goal.comment, ['ValidSignature', goal.flag], goal.verifierCatches, signature, input),
      );
    } else {
      const rejected = sigEncode(p, nearMiss(attempts, 'z', p.gamma1 - p.beta)!);
      const comment = 'the attempt that a signer rejects only for ||z|| = gamma1 - beta';
      drafts.push(
        make(
          comment,
          ['InfinityNormViolation', goal.flag],
          ['verify-z-bound-high', 'verify-z-unchecked'],
          rejected,
          input,
        ),
      );
    }
  }
  for (const goal of keyGoals(p)) {
    if (!goal.verifierCatches) continue;
    const identity = shop.confirm(
      goal,
      (n) => shop.identity(numberedSeed(n)),
      ({ pair }) => pair,
    );
    const { signature } = shop.sign(pure(MESSAGE), undefined, identity);
    drafts.push(
      under(identity.verifying)(
        goal.comment,
        ['ValidSignature', goal.flag],
        goal.verifierCatches,
        signature,
      ),
    );
  }
  return drafts;
}

function longSignature(shop: Workshop, make: Maker): Draft[] {
  const signature = shop.resize(shop.signed.signature, 1);
  return [
    make(
      'signature with a zero byte added',
      ['IncorrectSignatureLength'],
      ['signature-length-unchecked'],
      signature,
    ),
  ];
}

export function genuineCases(shop: Workshop): Draft[] {
  const make = under(shop.baseline.verifying);
  return [inputs, longSignature, bitFlips, hintEncodings, searched].flatMap((part) =>
    part(shop, make),
  );
}
