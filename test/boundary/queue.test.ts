// Calls that share the queue, and public keys that share the kept expansions.
import { AsyncLocalStorage } from 'node:async_hooks';
import fc from 'fast-check';
import { backend, PrivateKey, PublicKey, verifyBatch } from 'mldsa';
import { afterEach, expect, test, vi } from 'vitest';
import { ALGORITHM, bytes, key, outcomeOf, publicKey, streamOf } from './support';
import { addon } from '../../lib/addon/native';

const signature = key.sign('m');
const times = (length, make) => Array.from({ length }, (_, index) => make(index));
const freshCopy = (of) => PublicKey.fromBytes(of.algorithm, of.export('raw'));

afterEach(() => {
  vi.restoreAllMocks();
  vi.useRealTimers();
});

test('calls that wait together give what each gives alone, whatever their neighbours are', async () => {
  const keys = times(6, (i) => PrivateKey.fromSeed(`ML-DSA-${[44, 65, 87][i % 3]}`, bytes(32, i)));
  const kinds = fc.constantFrom('sign', 'verify', 'fresh', 'forged', 'short');
  const plans = fc.array(fc.tuple(kinds, fc.nat(5), fc.constantFrom(0, 1, 255, 256), fc.nat(400)), {
    maxLength: 80,
    size: 'max',
  });
  const property = fc.asyncProperty(plans, async (plan) => {
    const calls = plan.map(([kind, index, contextLength, length]) => {
      const [own, message, context] = [keys[index], bytes(length), bytes(contextLength)];
      if (kind === 'sign') return [own, 'sign', message, { context, random: bytes(32, length) }];
      const made = own.sign(kind === 'forged' ? 'other' : message, {
        context: context.slice(0, 255),
      });
      const verifier = kind === 'fresh' ? freshCopy(own.publicKey) : own.publicKey;
      return [verifier, 'verify', message, made.subarray(kind === 'short' ? 1 : 0), { context }];
    });
    const outcomes = (suffix) =>
      Promise.all(
        calls.map(async ([self, method, ...args]) => {
          const outcome = await outcomeOf(() => self[method + suffix](...args));
          return outcome.toString('hex');
        }),
      );
    expect(await outcomes('Async')).toEqual(await outcomes(''));
  });
  await fc.assert(property, { seed: 204, numRuns: 15 });
});

test('they share jobs, across keys and contexts', async () => {
  const runOnPool = vi.spyOn(addon, 'runOnPool');
  await Promise.all(
    times(100, (i) => freshCopy(publicKey).verifyAsync('m', signature, { context: `${i}` })),
  );
  expect(runOnPool.mock.calls.flatMap(([tickets]) => [...tickets])).toHaveLength(100);
  expect(runOnPool.mock.calls.length).toBeLessThan(20);
});

test('each signature owns its whole ArrayBuffer', async () => {
  for (const made of await Promise.all(times(20, () => key.signAsync('m'))))
    expect(made.buffer.byteLength).toBe(made.length);
});

test('a lone verification needs no thread, yet a loop of them lets the event loop turn', async () => {
  publicKey.verify('m', signature);
  publicKey.verify('m', signature);
  await key.signAsync('m');
  let turned = false;
  setImmediate(() => (turned = true));
  const runNow = vi.spyOn(addon, 'runNow');
  for (let count = 0; count < 500; count++) await publicKey.verifyAsync('m', signature);
  expect(turned).toBe(true);
  expect(runNow.mock.calls.length).toBeGreaterThan(450);
});

test.skipIf(backend === 'portable')(
  'an idle process signs on the main thread, yet a loop of that lets the event loop turn',
  async () => {
    await key.signAsync('m');
    const [runNow, runOnPool] = [vi.spyOn(addon, 'runNow'), vi.spyOn(addon, 'runOnPool')];
    for (let count = 0; count < 300; count++) await key.signAsync('m');
    expect(runNow.mock.calls.length).toBeGreaterThan(270);
    expect(runOnPool.mock.calls.length).toBeGreaterThan(3);
  },
);

test('a server whose requests come one by one, but overlap, signs on the pool', async () => {
  // As with sockets, each request has a callback of its own, and promises settle between them.
  const request = () => new Promise((done) => setImmediate(() => done(key.signAsync('m'))));
  await Promise.all(times(100, request));
  const runNow = vi.spyOn(addon, 'runNow');
  for (let round = 0; round < 20; round++) await Promise.all(times(8, request));
  expect(runNow).not.toHaveBeenCalled();
});

