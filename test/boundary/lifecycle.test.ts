// Keys, threads and processes that end while work is in flight.
import { createHook } from 'node:async_hooks';
import { spawnSync } from 'node:child_process';
import { setImmediate as turn } from 'node:timers/promises';
import { PrivateKey } from 'mldsa';
import { expect, test } from 'vitest';
import { runScript } from '../support/process';
import { root } from '../support/resources';
import { ALGORITHM, context, message, outcomeOf, random, seed, signature } from './support';

const newKey = () => PrivateKey.fromSeed(ALGORITHM, seed);

test('signatures that were queued before destroy() are right', async () => {
  for (let round = 0; round < 10; round++) {
    const key = newKey();
    const pending = Array.from({ length: 16 }, () => key.signAsync(message, { context, random }));
    key.destroy();
    // Another key takes the memory, if it was freed too early.
    PrivateKey.generate(ALGORITHM).sign('');
    for (const made of await Promise.all(pending)) expect(made.equals(signature)).toBe(true);
  }
});

test('a stream, a long message and a batch that began before destroy() end, and no new call begins', async () => {
  const [key, twin] = [newKey(), newKey()];
  const [long, options] = [Buffer.alloc(600_000), { deterministic: true }];
  async function* chunks() {
    yield message.subarray(0, 9);
    await turn();
    yield message.subarray(9);
  }
  const pending = [
    key.signAsync(chunks(), { context, random }),
    key.signAsync(long, options),
    // The batch is longer than what is read ahead.
    key.signBatch([...Array(20).fill(long.subarray(100_000)), long, message], options),
  ];
  key.destroy();
  const late = [
    () => key.sign(''),
    () => key.signAsync(''),
    () => key.signAsync(chunks()),
    () => key.signBatch([]),
    () => key.export('seed'),
  ];
  for (const { code } of await Promise.all(late.map(outcomeOf))) expect(code).toBe('KeyDestroyed');
  const [streamed, whole, batch] = await Promise.all(pending);
  const expected = [long, message].map((signed) => twin.sign(signed, options));
  expect([streamed, whole, ...batch.slice(-2)]).toEqual([signature, expected[0], ...expected]);
});

test('an async hook may destroy the key while a job is being made', async () => {
  const outcomes = new Set();
  for (let moment = 0; moment < 8; moment++) {
    const key = newKey();
    let count = 0;
    const hook = createHook({ init: () => count++ === moment && key.destroy() }).enable();
    const pending = key.signAsync(message, { context, random });
    hook.disable();
    const outcome = await outcomeOf(() => pending);
    if (outcome instanceof Error) expect(outcome.message).toMatch(/key was destroyed/);
    else expect(outcome).toEqual(signature);
    outcomes.add(outcome instanceof Error);
  }
  expect(outcomes.size).toBe(2);
});

test('keys and inputs may be collected while their jobs wait', () => {
  const script = `
    const { PrivateKey, PublicKey } = require('mldsa');
    const seed = Buffer.alloc(32), kept = PrivateKey.fromSeed('ML-DSA-65', seed);
    const expected = kept.sign('m', { deterministic: true });
    const references = [];
    function start() {
      const key = PrivateKey.fromSeed('ML-DSA-65', seed);
      references.push(new WeakRef(key));
      key.publicKey.verify('m', expected);
      return [
        key.signAsync(Uint8Array.of(109), { deterministic: true }).then((made) => made.equals(expected)),
        key.publicKey.verifyAsync('m', new Uint8Array(expected)),
      ];
    }
    // A long hash holds the pool's one thread while the collector runs.
    require('node:crypto').pbkdf2('', '', 200000, 32, 'sha256', () => {});
    const pending = Array.from({ length: 50 }, start).flat();
    setImmediate(async () => {
      gc();
      const collected = references.filter((reference) => !reference.deref()).length;
      const results = await Promise.all(pending);
      console.log(collected, results.filter(Boolean).length);
    });`;
  const output = runScript(script, { flags: ['--expose-gc'], env: { UV_THREADPOOL_SIZE: '1' } });
  expect(output.trim()).toBe('50 100');
});

