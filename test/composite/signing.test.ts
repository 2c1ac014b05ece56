// Composite keys sign and verify as the plain ones do.
import { constants, createPrivateKey, sign } from 'node:crypto';
import { Readable } from 'node:stream';
import { CompositePrivateKey } from 'mldsa/composite';
import { expect, test } from 'vitest';
import { expectRefusal } from '../formats/support';
import { expectInvalid, representativeOf } from './support';

const newKey = () => CompositePrivateKey.generate('MLDSA65-ECDSA-P256-SHA512');
const key = newKey();
const { publicKey } = key;
const options = { context: 'release' };
const streamOf = (bytes) => Readable.from([bytes.subarray(0, 7), bytes.subarray(7)]);

test.each([0, 100, 40_000, 1_200_000])(
  'a message of %i bytes, whole or as a stream',
  async (length) => {
    const message = Buffer.alloc(length, 'abc');
    for (const signature of [
      key.sign(message, options),
      await key.signAsync(message, options),
      await key.signAsync(streamOf(message), options),
      await key.signAsync(new Blob([message]).stream(), options),
    ]) {
      expect(signature.buffer.byteLength).toBe(signature.length);
      expect(publicKey.verify(message, signature, options)).toBe(true);
      expect(await publicKey.verifyAsync(streamOf(message), signature, options)).toBe(true);
      expect(await publicKey.verifyAsync(streamOf(message), signature)).toBe(false);
    }
  },
);

test('the arguments are copied before an asynchronous call returns', async () => {
  for (const length of [10, 100_000]) {
    const [message, context] = [Buffer.alloc(length, 1), Buffer.alloc(255, 2)];
    const signature = key.sign(message, { context });
    const calls = [
      key.signAsync(message, { context }),
      publicKey.verifyAsync(message, signature, { context }),
    ];
    for (const bytes of [message, context, signature]) bytes.fill(0);
    const [made, verdict] = await Promise.all(calls);
    expect(verdict).toBe(true);
    expect(publicKey.verify(message.fill(1), made, { context: context.fill(2) })).toBe(true);
  }
});

test('an overlong context is refused, and does not wrap around to an empty one', async () => {
  const context = Buffer.alloc(256);
  expectRefusal(() => key.sign('a', { context }), 'InvalidContext');
  await expect(key.signAsync('a', { context })).rejects.toMatchObject({ code: 'InvalidContext' });
  await expectInvalid(publicKey, 'a', key.sign('a'), { context });
});

test('verifyOrThrow says which check failed', () => {
  const signature = key.sign('a');
  const check = (message, bytes) => () => publicKey.verifyOrThrow(message, bytes);
  expectRefusal(
    check('a', signature.subarray(0, 3309)),
    'IncorrectSignatureLength',
    /3317 to 3381/,
  );
  expectRefusal(check('b', signature), 'InvalidSignature');
  signature[signature.length - 1] ^= 1;
  expectRefusal(check('a', signature), 'InvalidSignature', /P-256 half/);
});

test('PSS takes only the salt length of the standard', async () => {
  const rsa = CompositePrivateKey.generate('MLDSA44-RSA2048-PSS-SHA256');
  const half = createPrivateKey({
    key: rsa.export('raw').subarray(32),
    format: 'der',
    type: 'pkcs1',
  });
  const salted = (saltLength) => {
    const input = { key: half, padding: constants.RSA_PKCS1_PSS_PADDING, saltLength };
    const second = sign('sha256', representativeOf(rsa.algorithm, 'a'), input);
    return Buffer.concat([rsa.sign('a').subarray(0, 2420), second]);
  };
  expect(rsa.publicKey.verify('a', salted(32))).toBe(true);
  await expectInvalid(rsa.publicKey, 'a', salted(20));
});

test('a stream is read to its end for a hopeless signature, and is ended by a signal', async () => {
  const read = streamOf(Buffer.alloc(9));
  expect(await publicKey.verifyAsync(read, Buffer.alloc(5))).toBe(false);
  expect(read.readableEnded).toBe(true);

  const controller = new AbortController();
  const endless = new Readable({ read() {} });
  const { signal } = controller;
  const calls = [key.signAsync(endless, { signal }), key.signAsync('a', { signal })];
  calls.push(publicKey.verifyAsync('a', key.sign('a'), { signal }));
  controller.abort('stop');
  expect((await Promise.allSettled(calls)).map(({ reason }) => reason)).toEqual([
    'stop',
    'stop',
    'stop',
  ]);
  expect(endless.destroyed).toBe(true);
});

test.each(['destroy', Symbol.dispose])(
  'work that began before %s ends, and no other',
  async (method) => {
    const doomed = newKey();
    const message = Buffer.alloc(100_000);
    const calls = [message.subarray(0, 9), message, streamOf(message)].map((source) =>
      doomed.signAsync(source),
    );
    doomed[method]();
    expectRefusal(() => doomed.sign('a'), 'KeyDestroyed');
    expectRefusal(() => doomed.export('pem'), 'KeyDestroyed');
    await expect(doomed.signAsync('a')).rejects.toMatchObject({ code: 'KeyDestroyed' });
    const [short, ...long] = await Promise.all(calls);
    expect(doomed.publicKey.verify(message.subarray(0, 9), short)).toBe(true);
    for (const signature of long) expect(doomed.publicKey.verify(message, signature)).toBe(true);
  },
);

test('a wrong type or option is a TypeError', async () => {
  for (const call of [
    () => key.sign(1),
    () => key.sign('a', { deterministic: true }),
    () => publicKey.verify('a', 'signature'),
    () => CompositePrivateKey.generate('ML-DSA-65'),
  ]) {
    expect(call, String(call)).toThrow(TypeError);
  }
  await expect(publicKey.verifyAsync(1, Buffer.alloc(0))).rejects.toThrow(TypeError);
});
