import { createDecipheriv, generateKeyPairSync, pbkdf2Sync } from 'node:crypto';
import { PrivateKey } from 'mldsa';
import { expect, test } from 'vitest';
import {
  derOf,
  encrypt,
  envelope,
  expectRefusal,
  expectSameKey,
  key,
  octets,
  oid,
  otherKey,
  pbkdf2,
  pem,
  scrypt,
  sequence,
} from './support';

const der = key.export('der');
const passphrase = 'correct hörse';
const block = Buffer.alloc(16);
const armoured = (encrypted) => pem('ENCRYPTED PRIVATE KEY', encrypted);

test.each([
  ['PBKDF2 with its default hash', pbkdf2()],
  ...['sha1', 'sha224', 'sha256', 'sha384', 'sha512', 'sha512-224', 'sha512-256'].map((hash) => [
    `PBKDF2 with ${hash}`,
    pbkdf2({ hash }),
  ]),
  ['scrypt', scrypt({ N: 64, r: 4, p: 2 })],
])('%s is read with each AES', (_, kdf) => {
  for (const strength of [128, 192, 256]) {
    const encrypted = encrypt(der, passphrase, kdf, strength);
    expectSameKey(PrivateKey.import(encrypted, { passphrase }));
    expectSameKey(PrivateKey.import(armoured(encrypted), { passphrase: Buffer.from(passphrase) }));
  }
});

test('a stated key length, an empty passphrase and a needless one are accepted', () => {
  const stated = encrypt(der, passphrase, pbkdf2({ keyLength: 32, hash: 'sha256' }));
  expectSameKey(PrivateKey.import(stated, { passphrase }));
  expectSameKey(PrivateKey.import(encrypt(der, ''), { passphrase: '' }));
  expectSameKey(PrivateKey.import(der, { passphrase }));
});

test('a missing passphrase is told from a wrong one, even when the padding happens to fit', () => {
  const encrypted = encrypt(der, passphrase);
  expectRefusal(() => PrivateKey.import(encrypted), 'PassphraseRequired');
  for (let i = 0; i < 1500; i++) {
    expectRefusal(
      () => PrivateKey.import(encrypted, { passphrase: `${i}` }),
      'IncorrectPassphrase',
    );
  }
});

test('an encrypted key of another algorithm is named', () => {
  const options = { type: 'pkcs8', format: 'pem', cipher: 'aes-128-cbc', passphrase };
  const text = generateKeyPairSync('ed25519').privateKey.export(options);
  expectRefusal(() => PrivateKey.import(text, { passphrase }), 'WrongAlgorithm', /Ed25519/);
});

// With no passphrase: a refusal that came after the key derivation would be PassphraseRequired.
test.each([
  pbkdf2({ iterations: 10_000_001 }),
  pbkdf2({ iterations: 2n ** 4000n }),
  pbkdf2({ salt: Buffer.alloc(1025) }),
  scrypt({ N: 2 ** 19 }),
  scrypt({ N: 2 ** 17, p: 9 }),
  scrypt({ N: 2, r: 2 ** 20 }),
  scrypt({ N: 2, r: 1, p: 2 ** 20 }),
  scrypt({ N: 2n ** 64n }),
])('an absurd cost is refused before any work (%#)', (kdf) => {
  expectRefusal(() => PrivateKey.import(envelope(kdf, block)), 'InputTooLarge');
});

test.each([pbkdf2({ iterations: 10_000_000 }), scrypt({ N: 2 ** 18, p: 4 })])(
  'the highest cost is let through (%#)',
  (kdf) => expectRefusal(() => PrivateKey.import(envelope(kdf, block)), 'PassphraseRequired'),
);

test("scrypt may use more memory than Node's default of 32 MiB", () => {
  const input = envelope(scrypt({ N: 2 ** 16 }), block);
  expectRefusal(() => PrivateKey.import(input, { passphrase }), 'IncorrectPassphrase');
});

test('many encrypted keys cannot multiply the cost', () => {
  const one = armoured(encrypt(der, passphrase));
  expectSameKey(PrivateKey.import(one.repeat(2), { passphrase }));
  expectRefusal(() => PrivateKey.import(one.repeat(3)), 'InvalidKeyEncoding', /3 private keys/);
  const two = one + armoured(encrypt(otherKey.export('der'), 'another'));
  expectRefusal(() => PrivateKey.import(two, { passphrase }), 'InvalidKeyEncoding', /different/);
});

test.each([
  [envelope(pbkdf2({ iterations: 0 }), block), /zero/],
  [envelope(pbkdf2({ keyLength: 16 }), block), /key length/],
  [envelope(scrypt({ N: 1 }), block), /power of two/],
  [envelope(scrypt({ N: 24 }), block), /power of two/],
  [envelope(scrypt({ N: 2 ** 16, r: 1 }), block), /power of two/],
  [envelope(pbkdf2(), block, { iv: block.subarray(1) }), /IV/],
  [envelope(pbkdf2(), block.subarray(1)), /AES blocks/],
  [envelope(pbkdf2(), Buffer.alloc(0)), /AES blocks/],
  [envelope(pbkdf2(), block, { cipher: '2a864886f70d0307' }), /unsupported cipher/],
  [
    sequence(sequence(oid('2a864886f70d010c0103'), sequence()), octets(block)),
    /unsupported scheme/,
  ],
])('bad parameters are explained (%#)', (input, message) => {
  expectRefusal(() => PrivateKey.import(input, { passphrase }), 'InvalidKeyEncoding', message);
});

test('export is PBKDF2-HMAC-SHA-256 at 600,000 iterations and AES-256-CBC, freshly salted', () => {
  const text = key.export('pem', { passphrase });
  const encrypted = derOf(text);
  expect(text).toBe(armoured(encrypted));
  const [salt, iv] = [encrypted.subarray(35, 51), encrypted.subarray(85, 101)];
  const ciphertext = encrypted.subarray(-64);
  const kdf = pbkdf2({ salt, iterations: 600_000, hash: 'sha256' });
  expect(encrypted).toEqual(envelope(kdf, ciphertext, { iv }));
  const secret = pbkdf2Sync(passphrase, salt, 600_000, 32, 'sha256');
  const decipher = createDecipheriv('aes-256-cbc', secret, iv);
  expect(Buffer.concat([decipher.update(ciphertext), decipher.final()])).toEqual(der);

  const again = key.export('der', { passphrase });
  expect([again.includes(salt), again.includes(iv)]).toEqual([false, false]);
});
