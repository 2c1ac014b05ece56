// The same calls go to the real noble and to ours, and must end in the same way.
import { runInNewContext } from 'node:vm';
import { blake2b } from '@noble/hashes/blake2.js';
import { sha1 } from '@noble/hashes/legacy.js';
import * as sha2 from '@noble/hashes/sha2.js';
import * as sha3 from '@noble/hashes/sha3.js';
import * as noble from '@noble/post-quantum/ml-dsa.js';
import * as fc from 'fast-check';
import { PrivateKey } from 'mldsa';
import * as layer from 'mldsa/noble';
import { afterEach, describe, expect, test, vi } from 'vitest';

const bytes = (length, fill = 1) => new Uint8Array(length).fill(fill);
const flipped = (array, at) => array.map((byte, i) => (i === at ? byte ^ 1 : byte));
const message = bytes(33);
const fixed = { extraEntropy: false };

const HASHES = [
  ...['sha224', 'sha256', 'sha384', 'sha512', 'sha512_224', 'sha512_256'].map((name) =>
    Reflect.get(sha2, name),
  ),
  ...['sha3_224', 'sha3_256', 'sha3_384', 'sha3_512', 'keccak_256'].map((name) =>
    Reflect.get(sha3, name),
  ),
  ...['shake128', 'shake256', 'shake128_32', 'shake256_64'].map((name) => Reflect.get(sha3, name)),
  sha1,
  blake2b,
  (input) => sha2.sha512(input),
  'sha512',
  undefined,
];

/** A value with its functions and array types made comparable. */
function shapeOf(value) {
  if (typeof value === 'function') return 'function';
  if (typeof value !== 'object') return value;
  if (ArrayBuffer.isView(value)) {
    return `${value.constructor.name} in ${value.buffer.byteLength}: ${Buffer.from(value).toString('hex')}`;
  }
  const members = Object.entries(value).map(([name, member]) => [name, shapeOf(member)]);
  return { frozen: Object.isFrozen(value), ...Object.fromEntries(members) };
}

function outcomeOf(call, dsa) {
  try {
    return shapeOf(call(dsa));
  } catch (error) {
    return `throws ${error.name}`;
  }
}

afterEach(() => vi.restoreAllMocks());

