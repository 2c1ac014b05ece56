// Composite keys: making them, their formats, and the checks on the classical half.
import { createECDH, generateKeyPairSync } from 'node:crypto';
import { CompositePrivateKey, CompositePublicKey } from 'mldsa/composite';
import { describe, expect, test } from 'vitest';
import { isEdwardsKey } from '../../lib/composite/edwards';
import { openDer } from '../../lib/formats/der';
import {
  SAVED,
  bits,
  encrypt,
  expectRefusal,
  hex,
  integer,
  key as plainKey,
  octets,
  oid,
  pem,
  publicKey as mldsaHalf,
  seed,
  sequence,
  tlv,
} from '../formats/support';
import { runScript } from '../support/process';
import { COMPOSITES } from './support';

const P256 = 'MLDSA44-ECDSA-P256-SHA256';
const RSA = 'MLDSA44-RSA2048-PSS-SHA256';
const ED25519 = 'MLDSA44-Ed25519-SHA512';
const key = CompositePrivateKey.generate(P256);
const rsaKey = CompositePrivateKey.generate(RSA);

const withPublicHalf = (algorithm, half) => () =>
  CompositePublicKey.fromBytes(algorithm, Buffer.concat([mldsaHalf, half]));
const withPrivateHalf = (algorithm, half) => () =>
  CompositePrivateKey.import(Buffer.concat([seed, half]), { algorithm });

// Large RSA keys take seconds each, so one stands for them.
test.each([...COMPOSITES.filter((name) => !name.includes('RSA')), 'MLDSA65-RSA3072-PKCS15-SHA512'])(
  'a new %s key is saved, loaded and signs',
  (algorithm) => {
    const made = CompositePrivateKey.generate(algorithm);
    const loaded = CompositePrivateKey.import(made.export('pem'));
    const publicKey = CompositePublicKey.import(made.publicKey.export('pem'));
    expect(loaded).toEqual(made);
    expect(publicKey.verify('message', loaded.sign('message'))).toBe(true);
  },
);

test('two new keys share neither half', () => {
  const [one, two] = [key, CompositePrivateKey.generate(P256)].map((made) => made.export('raw'));
  expect(one.subarray(0, 32)).not.toEqual(two.subarray(0, 32));
  expect(one.subarray(32)).not.toEqual(two.subarray(32));
});

test('a key is encrypted on request, and never left in the clear by mistake', () => {
  const encrypted = key.export('pem', { passphrase: 'secret' });
  expect(CompositePrivateKey.import(encrypted, { passphrase: 'secret' })).toEqual(key);
  expectRefusal(() => CompositePrivateKey.import(encrypted), 'PassphraseRequired');
  const cheap = encrypt(key.export('der'), 'secret');
  expectRefusal(
    () => CompositePrivateKey.import(cheap, { passphrase: 'x' }),
    'IncorrectPassphrase',
  );
  expect(() => key.export('raw', { passphrase: 'secret' })).toThrow(TypeError);
});

test.each(Object.entries(SAVED))('saved with %s, the text gives the same key', (_, save) => {
  for (const text of [key.export('pem'), key.export('raw').toString('hex')]) {
    expect(CompositePrivateKey.import(save(text), { algorithm: P256 })).toEqual(key);
  }
  expect(CompositePublicKey.import(save(key.publicKey.export('pem')))).toEqual(key.publicKey);
});

test('raw bytes need the algorithm unless their length tells it', () => {
  expect(CompositePublicKey.import(key.publicKey.export('raw'))).toEqual(key.publicKey);
  const asked = ['InvalidKeyEncoding', /give the algorithm/];
  expectRefusal(() => CompositePublicKey.import(rsaKey.publicKey.export('raw')), ...asked);
  expectRefusal(() => CompositePrivateKey.import(key.export('raw')), ...asked);
});

test("text of a raw key's length is no key", () => {
  const text = Buffer.from(
    'error: the secret was not found in the vault, try again'.padEnd(64, '.'),
  );
  for (const input of [text, text.toString('base64')]) {
    expectRefusal(
      () => CompositePrivateKey.import(input, { algorithm: ED25519 }),
      'InvalidKeyEncoding',
    );
  }
});

test.each(['3082', '3051', 'a301', '2d2d'])('a raw key may start with %s', (start) => {
  for (const made of [key, rsaKey, CompositePrivateKey.generate(ED25519)]) {
    const raw = made.export('raw');
    raw.write(start, 'hex');
    expect(CompositePrivateKey.import(raw, { algorithm: made.algorithm }).export('raw')).toEqual(
      raw,
    );
  }
});

