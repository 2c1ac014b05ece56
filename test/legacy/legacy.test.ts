// The vector suites run the older revisions on every back end. These tests are about the API.
import * as fc from 'fast-check';
import { availableBackends, PrivateKey, PublicKey, sizes, verifyBatch } from 'mldsa';
import { signInternal, verifyInternal } from 'mldsa/hazmat';
import { LegacyPrivateKey, LegacyPublicKey } from 'mldsa/legacy';
import { describe, expect, test } from 'vitest';
import { runScript } from '../support/process';

// The standard set of the same level, and the lengths of the private key and the signature.
const SCHEMES = {
  'Dilithium2-r3.0': ['ML-DSA-44', 2544, 2420],
  'Dilithium3-r3.0': ['ML-DSA-65', 4016, 3293],
  'Dilithium5-r3.0': ['ML-DSA-87', 4880, 4595],
  'Dilithium2-r3.1': ['ML-DSA-44', 2528, 2420],
  'Dilithium3-r3.1': ['ML-DSA-65', 4000, 3293],
  'Dilithium5-r3.1': ['ML-DSA-87', 4864, 4595],
  'ML-DSA-44-ipd': ['ML-DSA-44', 2560, 2420],
  'ML-DSA-65-ipd': ['ML-DSA-65', 4032, 3309],
  'ML-DSA-87-ipd': ['ML-DSA-87', 4896, 4627],
};
const NAMES = Object.keys(SCHEMES);
const seed = Buffer.alloc(32, 0x2a);
const withCode = (code) => expect.objectContaining({ name: 'MlDsaError', code, result: 'invalid' });

describe.each(NAMES)('%s', (name) => {
  const [standard, expandedLength, signatureLength] = SCHEMES[name];
  const key = LegacyPrivateKey.fromSeed(name, seed);
  const [sk, pk, signature] = [key.export('expanded'), key.publicKey.export('raw'), key.sign('m')];

  test('has its sizes and its name, in any letter case', () => {
    expect([sk.length, pk.length, signature.length]).toEqual([
      expandedLength,
      sizes[standard].publicKey,
      signatureLength,
    ]);
    expect(LegacyPublicKey.fromBytes(name.toUpperCase(), pk).algorithm).toBe(name);
    expect(LegacyPrivateKey.fromExpanded(name.toLowerCase(), sk).algorithm).toBe(name);
  });

  test('signs deterministically, and any flipped bit is refused', () => {
    const [imported, publicKey] = [
      LegacyPrivateKey.fromExpanded(name, sk),
      LegacyPublicKey.fromBytes(name, pk),
    ];
    const property = fc.property(
      fc.uint8Array({ maxLength: 300, size: 'max' }),
      fc.nat(8 * signatureLength - 1),
      (message, bit) => {
        const made = key.sign(message);
        expect(imported.sign(message).equals(made)).toBe(true);
        expect(publicKey.verify(message, made)).toBe(true);
        made[bit >> 3] ^= 1 << (bit & 7);
        expect(publicKey.verify(message, made)).toBe(false);
      },
    );
    fc.assert(property, { seed: 7, numRuns: 20 });
  });

  test('refuses a context, which it could not sign', () => {
    expect(() => key.sign('m', { context: 'c' })).toThrow(TypeError);
    expect(() => key.publicKey.verify('m', signature, { context: 'c' })).toThrow(TypeError);
    expect(() => key.publicKey.verifyOrThrow('m', signature, { context: 'c' })).toThrow(TypeError);
  });

  test('a destroyed key is gone, and its public key stays', () => {
    const doomed = LegacyPrivateKey.fromSeed(name, seed);
    doomed.destroy();
    expect(() => doomed.sign('m')).toThrow(withCode('KeyDestroyed'));
    expect(() => doomed.export('expanded')).toThrow(withCode('KeyDestroyed'));
    expect(doomed.publicKey.verify('m', signature)).toBe(true);
  });

  test('no other revision verifies its signature', () => {
    const others = NAMES.filter((other) => other !== name && SCHEMES[other][0] === standard);
    expect(
      others.map((other) => LegacyPublicKey.fromBytes(other, pk).verify('m', signature)),
    ).toEqual([false, false]);
    expect(PublicKey.fromBytes(standard, pk).verify('m', signature)).toBe(false);
    const modern = PrivateKey.fromSeed(standard, seed);
    expect(
      LegacyPublicKey.fromBytes(name, modern.publicKey.export('raw')).verify('m', modern.sign('m')),
    ).toBe(false);
  });

  test('the main entry point takes neither its name nor its key objects', async () => {
    expect(() => PrivateKey.generate(name)).toThrow(TypeError);
    expect(() => PrivateKey.fromSeed(name, seed)).toThrow(TypeError);
    expect(() => PrivateKey.fromExpanded(name, sk)).toThrow(TypeError);
    expect(() => PublicKey.fromBytes(name, pk)).toThrow(TypeError);
    expect(sizes).not.toHaveProperty([name]);
    expect(() => signInternal(key, seed, seed)).toThrow(TypeError);
    expect(() => verifyInternal(key.publicKey, Buffer.from('m'), signature)).toThrow(TypeError);
    expect(() => PrivateKey.prototype.sign.call(key, 'm')).toThrow(TypeError);
    expect(() => PublicKey.prototype.verify.call(key.publicKey, 'm', signature)).toThrow(TypeError);
    await expect(
      verifyBatch([{ publicKey: key.publicKey, message: 'm', signature }]),
    ).rejects.toThrow(TypeError);
    expect(() => LegacyPrivateKey.fromSeed(standard, seed)).toThrow(TypeError);
    expect(() => LegacyPublicKey.fromBytes(standard, pk)).toThrow(TypeError);
  });

  if (name.endsWith('-ipd')) {
    test('its expanded key is, byte for byte, a FIPS 204 key that no seed gives', () => {
      expect(PrivateKey.fromExpanded(standard, sk).publicKey.export('raw')).toEqual(pk);
      expect(PrivateKey.fromSeed(standard, seed).publicKey.export('raw')).not.toEqual(pk);
    });
  } else {
    test('the main entry point refuses its expanded key', () => {
      expect(() => PrivateKey.fromExpanded(standard, sk)).toThrow(
        withCode('IncorrectPrivateKeyLength'),
      );
    });
  }
});

test('every back end makes the same keys and signatures', () => {
  const script = `
    const { LegacyPrivateKey } = require('mldsa/legacy');
    const hash = require('node:crypto').createHash('sha256');
    for (const name of ${JSON.stringify(NAMES)}) {
      for (let i = 0; i < 40; i++) {
        const key = LegacyPrivateKey.fromSeed(name, Buffer.alloc(32, i));
        const message = Buffer.alloc(7 * i, i);
        const signature = key.sign(message);
        key.publicKey.verifyOrThrow(message, signature);
        hash.update(key.export('expanded')).update(signature);
      }
    }
    console.log(require('mldsa').backend, hash.digest('hex'));`;
  const lines = availableBackends.map((backend) =>
    runScript(script, { env: { MLDSA_BACKEND: backend } })
      .trim()
      .split(' '),
  );
  expect(lines).toEqual(availableBackends.map((backend) => [backend, lines[0][1]]));
});
