import { createHash } from 'node:crypto';
import { PublicKey, sizes } from 'mldsa';
import { signInternal, verifyInternal } from 'mldsa/hazmat';
import { describe, expect, test } from 'vitest';
import { ALGORITHMS, codeOf, hex, keyOf } from './support';

const key = keyOf();
const { publicKey } = key;
const deterministic = true;

test('signing is hedged by default, with fresh rnd past the end of the reserve', () => {
  const signatures = Array.from({ length: 300 }, () => hex(key.sign('message')));
  expect(new Set([...signatures, hex(key.sign('message', { deterministic }))]).size).toBe(301);
});

test('deterministic signing is rnd = 0, and your own rnd is used and left alone', () => {
  const random = Buffer.alloc(32, 1);
  expect(key.sign('a', { random: Buffer.alloc(32) })).toEqual(key.sign('a', { deterministic }));
  expect(key.sign('a', { random })).toEqual(key.sign('a', { random, deterministic: false }));
  expect(key.sign('a', { random })).not.toEqual(key.sign('a', { deterministic }));
  expect(random).toEqual(Buffer.alloc(32, 1));
});

test('a message is the same in every container', () => {
  const padded = new Uint8Array([9, 9, ...Buffer.from('héllo'), 9, 9]);
  const shared = new SharedArrayBuffer(6);
  new Uint8Array(shared).set(Buffer.from('héllo'));
  const forms = [
    padded.subarray(2, 8),
    padded.slice(2, 8).buffer,
    new DataView(padded.buffer, 2, 6),
    new Uint16Array(padded.buffer, 2, 3),
    shared,
  ];
  for (const form of forms) {
    expect(key.sign(form, { context: form, deterministic })).toEqual(
      key.sign('héllo', { context: 'héllo', deterministic }),
    );
  }
});

test('options that are not an object, or are misspelt, throw', () => {
  const signature = key.sign('a');
  for (const options of ['context', Buffer.alloc(32), null, 1, true, [], new Map(), { ctx: 'a' }]) {
    expect(() => key.sign('a', options)).toThrow(TypeError);
    expect(() => publicKey.verify('a', signature, options)).toThrow(TypeError);
  }
  expect(() => key.sign('a', { ctx: 'a' })).toThrow('unknown option "ctx"; expected context,');
  expect(() => key.sign('a', { deterministic: 1 })).toThrow('deterministic must be a boolean');
  expect(() => key.sign('a', { deterministic, random: Buffer.alloc(32) })).toThrow('not both');
  expect(() => key.signMu(Buffer.alloc(64), { context: 'a' })).toThrow(TypeError);
});

test('a context has at most 255 bytes, not characters', () => {
  const longest = 'x'.repeat(255);
  expect(publicKey.verify('a', key.sign('a', { context: longest }), { context: longest })).toBe(
    true,
  );
  for (const context of [`${longest}x`, 'é'.repeat(128)]) {
    expect(codeOf(() => key.sign('a', { context }))).toBe('InvalidContext');
    expect(codeOf(() => publicKey.computeMu('a', { context }))).toBe('InvalidContext');
    // 256 must not wrap to a length of 0, with the context as the start of the message.
    expect(publicKey.verify('a', key.sign(`${context}a`), { context })).toBe(false);
  }
});

test('mu, digests and rnd of the wrong length throw', () => {
  const signature = key.sign('a');
  for (const length of [0, 31, 33, 63, 65]) {
    const bytes = Buffer.alloc(length);
    expect(codeOf(() => key.signMu(bytes))).toBe('IncorrectMuLength');
    expect(codeOf(() => publicKey.verifyMu(bytes, signature))).toBe('IncorrectMuLength');
    expect(codeOf(() => key.signDigest('sha256', bytes))).toBe('IncorrectDigestLength');
    expect(codeOf(() => publicKey.verifyDigest('SHA2-512', bytes, signature))).toBe(
      'IncorrectDigestLength',
    );
    expect(codeOf(() => key.sign('a', { random: bytes }))).toBe('IncorrectRandomLength');
    expect(codeOf(() => signInternal(key, bytes, bytes))).toBe('IncorrectRandomLength');
  }
});

