// What `mldsa/webcrypto` has beyond the platform's interface, on the Node that runs the tests.
import { inspect } from 'node:util';
import { PrivateKey, PublicKey } from 'mldsa';
import { crypto, subtle, toCryptoKey } from 'mldsa/webcrypto';
import { describe, expect, test } from 'vitest';
import { runScript } from '../support/process';

const name = 'ML-DSA-65';
const data = Buffer.from('data');
const refusal = (errorName) => expect.objectContaining({ name: errorName });

describe('toCryptoKey', () => {
  const key = PrivateKey.generate(name);

  test('gives keys that sign and verify, of which only the public one is extractable', async () => {
    const [signer, verifier] = [await toCryptoKey(key), await toCryptoKey(key.publicKey)];
    expect([signer.type, signer.extractable, signer.usages]).toEqual(['private', false, ['sign']]);
    expect([verifier.type, verifier.extractable, verifier.usages]).toEqual([
      'public',
      true,
      ['verify'],
    ]);
    expect(key.publicKey.verify(data, await subtle.sign(name, signer, data))).toBe(true);
    expect(await subtle.verify(name, verifier, key.sign(data), data)).toBe(true);
    await expect(subtle.exportKey('jwk', signer)).rejects.toEqual(refusal('InvalidAccessError'));
  });

  test('follows `extractable`, and an export is a copy in memory of its own', async () => {
    const signer = await toCryptoKey(key, { extractable: true });
    new Uint8Array(await subtle.exportKey('raw-seed', signer)).fill(0);
    expect(Buffer.from(await subtle.exportKey('raw-seed', signer))).toEqual(key.export('seed'));
    expect((await toCryptoKey(key.publicKey, { extractable: false })).extractable).toBe(false);
  });

  test('copies the key, which can then be destroyed', async () => {
    const original = PrivateKey.generate(name);
    const pending = toCryptoKey(original);
    original.destroy();
    const signature = await subtle.sign(name, await pending, data);
    expect(original.publicKey.verify(data, signature)).toBe(true);
    await expect(toCryptoKey(original)).rejects.toMatchObject({ code: 'KeyDestroyed' });
  });

  test('takes a key without its seed, which signs and cannot be exported', async () => {
    const expanded = PrivateKey.fromExpanded(name, key.export('expanded'));
    const signer = await toCryptoKey(expanded, { extractable: true });
    expect(key.publicKey.verify(data, await subtle.sign(name, signer, data))).toBe(true);
    const spki = await subtle.exportKey('spki', await subtle.getPublicKey(signer, []));
    expect(PublicKey.import(spki).equals(key.publicKey)).toBe(true);
    for (const format of ['raw-seed', 'pkcs8', 'jwk']) {
      await expect(subtle.exportKey(format, signer)).rejects.toMatchObject({
        name: 'OperationError',
        cause: { code: 'SeedUnavailable' },
      });
    }
  });

  test.each([
    [[key.export('pem')], 'the key must be a PrivateKey or a PublicKey; got a string'],
    [[key, { extractable: 'no' }], 'extractable must be a boolean; got a string'],
    [[key, { extractible: true }], 'unknown option "extractible"; expected extractable'],
  ])('refuses bad arguments, case %#', async (args, message) => {
    await expect(toCryptoKey(...args)).rejects.toEqual(new TypeError(message));
  });
});

test('a CryptoKey shows what it is, and nothing of the key', async () => {
  const { privateKey } = await subtle.generateKey(name, true, ['sign']);
  expect(privateKey).toBeInstanceOf(CryptoKey);
  expect(JSON.stringify(privateKey)).toBe('{}');
  expect(inspect(privateKey, { breakLength: 200 })).toBe(
    "CryptoKey { type: 'private', extractable: true, algorithm: { name: 'ML-DSA-65' }, usages: [ 'sign' ] }",
  );
  expect(Reflect.set(privateKey, 'extractable', false)).toBe(false);
});

test('the provider is a whole Crypto', () => {
  expect(crypto).toBeInstanceOf(Crypto);
  expect(subtle).toBeInstanceOf(SubtleCrypto);
  expect(crypto.subtle).toBe(subtle);
  expect(crypto.getRandomValues(new Uint8Array(32)).some(Boolean)).toBe(true);
  expect(crypto.randomUUID()).toMatch(/^[\da-f-]{36}$/);
});

test('the main entry point loads none of this', () => {
  const script = `require('mldsa').PrivateKey.generate('${name}').signAsync('').then(() =>
    console.log(Object.keys(require.cache).filter((file) => /dist.webcrypto/.test(file))))`;
  expect(runScript(script)).toBe('[]\n');
});

const SIGNS = `subtle.generateKey('${name}', false, ['sign'])
  .then(({ privateKey }) => subtle.sign('${name}', privateKey, new Uint8Array(1)))
  .then(({ byteLength }) => process.stdout.write(String(byteLength)))`;

test.each(['--import', '--require'])('node %s mldsa/register installs it', (flag) => {
  const script = `const { subtle } = globalThis.crypto; ${SIGNS}`;
  expect(runScript(script, { flags: [flag, 'mldsa/register'] })).toBe('3309');
});

test('it works where there is no global Web Crypto', () => {
  const script = `delete globalThis.crypto; delete globalThis.CryptoKey;
    const { subtle } = require('mldsa/webcrypto'); ${SIGNS}`;
  expect(runScript(script)).toBe('3309');
});

test('a second copy of the package leaves the keys of the first one working', () => {
  const script = `const first = require('mldsa/webcrypto');
    for (const file in require.cache) if (!file.endsWith('.node')) delete require.cache[file];
    const second = require('mldsa/webcrypto');
    const { subtle } = globalThis.crypto;
    first.install();
    subtle.generateKey('${name}', false, ['sign']).then(async ({ privateKey }) => {
      second.install();
      await subtle.sign('${name}', privateKey, new Uint8Array(1));
      ${SIGNS};
    });`;
  expect(runScript(script)).toBe('3309');
});