/** Each keeps the addon busy for good, in its own way. */
const WORKLOADS = {
  'synchronous calls': `for (;;) {
    const fresh = PrivateKey.generate('ML-DSA-44'), made = fresh.sign('m');
    fresh.publicKey.verify('m', made), fresh.publicKey.verify('m', made), fresh.export('expanded');
  }`,
  'calls that throw': `require('mldsa'); const { addon } = require('./dist/mldsa-core.js');
    for (;;) for (const entry of Object.values(addon)) try { entry(); } catch {}`,
  'jobs being queued': `for (let i = 0; ; i++) {
    key.signAsync('m'), key.publicKey.verifyAsync('m', signature);
    if (i >= 100) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
  }`,
  'jobs that finish': `for (let i = 0; i < 8; i++) (async () => {
    for (;;) await key.publicKey.verifyAsync('m', await PrivateKey.generate('ML-DSA-44').signAsync('m'));
  })();`,
  batches: `(async () => { for (;;) await key.signBatch(Array(500).fill('m')); })();
    (async () => { for (;;) await verifyBatch(Array(500).fill({ publicKey: key.publicKey, message: 'm', signature })); })();`,
  'a stream': `key.signAsync((async function* () { for (;;) yield Buffer.alloc(1 << 18); })());`,
};

const PRELUDE = `
  const { PrivateKey, verifyBatch } = require('mldsa');
  const key = PrivateKey.generate('ML-DSA-44'), signature = key.sign('m');`;

/** Defines startWorker(), which gives a worker that has begun to run `source`. */
const withWorker = (source) => `
  const { Worker } = require('node:worker_threads');
  const { once } = require('node:events');
  async function startWorker() {
    const worker = new Worker(${JSON.stringify(
      `${PRELUDE} key.signAsync('m').then(() => {
        require('node:worker_threads').parentPort.postMessage(0);
        ${source}
      });`,
    )}, { eval: true });
    await once(worker, 'message');
    return worker;
  }`;

// The main thread has not loaded the addon, so each worker's end also unloads it.
test.each(Object.entries(WORKLOADS))('a worker is terminated during %s', (_, source) => {
  const script = `${withWorker(source)}
    (async () => {
      for (let round = 0; round < 6; round++) {
        const worker = await startWorker();
        await new Promise((resolve) => setTimeout(resolve, 2 * round));
        await worker.terminate();
      }
      ${PRELUDE}
      console.log(await key.publicKey.verifyAsync('m', signature));
    })();`;
  expect(runScript(script).trim()).toBe('true');
});

const ASYNC = ['jobs that finish', 'batches', 'a stream'].map((name) => WORKLOADS[name]).join('\n');

test.each([
  ['process.exit', `${PRELUDE} ${ASYNC} setTimeout(() => process.exit(42), 20);`, 42],
  ['an uncaught error', `${PRELUDE} ${ASYNC} setTimeout(() => { throw 'planned'; }, 20);`, 1],
  [
    'process.exit beside a worker',
    `${withWorker(ASYNC)} startWorker().then(() => process.exit(42));`,
    42,
  ],
  [
    'its end, beside an unreferenced worker',
    `${withWorker(ASYNC)} startWorker().then((w) => w.unref());`,
    0,
  ],
  [
    "a worker's own exit",
    `${withWorker(`${ASYNC} setTimeout(() => process.exit(42), 20);`)}
     startWorker().then((worker) => worker.on('exit', (code) => (process.exitCode = code)));`,
    42,
  ],
  [
    'its end, with a job queued on exit',
    `${PRELUDE} process.on('exit', () => key.signAsync('m'));`,
    0,
  ],
])('the process ends cleanly on %s', (_, script, code) => {
  const { status, signal, stderr } = spawnSync(process.execPath, ['--eval', script], {
    cwd: root,
    encoding: 'utf8',
  });
  expect({ status, signal }, stderr).toEqual({ status: code, signal: null });
  expect(stderr).toMatch(code === 1 ? /^planned$/m : /^$/);
  expect(stderr).not.toMatch(/Sanitizer|FATAL/);
});
