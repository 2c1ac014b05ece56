// Bytes that are detached, resized, shared, foreign or deceitful, and code that runs in mid-call.
import { once } from 'node:events';
import { runInNewContext } from 'node:vm';
import { Worker } from 'node:worker_threads';
import { PrivateKey, verifyBatch } from 'mldsa';
import { describe, expect, test } from 'vitest';
import {
  ALGORITHM,
  context,
  detach,
  INPUTS,
  key,
  message,
  outcomeOf,
  publicKey,
  random,
  signature,
} from './support';

function filled(buffer, source, offset = 0) {
  new Uint8Array(buffer).fill(0xee).set(source, offset);
  return buffer;
}

const resizable = (source, room = 0) =>
  filled(new ArrayBuffer(source.length + room, { maxByteLength: source.length + 64 }), source);

const trap = {
  get() {
    throw new Error("a property of the caller's was read");
  },
};

/** Each holds the same bytes. */
const CONTAINERS = {
  'an ArrayBuffer': (b) => new Uint8Array(b).buffer,
  'an odd offset': (b) => new Uint8Array(filled(new ArrayBuffer(b.length + 9), b, 3), 3, b.length),
  'a DataView': (b) => new DataView(filled(new ArrayBuffer(b.length + 9), b, 5), 5, b.length),
  'wider elements': (b) =>
    new Int16Array(filled(new ArrayBuffer(b.length + 4), b, 2), 2, b.length / 2),
  'a SharedArrayBuffer': (b) => filled(new SharedArrayBuffer(b.length), b),
  'a view of shared memory': (b) => new Uint8Array(filled(new SharedArrayBuffer(b.length), b)),
  'a view that has shrunk to fit': (b) => {
    const view = new Uint8Array(resizable(b, 16));
    view.buffer.resize(b.length);
    return view;
  },
  "another realm's array": (b) => runInNewContext('new Uint8Array(b)', { b }),
  "another realm's buffer": (b) => runInNewContext('new Uint8Array(b).buffer', { b }),
  'an array with traps': (b) => {
    const names = ['length', 'byteLength', 'byteOffset', 'buffer', 'constructor', 'subarray'];
    return Object.defineProperties(
      new Uint8Array(b),
      Object.fromEntries(names.map((n) => [n, trap])),
    );
  },
};

function lost(source, view, lose) {
  const buffer = resizable(source);
  const value = view(buffer, source.length);
  lose(buffer);
  return value;
}

const shrink = (buffer) => buffer.resize(1);

/** Each reports a length of zero, and must not pass for empty. */
const LOST = {
  'a detached buffer': (b) => lost(b, (buffer) => buffer, detach),
  'a detached array': (b) => lost(b, (buffer) => new Uint8Array(buffer), detach),
  'a detached DataView': (b) => lost(b, (buffer) => new DataView(buffer), detach),
  'an array out of bounds': (b) => lost(b, (buffer, n) => new Uint8Array(buffer, 0, n), shrink),
  'a DataView out of bounds': (b) => lost(b, (buffer, n) => new DataView(buffer, 0, n), shrink),
};

describe.each(INPUTS)('$entry: $name', ({ name, valid, call }) => {
  test('is the same in every container', async () => {
    const expected = await call(valid);
    expect(expected).not.toBe(false);
    for (const [label, wrap] of Object.entries(CONTAINERS)) {
      expect(await outcomeOf(() => call(wrap(valid))), label).toEqual(expected);
    }
  });

  test('is refused once its memory is gone', async () => {
    for (const [label, wrap] of Object.entries(LOST)) {
      await expect(call(wrap(valid)), label).rejects.toThrow(/detached or has shrunk/);
    }
  });

  // A stream's chunk is not read until later.
  if (name === 'chunk') return;
  test('may be overwritten, shrunk and detached as soon as the call returns', async () => {
    const copy = new Uint8Array(resizable(valid));
    const result = call(copy);
    copy.fill(0);
    shrink(copy.buffer);
    detach(copy.buffer);
    expect(await result).toEqual(await call(valid));
  });
});

/** An AbortSignal by shape, whose getter runs `hook`. */
const signalWith = (hook) => ({
  get aborted() {
    hook();
    return false;
  },
  addEventListener() {},
  removeEventListener() {},
});

/** Runs `hook` on every use of the object. */
const watched = (object, hook) =>
  new Proxy(
    object,
    new Proxy(
      {},
      {
        get:
          (_, name) =>
          (...args) => (hook(), Reflect[name](...args)),
      },
    ),
  );

const watchedStream = (hook) =>
  watched({ [Symbol.asyncIterator]: () => (hook(), [message].values()) }, hook);

const signing = (a, hook) => ({ context: a.context, random: a.random, signal: signalWith(hook) });
const verifying = (a, hook) => ({ context: a.context, signal: signalWith(hook) });

