import { randomBytes } from 'node:crypto';
import fc from 'fast-check';
import { PublicKey, verifyBatch } from 'mldsa';
import { expect, test, vi } from 'vitest';
import { runScript } from '../support/process';
import { ALGORITHMS, hex, keyOf } from './support';
import { addon } from '../../lib/addon/native';

const key = keyOf();
const options = { context: 'batch', deterministic: true };
const numbered = (length) =>
  Array.from({ length }, (_, index) => `message ${index} `.repeat(index % 40));

test.each(ALGORITHMS)('%s: a batch has the bytes of single calls, in order', async (algorithm) => {
  const own = keyOf(algorithm);
  for (const length of [0, 1, 2, 9, 33, 150]) {
    const expected = numbered(length).map((message) => hex(own.sign(message, options)));
    expect((await own.signBatch(numbered(length), options)).map(hex)).toEqual(expected);
  }
});

test('each signature of a batch is hedged with its own rnd', async () => {
  const signatures = await key.signBatch(Array(200).fill('same'));
  expect(new Set(signatures.map(hex)).size).toBe(200);
  expect(signatures.every((signature) => key.publicKey.verify('same', signature))).toBe(true);
});

test('long and short messages mix', async () => {
  const messages = [600_000, 1, 400_000, 400_000, 0, 9_000_000, 2].map((length) =>
    randomBytes(length),
  );
  const signatures = await key.signBatch(messages, options);
  expect(signatures.map(hex)).toEqual(messages.map((message) => hex(key.sign(message, options))));
  signatures[0][0] ^= 1;
  const items = messages.map((message, i) => ({
    publicKey: key.publicKey,
    message,
    signature: signatures[i],
    context: 'batch',
  }));
  expect(await verifyBatch(items)).toEqual(messages.map((_, i) => i !== 0));
});

test('each bad item gives one false, among keys of all sets, kept and fresh', async () => {
  const keys = Array.from({ length: 12 }, (_, index) => keyOf(ALGORITHMS[index % 3], index));
  const FAULTS = {
    none: (item) => item,
    fresh: (item) => ({
      ...item,
      publicKey: PublicKey.fromBytes(item.publicKey.algorithm, item.publicKey.export('raw')),
    }),
    message: (item) => ({ ...item, message: `${item.message}!` }),
    context: (item) => ({ ...item, context: undefined }),
    overlong: (item) => ({ ...item, context: 'x'.repeat(256) }),
    short: (item) => ({ ...item, signature: item.signature.subarray(1) }),
    z: (item) => ({ ...item, signature: item.signature.fill(0, 64, 72) }),
    hints: (item) => ({ ...item, signature: item.signature.fill(255, item.signature.length - 1) }),
  };
  const plans = fc.array(
    fc.tuple(fc.nat(11), fc.oneof(fc.constant('none'), fc.constantFrom(...Object.keys(FAULTS)))),
    { maxLength: 150, size: 'max' },
  );
  const property = fc.asyncProperty(plans, async (plan) => {
    const items = plan.map(([index, fault], position) => {
      const [{ publicKey }, message] = [keys[index], 'm'.repeat(7 * position)];
      return FAULTS[fault]({
        publicKey,
        message,
        signature: keys[index].sign(message, options),
        context: 'batch',
      });
    });
    expect(await verifyBatch(items)).toEqual(
      plan.map(([, fault]) => fault === 'none' || fault === 'fresh'),
    );
  });
  await fc.assert(property, { seed: 204, numRuns: 20 });
});

test('a batch longer than what is read ahead stays in order', async () => {
  const [good, bad] = [key.sign('a'), key.sign('b')];
  const expected = Array.from({ length: 10_000 }, (_, index) => index % 997 !== 0);
  const items = expected.map((valid) => ({
    publicKey: key.publicKey,
    message: 'a',
    signature: valid ? good : bad,
  }));
  expect(await verifyBatch(items)).toEqual(expected);
});

test('a small batch is copied before the call returns', async () => {
  const messages = numbered(500).map((text) => Buffer.from(text));
  const expected = messages.map((message) => hex(key.sign(message, options)));
  const signing = key.signBatch(messages, options);
  for (const message of messages.splice(0)) message.fill(0);
  expect((await signing).map(hex)).toEqual(expected);
});

test('bad arguments reject, and name the item', async () => {
  const item = { publicKey: key.publicKey, message: 'a', signature: key.sign('a') };
  await expect(key.signBatch('abc')).rejects.toThrow('messages must be an array');
  await expect(key.signBatch([...numbered(100), 5])).rejects.toThrow(
    'messages[100] must be a string or bytes',
  );
  await expect(key.signBatch(['a'], { random: Buffer.alloc(32) })).rejects.toThrow(
    'unknown option "random"',
  );
  await expect(key.signBatch([], { context: 'x'.repeat(256) })).rejects.toMatchObject({
    code: 'InvalidContext',
  });
  await expect(verifyBatch([item, { ...item, publicKey: key }])).rejects.toThrow(
    'items[1]: publicKey must be a PublicKey',
  );
  await expect(verifyBatch([{ ...item, ctx: 'a' }])).rejects.toThrow(
    'items[0]: unknown option "ctx"',
  );
  await expect(verifyBatch([item, undefined])).rejects.toThrow(
    'items[1]: the item must be an object',
  );
  expect(await verifyBatch([item])).toEqual([true]);
});

test('a batch that is too long is refused at once', async () => {
  for (const length of [2 ** 24 + 1, 2 ** 32 - 1]) {
    for (const call of [key.signBatch(new Array(length)), verifyBatch(new Array(length))])
      await expect(call).rejects.toMatchObject({ code: 'InputTooLarge' });
  }
});

test('a batch that fails stops hashing its long messages', async () => {
  const absorb = vi.spyOn(addon, 'holdAbsorb');
  await expect(key.signBatch([Buffer.alloc(16 << 20), 5])).rejects.toThrow(/messages\[1\]/);
  const before = absorb.mock.calls.length;
  // Hashing a message of the same length would let the first one finish beside it.
  await key.signAsync(Buffer.alloc(16 << 20));
  expect(absorb.mock.calls.length - before).toBeLessThan(40);
  absorb.mockRestore();
});

test('aborting ends a batch, and later batches run', async () => {
  const controller = new AbortController();
  const call = key.signBatch(numbered(5000), { signal: controller.signal });
  controller.abort('enough');
  await expect(call).rejects.toBe('enough');
  expect(await key.signBatch(numbered(100))).toHaveLength(100);
});

test.each([
  ['1', 1],
  ['2', 1],
  ['3', 2],
])('with a pool of %s, all batches together have %i jobs in flight', (size, limit) => {
  const script = `
    const key = require('mldsa').PrivateKey.generate('ML-DSA-44');
    const { addon } = require('./dist/mldsa-core.js');
    const { runOnPool } = addon;
    let inFlight = 0, most = 0;
    addon.runOnPool = (...args) => {
      most = Math.max(most, ++inFlight);
      return runOnPool(...args).finally(() => inFlight--);
    };
    const ended = [];
    const batches = [2000, 2000, 40].map((n) => key.signBatch(Array(n).fill('')).then(() => ended.push(n)));
    Promise.all(batches).then(() => console.log(JSON.stringify({ most, first: ended[0] })));`;
  expect(JSON.parse(runScript(script, { env: { UV_THREADPOOL_SIZE: size } }))).toEqual({
    most: limit,
    first: 40,
  });
});
