import { randomBytes } from 'node:crypto';
import { getEventListeners } from 'node:events';
import { PassThrough, Readable } from 'node:stream';
import fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import { hex, keyOf } from './support';

const key = keyOf();
const { publicKey } = key;
const options = { context: 'streams', deterministic: true };
const { context } = options;
const SLICE = 512 * 1024;

async function* pieces(message, cuts) {
  const ends = [...cuts.toSorted((a, b) => a - b), message.length];
  for (const [index, end] of ends.entries()) yield message.subarray(ends[index - 1] ?? 0, end);
}

const SOURCES = {
  bytes: (message) => message,
  'a generator': (message) => pieces(message, [0, 1, message.length >> 1]),
  'a Node stream': (message) => Readable.from(pieces(message, [message.length >> 2])),
  'a web stream': (message) => new Blob([message]).stream(),
};

describe.each(Object.entries(SOURCES))('from %s', (_, source) => {
  test.each([0, 1, SLICE - 1, SLICE, SLICE + 1, 3 * SLICE + 5])(
    '%i bytes give what the synchronous calls give',
    async (length) => {
      const message = randomBytes(length);
      const signature = key.sign(message, options);
      expect(hex(await key.signAsync(source(message), options))).toBe(hex(signature));
      expect(await publicKey.computeMuAsync(source(message), { context })).toEqual(
        publicKey.computeMu(message, { context }),
      );
      expect(await publicKey.verifyAsync(source(message), signature, { context })).toBe(true);
      expect(await publicKey.verifyAsync(source(message), signature)).toBe(false);
    },
  );

  test('an overlong context or a short signature is false, or an error for the signer', async () => {
    const [message, overlong] = [Buffer.from('a'), { context: 'x'.repeat(256) }];
    expect(await publicKey.verifyAsync(source(message), key.sign('a'), overlong)).toBe(false);
    expect(await publicKey.verifyAsync(source(message), key.sign('a').subarray(1))).toBe(false);
    await expect(key.signAsync(source(message), overlong)).rejects.toMatchObject({
      code: 'InvalidContext',
    });
  });

  test('signatures are hedged', async () => {
    const signatures = await Promise.all([1, 2].map(() => key.signAsync(source(Buffer.from('a')))));
    expect(signatures[0]).not.toEqual(signatures[1]);
    expect(signatures.map((signature) => publicKey.verify('a', signature))).toEqual([true, true]);
  });
});

test('mu does not depend on how a stream is cut', async () => {
  const message = Buffer.from(Array.from({ length: 700 }, (_, index) => index));
  const property = fc.asyncProperty(fc.array(fc.nat(700)), async (cuts) => {
    expect(await publicKey.computeMuAsync(pieces(message, cuts))).toEqual(
      publicKey.computeMu(message),
    );
  });
  await fc.assert(property, { seed: 204, numRuns: 50 });
});

test('a source may reuse one buffer for all its chunks', async () => {
  async function* reusing() {
    const chunk = Buffer.alloc(SLICE / 2 + 1);
    for (let fill = 0; fill < 5; fill++) yield chunk.fill(fill);
  }
  const whole = Buffer.concat([0, 1, 2, 3, 4].map((fill) => Buffer.alloc(SLICE / 2 + 1, fill)));
  expect(await publicKey.computeMuAsync(reusing())).toEqual(publicKey.computeMu(whole));
});

test.each([5, 3 * SLICE])(
  'arguments are copied before the call returns (%i bytes)',
  async (length) => {
    const [message, own] = [
      randomBytes(length),
      { context: randomBytes(9), random: randomBytes(32) },
    ];
    const expected = key.sign(message, own);
    const signature = Buffer.from(expected);
    const calls = [
      key.signAsync(message, own),
      publicKey.verifyAsync(message, signature, { context: own.context }),
    ];
    for (const bytes of [message, own.context, own.random, signature]) bytes.fill(0);
    expect(await Promise.all(calls)).toEqual([expected, true]);
  },
);

test('bad arguments reject and never throw', async () => {
  const calls = [
    key.signAsync(5),
    key.signAsync([Buffer.alloc(1)]),
    key.signAsync('a', { ctx: '' }),
    key.signAsync('a', { signal: new AbortController() }),
    key.signAsync(Readable.from(['text'])),
    publicKey.verifyAsync('a', 'signature'),
    publicKey.computeMuAsync(undefined),
  ];
  for (const { reason } of await Promise.allSettled(calls))
    expect(reason).toBeInstanceOf(TypeError);
});

test('aborting rejects with the reason and ends a stream that has stalled', async () => {
  const [controller, reason] = [new AbortController(), new Error('enough')];
  const nodeStream = new PassThrough();
  const cancel = vi.fn();
  const calls = [nodeStream, new ReadableStream({ cancel })].map((stream) =>
    key.signAsync(stream, { signal: controller.signal }),
  );
  setImmediate(() => controller.abort(reason));
  expect((await Promise.allSettled(calls)).map((result) => result.reason)).toEqual([
    reason,
    reason,
  ]);
  expect(nodeStream.destroyed).toBe(true);
  expect(cancel).toHaveBeenCalledOnce();
  await expect(key.signAsync('a', { signal: controller.signal })).rejects.toBe(reason);
});

test('a signal keeps no listener after the call', async () => {
  const { signal } = new AbortController();
  await key.signAsync(pieces(Buffer.alloc(9), [3]), { signal });
  await key.signBatch(['a'], { signal });
  expect(getEventListeners(signal, 'abort')).toEqual([]);
});

test('many calls share one listener on their signal', async () => {
  const controller = new AbortController();
  const { signal } = controller;
  const stalled = Array.from({ length: 20 }, () => key.signAsync(new PassThrough(), { signal }));
  await key.signAsync('a', { signal });
  expect(getEventListeners(signal, 'abort')).toHaveLength(1);
  controller.abort('enough');
  for (const { reason } of await Promise.allSettled(stalled)) expect(reason).toBe('enough');
  expect(getEventListeners(signal, 'abort')).toEqual([]);
});

test('a stream that never waits still lets the event loop turn', async () => {
  let turned = false;
  async function* untilTurned() {
    setImmediate(() => (turned = true));
    for (let count = 0; count < 100_000; count++) {
      if (turned) return;
      yield Buffer.alloc(0);
    }
    throw new Error('the event loop was starved');
  }
  expect(await publicKey.computeMuAsync(untilTurned())).toEqual(publicKey.computeMu(''));
});