test('a call does not wait for the batch that is ahead of it', async () => {
  const controller = new AbortController();
  const batch = key.signBatch(Array(4000).fill('m'), { signal: controller.signal });
  const drop = vi.spyOn(addon, 'drop');
  await key.signAsync('m');
  controller.abort('enough');
  await expect(batch).rejects.toBe('enough');
  expect(drop.mock.calls.length).toBeGreaterThan(1000);
});

test('each call keeps its own AsyncLocalStorage', async () => {
  const storage = new AsyncLocalStorage();
  const calls = [
    () => key.signAsync('m'),
    () => key.signAsync('m', { context: bytes(256) }).catch(() => {}),
    () => key.signAsync(streamOf(bytes(1))),
    () => publicKey.verifyAsync('m', signature),
    () => verifyBatch([{ publicKey, message: 'm', signature }]),
  ];
  const seen = times(30, (i) =>
    storage.run(i, () => calls[i % 5]().then(() => storage.getStore())),
  );
  expect(await Promise.all(seen)).toEqual(times(30, (i) => i));
});

test('calls settle while timers are faked', async () => {
  vi.useFakeTimers({ toFake: ['setImmediate', 'setTimeout', 'queueMicrotask', 'performance'] });
  const made = await key.signAsync('m');
  for (let i = 0; i < 300; i++) expect(await publicKey.verifyAsync('m', made)).toBe(true);
});

test('a job that cannot start rejects its calls, and the queue goes on', async () => {
  const failure = new RangeError('out of memory');
  vi.spyOn(addon, 'runOnPool').mockImplementation((tickets) => {
    for (const ticket of tickets) addon.drop(ticket);
    throw failure;
  });
  const outcomes = await Promise.all(
    [...times(300, () => key.signAsync('m')), key.signBatch(['m'])].map((call) =>
      outcomeOf(() => call),
    ),
  );
  expect(new Set(outcomes)).toEqual(new Set([failure]));
  vi.restoreAllMocks();
  expect(publicKey.verify('m', await key.signAsync('m'))).toBe(true);
});

test.each([2, 1000, 20_000])(
  'a batch of %i rejects if its first job cannot start',
  async (count) => {
    const failure = new RangeError('out of memory');
    const runOnPool = vi.spyOn(addon, 'runOnPool').mockImplementationOnce((tickets) => {
      for (const ticket of tickets) addon.drop(ticket);
      throw failure;
    });
    await expect(key.signBatch(Array(count).fill('entry'))).rejects.toBe(failure);
    runOnPool.mockRestore();
    expect(await key.signBatch(['entry'])).toHaveLength(1);
  },
);

test('a key whose expansion made way for others is still itself', () => {
  const [first, other] = [freshCopy(publicKey), PrivateKey.generate(ALGORITHM)];
  const theirs = other.sign('m');
  const verdicts = (of) => [of.verify('m', signature), of.verify('m', theirs)];
  expect(verdicts(first)).toEqual([true, false]);
  const keep = vi.spyOn(addon, 'keepPublicKey');
  for (let i = 0; i < addon.keptKeys; i++) {
    expect(verdicts(first)).toEqual([true, false]);
    expect(verdicts(freshCopy(other.publicKey))).toEqual([false, true]);
  }
  expect(keep).toHaveBeenCalledTimes(addon.keptKeys);
  expect(first.computeMu('m')).toEqual(publicKey.computeMu('m'));
  expect(verdicts(first)).toEqual([true, false]);
  expect(keep).toHaveBeenCalledTimes(addon.keptKeys + 1);
});

test('more busy keys than there are places all get the right verdict', async () => {
  const keys = times(addon.keptKeys + 600, () => freshCopy(publicKey));
  const keep = vi.spyOn(addon, 'keepPublicKey');
  const calls = keys.flatMap((of) => [...'mxmxm'].map((text) => of.verifyAsync(text, signature)));
  expect(await Promise.all(calls)).toEqual(keys.flatMap(() => [true, false, true, false, true]));
  expect(keep.mock.results.filter(({ value }) => value !== undefined)).toHaveLength(addon.keptKeys);
});

test('keys that come round too seldom keep no expansion, and a busy one among them does', async () => {
  const busy = freshCopy(publicKey);
  const items = times(addon.keptKeys + 100, (i) => ({
    publicKey: i % 100 === 0 ? busy : freshCopy(publicKey),
    message: 'm',
    signature,
  }));
  const keep = vi.spyOn(addon, 'keepPublicKey');
  for (let round = 0; round < 5; round++) expect(await verifyBatch(items)).not.toContain(false);
  expect(keep).toHaveBeenCalledOnce();
});