test('no call gives out a component, or builds a key from one', () => {
  for (const format of ['seed', 'expanded', 'jwk', 'cose']) {
    expect(() => key.export(format)).toThrow(TypeError);
    expect(() => key.publicKey.export(format)).toThrow(TypeError);
  }
  const statics = Object.getOwnPropertyNames(CompositePrivateKey);
  expect(statics.toSorted()).toEqual(['generate', 'import', 'length', 'name', 'prototype']);
  expect(() => new CompositePrivateKey(P256)).toThrow('use CompositePrivateKey.generate');
  expect(() => new CompositePublicKey(P256)).toThrow('use CompositePublicKey.fromBytes');
  const importing = (input) => () => CompositePrivateKey.import(input);
  expectRefusal(importing(plainKey.export('pem')), 'WrongAlgorithm', /with 'mldsa'/);
  const { privateKey } = generateKeyPairSync('ed25519');
  expectRefusal(importing(privateKey), 'WrongAlgorithm', /Ed25519 key; expected a composite/);
  const two = key.export('pem') + pem('PRIVATE KEY', rsaKey.export('der'));
  expectRefusal(importing(two), 'InvalidKeyEncoding', /two or more/);
});

test('the same bytes under another algorithm are another key', () => {
  const raw = rsaKey.publicKey.export('raw');
  const twin = CompositePublicKey.fromBytes('mldsa44_rsa2048_pkcs15_sha256', raw);
  expect(twin.equals(rsaKey.publicKey)).toBe(false);
  expect(twin).not.toEqual(rsaKey.publicKey);
  expect(twin.verify('a', rsaKey.sign('a'))).toBe(false);
  expect(() => twin.equals(plainKey.publicKey)).toThrow('must be a CompositePublicKey');
});

describe('an ECDSA half', () => {
  const point = key.publicKey.export('raw').subarray(1312);
  const ecKey = (scalar, ...tail) =>
    sequence(integer(1), octets(scalar), tlv(0xa0, oid('2a8648ce3d030107')), ...tail);

  test('must be an uncompressed point on the curve', () => {
    const moved = point.map((byte, i) => (i === 64 ? byte ^ 1 : byte));
    const hybrid = Buffer.concat([Buffer.of(6 + (point[64] & 1)), point.subarray(1)]);
    for (const half of [moved, hybrid, hex('04'.padEnd(130, '0'))]) {
      expectRefusal(withPublicHalf(P256, half), 'InvalidKeyEncoding', /point of its curve/);
    }
    for (const half of [
      hex(''),
      hex('00'),
      point.subarray(0, 33),
      Buffer.concat([point, hex('00')]),
    ]) {
      expectRefusal(withPublicHalf(P256, half), 'IncorrectPublicKeyLength');
    }
  });

  test('must have a secret in range, and no public key but its own', () => {
    const order = hex('ffffffff00000000ffffffffffffffffbce6faada7179e84f3b9cac2fc632551');
    for (const scalar of [Buffer.alloc(32), order]) {
      expectRefusal(withPrivateHalf(P256, ecKey(scalar)), 'InvalidPrivateKey', /out of range/);
    }
    expectRefusal(withPrivateHalf(P256, ecKey(seed.subarray(1))), 'IncorrectPrivateKeyLength');
    const ecdh = createECDH('prime256v1');
    ecdh.setPrivateKey(seed);
    const attached = (raw) => withPrivateHalf(P256, ecKey(seed, tlv(0xa1, bits(raw))));
    expect(attached(ecdh.getPublicKey())().export('raw').subarray(32)).toEqual(ecKey(seed));
    expectRefusal(attached(point), 'InvalidPrivateKey', /not its own/);
  });

  test('keeps the leading zeros of a small secret', () => {
    const half = ecKey(hex('01'.padStart(64, '0')));
    expect(withPrivateHalf(P256, half)().export('raw').subarray(32)).toEqual(half);
  });
});

