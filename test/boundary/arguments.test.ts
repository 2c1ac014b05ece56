import { MlDsaError, PrivateKey, PublicKey, verifyBatch } from 'mldsa';
import { signInternal, verifyInternal } from 'mldsa/hazmat';
import { LegacyPrivateKey, LegacyPublicKey } from 'mldsa/legacy';
import { describe, expect, test } from 'vitest';
import {
  digest,
  INPUTS,
  key,
  legacyKey,
  message,
  NOT_BYTES,
  outcomeOf,
  publicKey,
  random,
  seed,
  signature,
} from './support';

const LENGTH_CODES = {
  seed: 'IncorrectPrivateKeyLength',
  sk: 'IncorrectPrivateKeyLength',
  pk: 'IncorrectPublicKeyLength',
  mu: 'IncorrectMuLength',
  digest: 'IncorrectDigestLength',
  random: 'IncorrectRandomLength',
  signature: 'IncorrectSignatureLength',
  context: 'InvalidContext',
  der: 'InvalidKeyEncoding',
};

/** The package's own words, not an accident such as "x is not a function". */
const CLEAR = /must be|expected|unknown option|use \w+\./;

async function expectTypeError(call, label) {
  const error = await outcomeOf(call);
  expect(error, label).toBeInstanceOf(TypeError);
  expect(error.message, label).toMatch(CLEAR);
}

describe.each(INPUTS)('$entry: $name', ({ entry, name, valid, call }) => {
  test('refuses every wrong type', async () => {
    const wrong = [...NOT_BYTES];
    if (!['context', 'random'].includes(name) || entry === 'signInternal') wrong.push(undefined);
    if (!['message', 'context', 'der'].includes(name)) wrong.push('x'.repeat(valid.length));
    for (const [index, value] of wrong.entries()) {
      // To `import`, any object may be a JWK.
      if (name === 'der' && (await outcomeOf(() => call(value))) instanceof MlDsaError) continue;
      await expectTypeError(() => call(value), `value ${index}`);
    }
  });

  if (!(name in LENGTH_CODES)) return;
  test('refuses every wrong length', async () => {
    const { length } = valid;
    const lengths =
      name === 'context'
        ? [256, 256 + length, 65_536 + length]
        : [0, 1, length - 1, length + 1, 2 * length, length + 256, length + 65_536];
    const givesFalse = /verify(?!OrThrow)/.test(entry) && ['signature', 'context'].includes(name);
    for (const wrong of lengths) {
      const outcome = await outcomeOf(() => call(Buffer.concat([valid], wrong)));
      if (givesFalse) expect(outcome, `${wrong} bytes`).toBe(false);
      else expect(outcome.code, `${wrong} bytes`).toBe(LENGTH_CODES[name]);
    }
  });
});

const NOT_NAMES = [...NOT_BYTES, undefined, '', '__proto__', 'constructor', seed];

test.each([
  ['generate', (value) => PrivateKey.generate(value)],
  ['fromSeed', (value) => PrivateKey.fromSeed(value, seed)],
  ['fromExpanded', (value) => PrivateKey.fromExpanded(value, seed)],
  ['fromBytes', (value) => PublicKey.fromBytes(value, seed)],
  ['legacy fromSeed', (value) => LegacyPrivateKey.fromSeed(value, seed)],
  ['legacy fromExpanded', (value) => LegacyPrivateKey.fromExpanded(value, seed)],
  ['legacy fromBytes', (value) => LegacyPublicKey.fromBytes(value, seed)],
  ['signDigest', (value) => key.signDigest(value, digest)],
  ['verifyDigest', (value) => publicKey.verifyDigest(value, digest, signature)],
  ['private export', (value) => key.export(value)],
  ['public export', (value) => publicKey.export(value)],
  ['legacy private export', (value) => legacyKey.export(value)],
  ['legacy public export', (value) => legacyKey.publicKey.export(value)],
])('%s refuses what is not one of its names', async (_, call) => {
  for (const [index, value] of NOT_NAMES.entries()) {
    await expectTypeError(() => call(value), `value ${index}`);
  }
});

