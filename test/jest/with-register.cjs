// Jest and Vitest each run several copies of this file. See register.test.ts.
/* global jest, vi */
const runner = typeof jest === 'undefined' ? vi : jest;
const ALG = 'ML-DSA-44';
const data = new Uint8Array(50_000);

// Each runner must resolve and load the package in its own way, so the test adds these imports:
// 'mldsa/register', { backend, PrivateKey } from 'mldsa', { toCryptoKey } from 'mldsa/webcrypto',
// { CompositePrivateKey } from 'mldsa/composite' and { ml_dsa44 } from 'mldsa/noble'.

// Jest 28 cannot fake `performance` on Node 20.
beforeEach(() => void runner.useFakeTimers({ doNotFake: ['performance'] }));
afterEach(() => void runner.useRealTimers());

test('this is the environment that was asked for, and it has the addon', () => {
  expect(typeof document).toBe(process.env.ENVIRONMENT === 'jsdom' ? 'object' : 'undefined');
  expect(typeof backend).toBe('string');
  // noble's own would throw a plain Error.
  expect(() => ml_dsa44.getPublicKey(new Uint8Array(2560).fill(255))).toThrow(
    /not a valid ML-DSA-44/,
  );
});

test('the global signs, verifies and refuses', async () => {
  const { subtle } = crypto;
  const { privateKey, publicKey } = await subtle.generateKey(ALG, false, ['sign', 'verify']);
  const signature = await subtle.sign(ALG, privateKey, data);
  expect(await subtle.verify(ALG, publicKey, signature, data)).toBe(true);
  expect(await subtle.verify(ALG, publicKey, signature, data.subarray(1))).toBe(false);
  const short = { kty: 'AKP', alg: ALG, pub: 'AQID' };
  await expect(subtle.importKey('jwk', short, ALG, true, ['verify'])).rejects.toMatchObject({
    name: 'DataError',
  });
});

test('other algorithms work, and wrap our keys', async () => {
  const { subtle } = crypto;
  const aes = await subtle.generateKey({ name: 'AES-KW', length: 128 }, false, ['wrapKey']);
  const key = await toCryptoKey(PrivateKey.generate(ALG), { extractable: true });
  expect((await subtle.wrapKey('raw-seed', key, aes, 'AES-KW')).byteLength).toBe(40);
});

test('long messages and streams settle under fake timers', async () => {
  async function* pieces() {
    for (let i = 0; i < 50; i++) yield data;
  }
  for (const key of [
    PrivateKey.generate(ALG),
    CompositePrivateKey.generate('MLDSA44-Ed25519-SHA512'),
  ]) {
    const signature = await key.signAsync(pieces());
    expect(await key.publicKey.verifyAsync(new Uint8Array(50 * data.length), signature)).toBe(true);
  }
});