describe('an RSA half', () => {
  const modulus = rsaKey.publicKey.export('raw').subarray(1312 + 9, -5);
  const rsaHalf = (n, e) => sequence(tlv(0x02, n), integer(e));
  const padded = Buffer.concat([hex('00'), modulus]);

  test('must have a modulus of exactly its size, and a sound exponent', () => {
    expect(withPublicHalf(RSA, rsaHalf(padded, 3))().algorithm).toBe(RSA);
    for (const n of [
      Buffer.concat([hex('7f'), modulus.subarray(1)]),
      Buffer.concat([hex('01'), modulus]),
    ]) {
      expectRefusal(
        withPublicHalf(RSA, rsaHalf(n, 65537)),
        'IncorrectPublicKeyLength',
        /2048 bits/,
      );
    }
    const even = Buffer.concat([padded.subarray(0, -1), hex('02')]);
    const trailing = Buffer.concat([rsaHalf(padded, 65537), hex('00')]);
    for (const half of [
      ...[1, 65536, 2 ** 40 + 1].map((e) => rsaHalf(padded, e)),
      rsaHalf(even, 3),
      trailing,
    ]) {
      expectRefusal(withPublicHalf(RSA, half), 'InvalidKeyEncoding');
    }
  });

  test('must have the secrets of its modulus', () => {
    const half = rsaKey.export('raw').subarray(32);
    half[100] ^= 1;
    expectRefusal(withPrivateHalf(RSA, half), 'InvalidPrivateKey', /inconsistent/);
  });

  test.each(['d', 'p', 'q', 'dP', 'dQ', 'qInv'].map((name, i) => [name, 3 + i]))(
    'is refused if %s alone is damaged, zero or huge',
    (_name, index) => {
      const reader = openDer(rsaKey.export('raw').subarray(32), 'the key');
      const fields = Array.from({ length: 9 }, () => Buffer.from(reader.any()));
      const withField = (value) =>
        withPrivateHalf(RSA, sequence(...fields.with(index, value).map((n) => tlv(0x02, n))));
      expect(withField(fields[index])()).toEqual(
        withPrivateHalf(RSA, rsaKey.export('raw').subarray(32))(),
      );
      const damaged = Buffer.from(fields[index]);
      damaged[20] ^= 2;
      const huge = Buffer.concat([hex('01'), Buffer.alloc(60_000, 0xd5)]);
      for (const value of [damaged, hex('00'), huge]) {
        expectRefusal(withField(value), 'InvalidPrivateKey', /inconsistent/);
      }
    },
  );
});

describe('an EdDSA half', () => {
  const encode = (y, length) =>
    Buffer.from(hex(y.toString(16).padStart(2 * length, '0')).toReversed());

  test.each([
    ['ed25519', 32, 2n ** 255n - 19n],
    ['ed448', 57, 2n ** 448n - 2n ** 224n - 1n],
  ])('of %s must be a point, in its one encoding, and not of small order', (type, length, p) => {
    for (let count = 0; count < 20; count++) {
      const spki = generateKeyPairSync(type).publicKey.export({ format: 'der', type: 'spki' });
      expect(isEdwardsKey(spki.subarray(-length))).toBe(true);
    }
    // 2 is the y of no point on either curve, and 3 is that of one on both.
    expect(isEdwardsKey(encode(3n, length))).toBe(true);
    for (const y of [2n, 0n, 1n, p - 1n, p + 3n])
      expect(isEdwardsKey(encode(y, length))).toBe(false);
  });

  test('is refused if it has order 8', () => {
    const point = hex('26e8958fc2b227b045c3f489f2ef98f0d5dfac05d3c63339b13802886d53fc05');
    expectRefusal(withPublicHalf(ED25519, point), 'InvalidKeyEncoding', /point of its curve/);
  });
});

test('where the runtime lacks a curve, only its algorithms fail, and say why', () => {
  const lacking = CompositePrivateKey.generate('MLDSA65-ECDSA-brainpoolP256r1-SHA512');
  const script = `
    const crypto = require('node:crypto');
    const { generateKeyPairSync } = crypto;
    crypto.generateKeyPairSync = (type, options) =>
      generateKeyPairSync(type, { namedCurve: options.namedCurve.replace('brainpool', 'unknown') });
    const { CompositePrivateKey, CompositePublicKey } = require('mldsa/composite');
    for (const call of [
      () => CompositePrivateKey.generate('${lacking.algorithm}'),
      () => CompositePrivateKey.import(${JSON.stringify(lacking.export('pem'))}),
      () => CompositePublicKey.import(${JSON.stringify(lacking.publicKey.export('pem'))}),
      () => CompositePrivateKey.generate('${P256}'),
    ]) try { console.log(call().algorithm); } catch (error) { console.log(error.code, error.message); }`;
  const refusal = `WrongAlgorithm ${lacking.algorithm} needs brainpoolP256r1, which this runtime's node:crypto does not have\n`;
  expect(runScript(script)).toBe(`${refusal.repeat(3)}${P256}\n`);
});

test('the main entry loads none of it', () => {
  const script = `
    const { PrivateKey, PublicKey } = require('mldsa');
    const key = PrivateKey.generate('ML-DSA-44');
    for (const format of ['pem', 'der', 'cose']) PrivateKey.import(Buffer.from(key.export(format)));
    PublicKey.import(key.publicKey.export('raw'));
    const loaded = () => Object.keys(require.cache).some((path) => /dist.*composite/.test(path));
    console.log(loaded(), (require('mldsa/composite'), loaded()));`;
  expect(runScript(script, { env: { FORCE_COLOR: '0' } })).toBe('false true\n');
});
