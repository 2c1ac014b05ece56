// Streams that fail, misbehave or are aborted. Each call rejects, and leaves its source closed.
import { createReadStream } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { setImmediate as turn } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { run } from '../support/process';
import { node26, root } from '../support/resources';
import { detach, key, message, outcomeOf, publicKey, signature, streamOf } from './support';

const failure = new Error('the disk is on fire');
/** Long enough that a job is hashing when the next read happens. */
const long = () => new Uint8Array(1_200_000);
const iterating = (iterator) => ({ [Symbol.asyncIterator]: () => iterator });

describe.each([
  ['signAsync', (source, options) => key.signAsync(source, options)],
  ['verifyAsync', (source, options) => publicKey.verifyAsync(source, signature, options)],
  ['computeMuAsync', (source, options) => publicKey.computeMuAsync(source, options)],
])('%s', (_, call) => {
  test.each([0, 1, 3])(
    'rejects with the error of a source that fails after %i chunks',
    async (count) => {
      async function* failing() {
        for (let i = 0; i < count; i++) yield long();
        throw failure;
      }
      for (const wrap of [(chunks) => chunks, Readable.from, (c) => ReadableStream.from(c)]) {
        await expect(call(wrap(failing()))).rejects.toBe(failure);
      }
    },
  );

  test('never takes a stream that was cut off for the whole message', async () => {
    const stream = new Readable({ read() {} });
    stream.push(message);
    const outcome = outcomeOf(() => call(stream));
    await turn();
    stream.destroy();
    expect((await outcome).code).toBe('ERR_STREAM_PREMATURE_CLOSE');
    await expect(call(createReadStream(new URL('missing', import.meta.url)))).rejects.toThrow(
      /ENOENT/,
    );
  });

  test('never takes a stream that was used up for an empty message', async () => {
    for (const stream of [Readable.from([message]), ReadableStream.from([message])]) {
      await call(stream);
      await expect(call(stream)).rejects.toThrow(/already been read/);
    }
    for (const empty of [Readable.from([]), new ReadableStream({ start: (c) => c.close() })]) {
      expect(await outcomeOf(() => call(empty))).not.toBeInstanceOf(Error);
    }
  });

  test('closes a source that gives text', async () => {
    const stream = Readable.from([message, 'text', message]);
    await expect(call(stream)).rejects.toThrow(/each chunk of a stream must be/);
    expect(stream.destroyed).toBe(true);
  });

  test('rejects a locked stream, and iterators that break the protocol', async () => {
    const locked = new ReadableStream();
    locked.getReader();
    const broken = [undefined, {}, { next: () => undefined }, { next: () => ({}) }].map(iterating);
    for (const source of [locked, ...broken]) await expect(call(source)).rejects.toThrow(TypeError);
  });

  test('reports the first error when closing fails too', async () => {
    const source = iterating({
      next: () => Promise.reject(failure),
      return: () => JSON.parse('{'),
    });
    await expect(call(source)).rejects.toBe(failure);
    await turn();
  });

  test('refuses a stream that another call is reading, and leaves it to that call', async () => {
    async function* parts() {
      yield message.subarray(0, 1);
      yield message.subarray(1);
    }
    for (const wrap of [(chunks) => chunks, Readable.from, (c) => ReadableStream.from(c)]) {
      const source = wrap(parts());
      const first = publicKey.computeMuAsync(source);
      await expect(call(source)).rejects.toThrow(TypeError);
      expect(await first).toEqual(publicKey.computeMu(message));
      await expect(call(source)).rejects.toThrow(TypeError);
    }
  });

  test('reads an iterable that starts afresh in two calls at once', async () => {
    const source = streamOf(message);
    const [mu] = await Promise.all([publicKey.computeMuAsync(source), call(source)]);
    expect(mu).toEqual(publicKey.computeMu(message));
  });

  test('hears the late error of a stream that it never started to read', async () => {
    const source = createReadStream('no such file');
    await expect(call(source, { signal: AbortSignal.abort(failure) })).rejects.toBe(failure);
    expect(source.listenerCount('error')).toBe(1);
    await new Promise((resolve) => source.on('close', resolve));
    expect(source.errored.code).toBe('ENOENT');
  });

  test('rejects a long chunk that is detached while it is read', async () => {
    const chunk = new Uint8Array(8 << 20);
    const outcome = outcomeOf(() => call(streamOf(chunk)));
    await turn();
    detach(chunk.buffer);
    expect((await outcome).message).toMatch(/detached/);
  });

  test.each([0, 1, 2, 3])('stops reading when aborted at chunk %i', async (moment) => {
    const controller = new AbortController();
    let [reads, closed] = [0, false];
    async function* endless() {
      try {
        for (;;) {
          if (reads++ === moment) controller.abort(failure);
          yield long();
        }
      } finally {
        closed = true;
      }
    }
    await expect(call(endless(), { signal: controller.signal })).rejects.toBe(failure);
    await turn();
    expect({ reads, closed }).toEqual({ reads: moment + 1, closed: true });
  });
});

const STATES = join(root, 'test/boundary/stream-states.cjs');

test('a stream that was touched gives all of its message or is refused, and a server can answer', () => {
  expect(run(process.execPath, [STATES])).toBe('ok\n');
});

node26.test('and the same in Node 26', () => {
  expect(run(node26.path, [STATES])).toBe('ok\n');
});