describe.each(ALGORITHMS)('%s', (algorithm) => {
  test('verification names the first check that fails', () => {
    const own = keyOf(algorithm);
    const signature = own.sign('message');
    let [candidate, context] = [signature, ''];
    const faults = {
      InvalidSignature: () => (signature[0] ^= 1),
      InfinityNormViolation: () => signature.fill(0, 64, 72),
      InvalidHintsEncoding: () => (signature[sizes[algorithm].signature - 1] = 255),
      IncorrectSignatureLength: () => (candidate = signature.subarray(1)),
      InvalidContext: () => (context = 'x'.repeat(256)),
    };
    expect(own.publicKey.verifyOrThrow('message', signature)).toBeUndefined();
    for (const [code, addFault] of Object.entries(faults)) {
      addFault();
      expect(codeOf(() => own.publicKey.verifyOrThrow('message', candidate, { context }))).toBe(
        code,
      );
      expect(own.publicKey.verify('message', candidate, { context })).toBe(false);
    }
  });

  test('keys used in turn give the same verdicts on first, second and later use', () => {
    const keys = [1, 2].map((fill) => keyOf(algorithm, fill));
    const signatures = keys.map((each) => each.sign('message'));
    const fresh = keys.map((each) => PublicKey.fromBytes(algorithm, each.publicKey.export('raw')));
    for (const signer of [0, 1, 0, 1]) {
      expect(fresh.map((each) => each.verify('message', signatures[signer]))).toEqual([
        signer === 0,
        signer === 1,
      ]);
    }
  });
});

test('mu is SHAKE256 of tr and the formatted message, wherever the blocks end', () => {
  const shake = (...parts) =>
    createHash('shake256', { outputLength: 64 }).update(Buffer.concat(parts)).digest();
  const tr = shake(publicKey.export('raw'));
  for (let length = 0; length < 350; length++) {
    const [message, context] = [Buffer.alloc(length, length), Buffer.alloc(length % 256, 1)];
    expect(publicKey.computeMu(message, { context })).toEqual(
      shake(tr, Buffer.of(0, context.length), context, message),
    );
  }
});

test('pure, external-mu and internal signing agree, and nothing else crosses', () => {
  const options = { context: 'ab' };
  const signature = key.sign('message', { ...options, deterministic });
  const formatted = Buffer.from('\x00\x02abmessage');
  const mu = publicKey.computeMu('message', options);
  expect(key.signMu(mu, { deterministic })).toEqual(signature);
  expect(signInternal(key, formatted, Buffer.alloc(32))).toEqual(signature);
  expect(publicKey.verifyMu(mu, signature)).toBe(true);
  expect(verifyInternal(publicKey, formatted, signature)).toBe(true);

  expect(verifyInternal(publicKey, Buffer.from('message'), key.sign('message'))).toBe(false);
  expect(publicKey.verify(mu, signature)).toBe(false);
  expect(publicKey.verify(mu, key.signDigest('sha512', mu))).toBe(false);
  expect(publicKey.verifyDigest('sha3-512', mu, key.signDigest('sha512', mu))).toBe(false);
});

test('an unknown hash, and a key of the wrong kind, are TypeErrors', () => {
  expect(() => key.signDigest('md5', Buffer.alloc(16))).toThrow(
    /^hash must be one of .*got "md5"$/,
  );
  expect(() => signInternal(publicKey, Buffer.alloc(1), Buffer.alloc(32))).toThrow(
    'must be a PrivateKey',
  );
  expect(() => verifyInternal(key, Buffer.alloc(1), Buffer.alloc(1))).toThrow(
    'must be a PublicKey',
  );
});