const impostorsOf = (real) => [
  undefined,
  null,
  1,
  {},
  { ...real },
  Object.create(real),
  new Proxy(real, {}),
  ...[key, publicKey, legacyKey, legacyKey.publicKey].filter((other) => other !== real),
];

test.each([
  ['signInternal', key, (value) => signInternal(value, message, random)],
  ['verifyInternal', publicKey, (value) => verifyInternal(value, message, signature)],
  ['equals', publicKey, (value) => publicKey.equals(value)],
  ['verifyBatch', publicKey, (value) => verifyBatch([{ publicKey: value, message, signature }])],
])('%s refuses an impostor', async (_, real, call) => {
  for (const [index, value] of impostorsOf(real).entries()) {
    await expectTypeError(() => call(value), `value ${index}`);
  }
});

test.each([
  ['sign', (options) => key.sign(message, options)],
  ['signAsync', (options) => key.signAsync(message, options)],
  ['signBatch', (options) => key.signBatch([message], options)],
  ['signMu', (options) => key.signMu(new Uint8Array(64), options)],
  ['signDigest', (options) => key.signDigest('sha256', digest, options)],
  ['verify', (options) => publicKey.verify(message, signature, options)],
  ['verifyOrThrow', (options) => publicKey.verifyOrThrow(message, signature, options)],
  ['verifyAsync', (options) => publicKey.verifyAsync(message, signature, options)],
  ['verifyDigest', (options) => publicKey.verifyDigest('sha256', digest, signature, options)],
  ['verifyBatch', (options) => verifyBatch([], options)],
  ['computeMu', (options) => publicKey.computeMu(message, options)],
  ['computeMuAsync', (options) => publicKey.computeMuAsync(message, options)],
  ['private import', (options) => PrivateKey.import(key.export('der'), options)],
  ['public import', (options) => PublicKey.import(publicKey.export('der'), options)],
  ['export', (options) => key.export('der', options)],
])('%s refuses options of the wrong type', async (_, call) => {
  const wrong = [null, true, 'context', seed, [], () => ({}), new Map(), { ctx: '' }];
  for (const [index, value] of [...wrong, { deterministic: 1 }, { signal: {} }].entries()) {
    await expectTypeError(() => call(value), `value ${index}`);
  }
});

/** Arguments that would do with the right `this`, where they are not a message alone. */
const ARGUMENTS = {
  signBatch: [[[message]]],
  signMu: [[new Uint8Array(64)]],
  signDigest: [['sha256', digest]],
  verify: [[message, signature]],
  verifyOrThrow: [[message, signature]],
  verifyAsync: [[message, signature]],
  verifyMu: [[new Uint8Array(64), signature]],
  verifyDigest: [['sha256', digest, signature]],
  equals: [[publicKey]],
  export: ['seed', 'expanded', 'raw', 'der', 'pem', 'jwk'].map((format) => [format]),
};

test.each([key, publicKey, legacyKey, legacyKey.publicKey].map((k) => [k.constructor.name, k]))(
  'every method of %s refuses a foreign this',
  async (_, real) => {
    // Symbol.dispose only calls this.destroy().
    const methods = Object.getOwnPropertyNames(Object.getPrototypeOf(real)).filter(
      (m) => m !== 'constructor',
    );
    expect(methods).toContain('export');
    for (const method of methods) {
      for (const args of ARGUMENTS[method] ?? [[message]]) {
        for (const [index, foreign] of impostorsOf(real).entries()) {
          const outcome = await outcomeOf(() => real[method].apply(foreign, args));
          expect(outcome, `${method} on value ${index}`).toBeInstanceOf(TypeError);
        }
      }
    }
  },
);

test('a batch is an array, with no holes', async () => {
  const holey = Object.assign([], { length: 2 });
  for (const value of [undefined, null, 'ab', seed, { length: 0 }, new Set(), holey]) {
    await expectTypeError(() => key.signBatch(value));
    await expectTypeError(() => verifyBatch(value));
  }
});