describe.each([
  ['ml_dsa44', noble.ml_dsa44, layer.ml_dsa44],
  ['ml_dsa65', noble.ml_dsa65, layer.ml_dsa65],
  ['ml_dsa87', noble.ml_dsa87, layer.ml_dsa87],
])('%s', (name, real, ours) => {
  const { secretKey, publicKey } = real.keygen(bytes(32));
  const signature = real.sign(message, secretKey, fixed);

  function same(call) {
    const outcome = outcomeOf(call, ours);
    expect(outcome, String(call)).toEqual(outcomeOf(call, real));
    return outcome;
  }

  test('has the same members', () => {
    same((dsa) => dsa);
    expect(same((dsa) => dsa.prehash(sha2.sha512))).toMatchObject({ info: { type: 'hashml-dsa' } });
  });

  test('makes the same keys and signatures', () => {
    const sized = (length) => fc.uint8Array({ minLength: length, maxLength: length });
    const entropy = fc.oneof(fc.constant(false), sized(32));
    const contexts = fc.option(fc.uint8Array({ maxLength: 255, size: 'max' }), { nil: undefined });
    const agrees = fc.property(
      sized(32),
      fc.uint8Array(),
      contexts,
      entropy,
      sized(64),
      (seed, msg, context, extraEntropy, mu) => {
        const outcome = same((dsa) => {
          const keys = dsa.keygen(seed);
          const pure = dsa.sign(msg, keys.secretKey, { context, extraEntropy });
          const inner = dsa.internal.sign(msg, keys.secretKey, { extraEntropy });
          const ofMu = dsa.internal.sign(mu, keys.secretKey, { extraEntropy, externalMu: true });
          const verdicts = [
            dsa.verify(pure, msg, keys.publicKey, { context }),
            dsa.internal.verify(inner, msg, keys.publicKey),
            dsa.internal.verify(ofMu, mu, keys.publicKey, { externalMu: true }),
            dsa.verify(inner, msg, keys.publicKey),
            dsa.internal.verify(ofMu, mu, keys.publicKey),
          ].join();
          return { keys, derived: dsa.getPublicKey(keys.secretKey), pure, inner, ofMu, verdicts };
        });
        expect(outcome.verdicts).toBe('true,true,true,false,false');
      },
    );
    fc.assert(agrees, { seed: 204, numRuns: 8 });
  });

  test('is hedged by default, and noble verifies the result', () => {
    for (const pick of [(dsa) => dsa, (dsa) => dsa.internal, (dsa) => dsa.prehash(sha2.sha512)]) {
      const [first, second] = [0, 1].map(() => pick(ours).sign(message, secretKey));
      expect(first).not.toEqual(second);
      expect(pick(real).verify(first, message, publicKey)).toBe(true);
    }
    expect(ours.keygen()).not.toEqual(ours.keygen());
  });

  test('accepts and refuses the same pre-hashes', () => {
    const outcomes = HASHES.map((hash) =>
      same((dsa) => {
        const context = bytes(3);
        const made = dsa.prehash(hash).sign(message, secretKey, { context, ...fixed });
        const verdicts = [{ context }, {}].map((opts) =>
          dsa.prehash(hash).verify(made, message, publicKey, opts),
        );
        return { made, verdicts: verdicts.join() };
      }),
    );
    const working = outcomes.filter(({ verdicts }) => verdicts === 'true,false');
    expect(working).toHaveLength({ ml_dsa44: 9, ml_dsa65: 5, ml_dsa87: 3 }[name]);
  });

  test('gives false for a damaged signature', () => {
    for (const at of [0, 100, signature.length - 20, signature.length - 1]) {
      expect(same((dsa) => dsa.verify(flipped(signature, at), message, publicKey))).toBe(false);
    }
  });

  const ODD_BYTES = [
    undefined,
    null,
    'text',
    32,
    true,
    false,
    [1, 2],
    new ArrayBuffer(32),
    new Uint16Array(16),
    new Uint8ClampedArray(32),
    ...[0, 31, 32, 64, 255, 256].map((length) => bytes(length)),
    Buffer.alloc(40, 2).subarray(8),
    runInNewContext('new Uint8Array(32)'),
  ];

  test('treats odd arguments alike', () => {
    // The sets share their checks, and noble is slow: the larger ones get only the last few.
    for (const odd of name === 'ml_dsa44' ? ODD_BYTES : ODD_BYTES.slice(-2)) {
      same((dsa) => (odd === undefined ? 0 : dsa.keygen(odd)));
      same((dsa) => dsa.getPublicKey(odd));
      same((dsa) => dsa.internal.sign(odd, secretKey, { externalMu: true, ...fixed }));
      same((dsa) => dsa.internal.verify(signature, odd, publicKey, { externalMu: true }));
      same((dsa) => dsa.internal.verify(signature, message, publicKey, { externalMu: odd }));
      for (const pick of [(dsa) => dsa, (dsa) => dsa.internal, (dsa) => dsa.prehash(sha2.sha512)]) {
        same((dsa) => pick(dsa).sign(odd, secretKey, fixed));
        same((dsa) => pick(dsa).sign(message, odd));
        same((dsa) => pick(dsa).sign(message, secretKey, { context: odd, ...fixed }));
        same((dsa) =>
          pick(dsa).sign(message, secretKey, { extraEntropy: odd === undefined ? false : odd }),
        );
        same((dsa) => pick(dsa).verify(odd, message, publicKey));
        same((dsa) => pick(dsa).verify(signature, odd, publicKey));
        same((dsa) => pick(dsa).verify(signature, message, odd));
        same((dsa) => pick(dsa).verify(signature, message, publicKey, { context: odd }));
        same((dsa) => pick(dsa).verify(signature, message, publicKey, odd));
      }
    }
  });

  test('treats every odd option alike', () => {
    for (const opts of [
      { ctx: bytes(1), ...fixed },
      { ctx: undefined, ...fixed },
      { externalMu: false, ...fixed },
      Object.assign(Object.create(null), fixed),
      Object.assign(Object.create({ context: bytes(1) }), fixed),
      Object.assign(Object.create({ other: 1 }), fixed),
      new Map(),
    ]) {
      same((dsa) => dsa.sign(message, secretKey, opts));
      same((dsa) => dsa.internal.sign(message, secretKey, opts));
      same((dsa) => dsa.verify(signature, message, publicKey, opts));
    }
  });

  test('leaves its arguments alone, and sees a key that was changed in place', () => {
    const { sign, verify, keygen } = ours;
    const [seed, extraEntropy] = [bytes(32), bytes(32)];
    const keys = keygen(seed);
    expect(verify(sign(message, keys.secretKey, { extraEntropy }), message, keys.publicKey)).toBe(
      true,
    );
    expect([seed, extraEntropy, keys]).toEqual([bytes(32), bytes(32), { secretKey, publicKey }]);
    const next = keygen(bytes(32, 9));
    keys.secretKey.set(next.secretKey);
    keys.publicKey.set(next.publicKey);
    expect(sign(message, keys.secretKey, fixed)).toEqual(real.sign(message, next.secretKey, fixed));
    expect(verify(signature, message, keys.publicKey)).toBe(false);
  });

  test('destroys each secret key before it returns or throws', () => {
    const made = vi.spyOn(PrivateKey, 'fromExpanded');
    ours.sign(message, secretKey);
    ours.getPublicKey(secretKey);
    expect(() => ours.internal.sign(message, secretKey, { externalMu: true })).toThrow(RangeError);
    expect(made.mock.results).toHaveLength(3);
    for (const { value } of made.mock.results) expect(() => value.sign('')).toThrow(/destroyed/);
  });

  test('deliberately refuses an inconsistent key, which noble signs with', () => {
    const invalid = expect.objectContaining({ name: 'MlDsaError', code: 'InvalidPrivateKey' });
    for (const bad of [flipped(secretKey, 64), flipped(secretKey, secretKey.length - 1)]) {
      expect(real.sign(message, bad)).toHaveLength(signature.length);
      expect(() => ours.sign(message, bad)).toThrow(invalid);
      expect(() => ours.getPublicKey(bad)).toThrow(invalid);
    }
    const outOfRange = secretKey.with(128, 0xff);
    expect(() => real.sign(message, outOfRange)).toThrow(/ETA/);
    expect(() => ours.sign(message, outOfRange)).toThrow(invalid);
  });
});