// Each call takes its inputs from `a`, and runs `hook` wherever a caller's code can run.
const HOOKED = {
  sign: (a, hook) => key.sign(a.message, watched({ context: a.context, random: a.random }, hook)),
  verify: (a, hook) =>
    publicKey.verify(a.message, a.signature, watched({ context: a.context }, hook)),
  computeMu: (a, hook) => publicKey.computeMu(a.message, watched({ context: a.context }, hook)),
  signAsync: (a, hook) => key.signAsync(a.message, watched(signing(a, hook), hook)),
  'signAsync of a stream': (a, hook) => key.signAsync(watchedStream(hook), signing(a, hook)),
  verifyAsync: (a, hook) => publicKey.verifyAsync(a.message, a.signature, verifying(a, hook)),
  'verifyAsync of a stream': (a, hook) =>
    publicKey.verifyAsync(watchedStream(hook), a.signature, verifying(a, hook)),
  'computeMuAsync of a stream': (a, hook) =>
    publicKey.computeMuAsync(watchedStream(hook), verifying(a, hook)),
  signBatch: (a, hook) =>
    key.signBatch(watched([a.message, 'last'], hook), {
      ...verifying(a, hook),
      deterministic: true,
    }),
  verifyBatch: (a, hook) => {
    const item = { publicKey, message: a.message, signature: a.signature, context: a.context };
    return verifyBatch(watched([item, watched(item, hook)], hook), { signal: signalWith(hook) });
  },
};

describe.each(Object.entries(HOOKED))('%s', (_, call) => {
  const valid = { message, context, random, signature };

  test.each(Object.keys(valid))(
    'never takes a %s that a getter detached for empty',
    async (name) => {
      let hooks = 0;
      const expected = await call(valid, () => hooks++);
      expect(hooks).toBeGreaterThan(0);
      for (let moment = 0; moment < hooks; moment++) {
        const victim = new Uint8Array(valid[name]);
        let count = 0;
        const hook = () => count++ === moment && detach(victim.buffer);
        const outcome = await outcomeOf(() => call({ ...valid, [name]: victim }, hook));
        if (outcome instanceof TypeError) expect(outcome.message).toMatch(/detached/);
        else expect(outcome, `at use ${moment}`).toEqual(expected);
      }
    },
  );
});

test('an option is read once', () => {
  const reads = [];
  const options = new Proxy(
    { context, random },
    { get: (target, name) => (reads.push(name), target[name]) },
  );
  expect(key.sign(message, options)).toEqual(signature);
  expect(reads).toEqual([...new Set(reads)]);
});

test('a getter may destroy the key, or use it', () => {
  const doomed = PrivateKey.generate(ALGORITHM);
  const destroying = watched({}, () => doomed.destroy());
  expect(() => doomed.sign(message, destroying)).toThrow(/destroyed/);
  const signingMeanwhile = watched({ context, random }, () => key.sign('another'));
  expect(key.sign(message, signingMeanwhile)).toEqual(signature);
});

/** Repeats `observe` while a thread flips one bit of a shared copy, until both states were seen. */
async function whileFlipping(source, offset, observe) {
  const shared = new Uint8Array(filled(new SharedArrayBuffer(source.length), source));
  const flip = `const { shared, offset } = require('node:worker_threads').workerData;
    for (;;) Atomics.xor(shared, offset, 1);`;
  const worker = new Worker(flip, { eval: true, workerData: { shared, offset } });
  try {
    await once(worker, 'online');
    const counts = [0, 0];
    while (Math.min(...counts) < 25) counts[Number(await observe(shared))]++;
  } finally {
    await worker.terminate();
  }
}

describe('while another thread writes to the memory', () => {
  test('a signature is of one state of the message', () =>
    whileFlipping(message, 0, (shared) => {
      const made = key.sign(shared);
      const isOriginal = publicKey.verify(message, made);
      expect(publicKey.verify(message.with(0, message[0] ^ 1), made)).toBe(!isOriginal);
      return isOriginal;
    }));

  test('a key that is imported is the one that was checked', () => {
    const sk = key.export('expanded');
    return whileFlipping(sk, 200, async (shared) => {
      const outcome = await outcomeOf(() => PrivateKey.fromExpanded(ALGORITHM, shared));
      if (outcome instanceof Error) expect(outcome.code).toBe('InvalidPrivateKey');
      else expect(outcome.export('expanded').equals(sk)).toBe(true);
      return outcome instanceof Error;
    });
  });

  test('a seed and its key agree', () =>
    whileFlipping(random, 0, (shared) => {
      const made = PrivateKey.fromSeed(ALGORITHM, shared);
      const again = PrivateKey.fromSeed(ALGORITHM, made.export('seed'));
      expect(again.publicKey.equals(made.publicKey)).toBe(true);
      return made.export('seed').equals(random);
    }));

  test("a signature's count of hints is read once", () =>
    whileFlipping(signature, signature.length - 1, async (shared) => {
      const outcome = await outcomeOf(() => publicKey.verifyOrThrow(message, shared, { context }));
      expect([undefined, 'InvalidHintsEncoding']).toContain(outcome?.code);
      return outcome === undefined;
    }));
});
