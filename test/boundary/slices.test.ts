// Long messages and streams that are hashed at the same time.
import { randomBytes } from 'node:crypto';
import { PassThrough } from 'node:stream';
import fc from 'fast-check';
import { backend, verifyBatch } from 'mldsa';
import { afterEach, expect, test, vi } from 'vitest';
import { addon } from '../../lib/addon/native';
import { key, outcomeOf, publicKey, streamOf } from './support';

const KIB = 1024;
const pool = randomBytes(2100 * KIB);
const longMessages = (count) =>
  Array.from({ length: count }, (_, index) => pool.subarray(index, index + 2048 * KIB));

function inChunks(message, size) {
  const at = (_, index) => message.subarray(index * size, (index + 1) * size);
  return streamOf(...Array.from({ length: Math.ceil(message.length / size) }, at));
}

afterEach(() => vi.restoreAllMocks());

test('each gets its own mu, whatever its neighbours are', async () => {
  const nearAnEdge = fc
    .tuple(fc.constantFrom(1, 64, 128, 512, 640, 1024), fc.integer({ min: -137, max: 137 }))
    .map(([kib, offset]) => kib * KIB + offset);
  const plan = fc.tuple(nearAnEdge, fc.option(nearAnEdge, { freq: 3 }), fc.nat(255));
  const plans = fc.array(plan, { maxLength: 20, size: 'max' });
  const property = fc.asyncProperty(plans, async (list) => {
    const checks = list.map(async ([length, chunkSize, contextLength], index) => {
      const message = pool.subarray(index, index + length);
      const options = { context: pool.subarray(0, contextLength) };
      const source = chunkSize === null ? message : inChunks(message, chunkSize);
      const mu = await publicKey.computeMuAsync(source, options);
      expect(mu).toEqual(publicKey.computeMu(message, options));
    });
    await Promise.all(checks);
  });
  await fc.assert(property, { seed: 204, numRuns: 12 });
});

test('a batch of long messages keeps its order, and tells a changed one', async () => {
  const messages = [...longMessages(10), 'short', 'long'.repeat(200_000)];
  const signatures = await key.signBatch(messages, { deterministic: true });
  expect(signatures).toEqual(messages.map((each) => key.sign(each, { deterministic: true })));
  const items = messages.map((message, i) => ({ publicKey, message, signature: signatures[i] }));
  items[7].message = Buffer.from(messages[7]);
  items[7].message[2048 * KIB - 1] ^= 1;
  expect(await verifyBatch(items)).toEqual(messages.map((_, index) => index !== 7));
});

test('a small batch of long messages is copied before the call returns', async () => {
  const messages = longMessages(3).map((message) => Buffer.from(message));
  const pending = key.signBatch(messages);
  for (const message of messages) message.fill(0);
  expect(publicKey.verify(longMessages(3)[2], (await pending)[2])).toBe(true);
});

test.skipIf(backend === 'portable').each([
  ['a batch', (messages) => key.signBatch(messages)],
  ['calls', (messages) => Promise.all(messages.map((each) => key.signAsync(each)))],
  [
    'streams',
    (messages) => Promise.all(messages.map((each) => key.signAsync(inChunks(each, 64 * KIB)))),
  ],
])('the slices of %s share jobs', async (_, sign) => {
  const [slices, jobs] = [vi.spyOn(addon, 'holdAbsorb'), vi.spyOn(addon, 'runOnPool')];
  await sign(longMessages(16));
  expect(slices.mock.calls.length / jobs.mock.calls.length).toBeGreaterThan(2.5);
});

test('streams that have stalled hold up no other, and each can be aborted', async () => {
  const controllers = Array.from({ length: 20 }, () => new AbortController());
  const stalled = controllers.map(({ signal }) => {
    const stream = new PassThrough();
    stream.write(pool);
    return outcomeOf(() => key.signAsync(stream, { signal }));
  });
  const verdicts = longMessages(5).map((each) =>
    publicKey.verifyAsync(inChunks(each, 64 * KIB), key.sign(each)),
  );
  for (const controller of controllers.slice(0, 10)) controller.abort('early');
  expect(await Promise.all(verdicts)).toEqual(Array(5).fill(true));
  for (const controller of controllers) controller.abort('late');
  expect(await Promise.all(stalled)).toEqual([
    ...Array(10).fill('early'),
    ...Array(10).fill('late'),
  ]);
});

test.each(['holdAbsorb', 'runOnPool'])(
  'when %s fails, only the calls that it was for reject',
  async (name) => {
    const [failure, real] = [new RangeError('out of memory'), addon[name]];
    let count = 0;
    vi.spyOn(addon, name).mockImplementation((first, ...rest) => {
      if (++count !== (name === 'holdAbsorb' ? 30 : 4)) return real(first, ...rest);
      if (name === 'runOnPool') for (const ticket of first) addon.drop(ticket);
      throw failure;
    });
    const messages = longMessages(16);
    const outcomes = await Promise.all(
      messages.map((each) => outcomeOf(() => publicKey.verifyAsync(each, key.sign(each)))),
    );
    expect(new Set(outcomes)).toEqual(new Set([true, failure]));
  },
);

test('a call frees its slices however it ends', async () => {
  const [opened, closed] = [vi.spyOn(addon, 'openSlicer'), vi.spyOn(addon, 'closeSlicer')];
  const stalled = new PassThrough();
  stalled.write(pool);
  await Promise.allSettled([
    key.signAsync(pool),
    key.signAsync(streamOf(pool, 'text')),
    key.signAsync(stalled, { signal: AbortSignal.timeout(20) }),
  ]);
  expect([opened.mock.calls.length, closed.mock.calls.length]).toEqual([3, 3]);
});
