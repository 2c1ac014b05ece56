// Jest runs this file. See jest.test.ts.
const { createHash, createPublicKey, generateKeyPairSync } = require('node:crypto');
const { Readable } = require('node:stream');
const { MlDsaError, PrivateKey, PublicKey, verifyBatch } = require('mldsa');
const { CompositePrivateKey } = require('mldsa/composite');
const { signInternal, verifyInternal } = require('mldsa/hazmat');
const { ml_dsa44 } = require('mldsa/noble');
const { pairsOfEveryClass } = require('../api/key-pairs.cjs');

const key = PrivateKey.generate('ML-DSA-44');
const { publicKey } = key;

test('this is jsdom, and a Buffer is of another realm', () => {
  expect(navigator.userAgent).toMatch(/jsdom/);
  expect(typeof TextEncoder).toBe('undefined');
  expect(Buffer.alloc(1) instanceof Uint8Array).toBe(false);
});

test.each(Object.entries(pairsOfEveryClass()))('%s compares by its public key', (_, pair) => {
  for (const matcher of ['toEqual', 'toStrictEqual', 'toMatchObject']) {
    expect(pair.key)[matcher](pair.copy);
    expect({ key: pair.key }).not[matcher]({ key: pair.other });
  }
});

test('keys go through every format', () => {
  for (const format of ['pem', 'der', 'jwk', 'cose']) {
    expect(PrivateKey.import(key.export(format))).toEqual(key);
    expect(PublicKey.import(publicKey.export(format))).toEqual(publicKey);
  }
  const encrypted = key.export('pem', { passphrase: 'é' });
  expect(PrivateKey.import(encrypted, { passphrase: 'é' })).toEqual(key);
  const set = JSON.stringify({ keys: [{ ...publicKey.toJSON(), kid: publicKey.thumbprint() }] });
  expect(PublicKey.import(set, { kid: publicKey.thumbprint() })).toEqual(publicKey);
  const foreign = createPublicKey(generateKeyPairSync('ed25519').privateKey);
  expect(() => PublicKey.import(foreign)).toThrow(MlDsaError);
});

test('every way of signing works', () => {
  const message = Uint8Array.of(1, 2, 3);
  expect(publicKey.verify(message.buffer, key.sign(message))).toBe(true);
  expect(publicKey.verify('a', key.signMu(publicKey.computeMu('a')))).toBe(true);
  const digest = createHash('sha256').digest();
  expect(publicKey.verifyDigest('SHA-256', digest, key.signDigest('sha256', digest))).toBe(true);
  const internal = signInternal(key, message, new Uint8Array(32));
  expect(verifyInternal(publicKey, message, internal)).toBe(true);
  const pair = ml_dsa44.keygen();
  expect(ml_dsa44.verify(ml_dsa44.sign(message, pair.secretKey), message, pair.publicKey)).toBe(
    true,
  );
});

test('long streams, batches and signals work', async () => {
  const chunks = Array.from({ length: 3000 }, () => new Uint8Array(400));
  const signature = await key.signAsync(Readable.from(chunks));
  expect(await publicKey.verifyAsync(new Uint8Array(3000 * 400), signature)).toBe(true);
  const [first] = await key.signBatch(['a', 'b']);
  const items = ['a', 'b'].map((message) => ({ publicKey, message, signature: first }));
  expect([...(await verifyBatch(items))]).toEqual([true, false]);
  const controller = new AbortController();
  const aborted = key.signAsync('a', { signal: controller.signal });
  controller.abort();
  await expect(aborted).rejects.toBe(controller.signal.reason);
});

test('composite keys work', async () => {
  const hybrid = CompositePrivateKey.generate('MLDSA65-Ed25519-SHA512');
  const signature = await hybrid.signAsync(Readable.from([Uint8Array.of(97)]));
  expect(CompositePrivateKey.import(hybrid.export('pem')).publicKey.verify('a', signature)).toBe(
    true,
  );
});
