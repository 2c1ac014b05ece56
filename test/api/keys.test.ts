import { inspect } from 'node:util';
import { PrivateKey, PublicKey, sizes } from 'mldsa';
import { describe, expect, test } from 'vitest';
import { ALGORITHMS, codeOf, keyOf } from './support';

describe.each(ALGORITHMS)('%s', (algorithm) => {
  const size = sizes[algorithm];

  test('everything has the length that sizes gives', () => {
    const key = PrivateKey.generate(algorithm);
    expect({
      seed: key.export('seed').length,
      expanded: key.export('expanded').length,
      publicKey: key.publicKey.export('raw').length,
      signature: key.sign('').length,
    }).toEqual(size);
    expect([key.algorithm, key.publicKey.algorithm]).toEqual([algorithm, algorithm]);
  });

  test('a key comes back from its seed and from its expanded form', () => {
    const key = PrivateKey.generate(algorithm);
    const signature = key.sign('message', { deterministic: true });
    for (const copy of [
      PrivateKey.fromSeed(algorithm, key.export('seed')),
      PrivateKey.fromExpanded(algorithm, key.export('expanded')),
    ]) {
      expect(copy.publicKey.equals(key.publicKey)).toBe(true);
      expect(copy.sign('message', { deterministic: true })).toEqual(signature);
    }
  });

  test('wrong lengths are named', () => {
    for (const change of [-1, 1]) {
      expect(codeOf(() => PrivateKey.fromSeed(algorithm, Buffer.alloc(32 + change)))).toBe(
        'IncorrectPrivateKeyLength',
      );
      expect(
        codeOf(() => PrivateKey.fromExpanded(algorithm, Buffer.alloc(size.expanded + change))),
      ).toBe('IncorrectPrivateKeyLength');
      expect(
        codeOf(() => PublicKey.fromBytes(algorithm, Buffer.alloc(size.publicKey + change))),
      ).toBe('IncorrectPublicKeyLength');
    }
    expect(() => PublicKey.fromBytes(algorithm, Buffer.alloc(5))).toThrow(
      `must be ${size.publicKey} bytes long; got 5`,
    );
  });

  test.each([
    ['rho', 0],
    ['tr', 64],
    ['s1', 128],
    ['t0', size.expanded - 1],
  ])('an expanded key with a changed %s is refused', (_, offset) => {
    const sk = keyOf(algorithm).export('expanded');
    sk[offset] ^= 1;
    expect(codeOf(() => PrivateKey.fromExpanded(algorithm, sk))).toBe('InvalidPrivateKey');
  });
});

test('generated keys differ', () => {
  const seeds = Array.from({ length: 300 }, () =>
    PrivateKey.generate('ML-DSA-44').export('seed').toString('hex'),
  );
  expect(new Set(seeds).size).toBe(300);
});

test('an algorithm may be in any letter case, and nothing else passes', () => {
  expect(PrivateKey.generate('ml-Dsa-65').algorithm).toBe('ML-DSA-65');
  for (const name of ['ML-DSA-66', 'Dilithium3-r3.1', 'constructor', '', 65, undefined]) {
    expect(() => PrivateKey.generate(name)).toThrow(/^algorithm must be one of ML-DSA-44, /);
  }
});

test.each([
  'ML_DSA_65',
  'MLDSA65',
  'mldsa65',
  'ML DSA 65',
  'id-ml-dsa-65',
  'PQ_SIGN_ML_DSA_65',
  'PQ_SIGN_ML_DSA_65_EXTERNAL_MU',
])('an algorithm may be spelt %s', (algorithm) => {
  const { publicKey } = PrivateKey.generate(algorithm);
  expect(publicKey.algorithm).toBe('ML-DSA-65');
  expect(PublicKey.import(publicKey.export('pem'), { algorithm })).toEqual(publicKey);
});

test.each([
  ['SHA2-256', 32, ['SHA-256', 'SHA256', 'sha-256', 'SHA_256', 'sha2-256']],
  ['SHA2-384', 48, ['SHA-384', 'SHA384']],
  ['SHA2-512/256', 32, ['SHA-512/256', 'SHA512-256', 'sha512_256']],
  ['SHA3-256', 32, ['SHA3_256', 'Sha3-256']],
  ['SHA3-384', 48, ['sha3_384']],
  ['SHAKE-256', 64, ['SHAKE256', 'shake-256']],
])('%s has other spellings', (hash, length, spellings) => {
  const sign = (name) => keyOf().signDigest(name, Buffer.alloc(length), { deterministic: true });
  for (const name of spellings) expect(sign(name).equals(sign(hash))).toBe(true);
  expect(() => sign(`${hash}0`)).toThrow(/^hash must be one of/);
});

test('keys neither keep nor share the memory of their inputs and exports', () => {
  const seed = Buffer.alloc(32, 7);
  const key = PrivateKey.fromSeed('ML-DSA-44', seed);
  const pk = key.publicKey.export('raw');
  const publicKey = PublicKey.fromBytes('ML-DSA-44', pk);
  for (const bytes of [
    seed,
    pk,
    key.export('seed'),
    key.export('expanded'),
    publicKey.export('raw'),
  ])
    bytes.fill(0);
  expect(key.export('seed')).toEqual(Buffer.alloc(32, 7));
  expect(publicKey.equals(keyOf().publicKey)).toBe(true);
  expect(publicKey.verify('message', key.sign('message'))).toBe(true);
});

test('equals tells keys apart, and refuses what is no key', () => {
  const { publicKey } = keyOf();
  expect(publicKey.equals(keyOf('ML-DSA-44', 8).publicKey)).toBe(false);
  expect(publicKey.equals(keyOf('ML-DSA-65').publicKey)).toBe(false);
  expect(() => publicKey.equals(keyOf())).toThrow('must be a PublicKey');
});

test('a key from its expanded form has no seed', () => {
  const key = PrivateKey.fromExpanded('ML-DSA-44', keyOf().export('expanded'));
  expect(codeOf(() => key.export('seed'))).toBe('SeedUnavailable');
});

test('an unknown format is a TypeError', () => {
  expect(() => keyOf().export('raw')).toThrow(TypeError);
  expect(() => keyOf().publicKey.export('seed')).toThrow(TypeError);
});

test.each(['destroy', Symbol.dispose])('after %s only the public key works', async (method) => {
  const key = keyOf();
  const signature = key.sign('message');
  key[method]();
  key[method]();
  const calls = [
    () => key.sign('message'),
    () => key.signMu(Buffer.alloc(64)),
    () => key.signDigest('sha512', Buffer.alloc(64)),
    () => key.export('seed'),
    () => key.export('expanded'),
  ];
  for (const call of calls) expect(codeOf(call)).toBe('KeyDestroyed');
  await expect(key.signAsync('message')).rejects.toMatchObject({ code: 'KeyDestroyed' });
  await expect(key.signBatch([])).rejects.toMatchObject({ code: 'KeyDestroyed' });
  expect(key.publicKey.verify('message', signature)).toBe(true);
});

test('the constructors say what to use instead', () => {
  expect(() => new PrivateKey('ML-DSA-44')).toThrow('use PrivateKey.generate');
  expect(() => new PublicKey('ML-DSA-44')).toThrow('use PublicKey.fromBytes');
});

test('a key prints as its algorithm', () => {
  expect(inspect(keyOf(), { breakLength: Infinity })).toBe(
    "PrivateKey { algorithm: 'ML-DSA-44', publicKey: PublicKey { algorithm: 'ML-DSA-44' } }",
  );
});
