// Checks and opens the streams that callers pass as messages. Every refusal here is a TypeError.
import { isReadable, Readable } from 'node:stream';
import { types } from 'node:util';
import { describe } from './arguments';

/** Not every web stream is iterable: those of an Electron renderer may not be. */
export type Stream = AsyncIterable<unknown> | Pick<ReadableStream, 'getReader'>;

export interface Reader {
  next(): Promise<IteratorResult<unknown>> | IteratorResult<unknown>;
  /** Ends the source early. An iterator's own return() would wait for a read that may never end. */
  cancel(): unknown;
  /** Call it when the reading is over, however it went. */
  release(): void;
}

/** What tells the states of a Node stream apart. Node has no public form of the last two. */
type NodeStream = Readable & {
  socket?: unknown;
  req?: unknown;
  _dumped?: boolean;
  _readableState?: { readableListening?: boolean; resumeScheduled?: boolean };
};

function isWebStream(stream: unknown): stream is ReadableStream {
  return typeof (stream as Partial<ReadableStream> | undefined)?.getReader === 'function';
}

/** Such a stream would pass for the empty message. A generator does not show that it has ended. */
function isUsedUp(stream: NodeStream): boolean {
  if (stream.readableEnded !== true && !isWebStream(stream as unknown)) return false;
  return Readable.isDisturbed(stream) && isReadable(stream) === false;
}

/** Whether data has left the stream other than by the caller's own `read()`. */
function hasLostData(stream: NodeStream): boolean {
  const { readableDidRead, readableFlowing, _readableState: state, _dumped } = stream;
  // A server discards the rest of a request that it has answered.
  if (_dumped === true) return true;
  // The readable-stream package does not record reads before its version 4.
  if (readableDidRead === undefined) return readableFlowing === true && !state?.resumeScheduled;
  return readableDidRead && (readableFlowing === true || stream.listenerCount('data') > 0);
}

let hasWarned = false;

/** Node shows no difference between `pause()` after a flow and `pause()` with `read()`. */
function warnIfPausedMidway({
  readableDidRead,
  readableFlowing,
  _readableState,
}: NodeStream): void {
  const isPaused = readableFlowing === false && !_readableState?.readableListening;
  if (hasWarned || !readableDidRead || !isPaused) return;
  hasWarned = true;
  process.emitWarning(
    'mldsa was given a stream that is paused and partly read, so only its rest is the message. ' +
      'Pass a stream before it flows, and take a header with read() and no pause().',
    { code: 'MLDSA_PAUSED_STREAM' },
  );
}

const lostDataError = (): TypeError =>
  new TypeError(
    'the stream has given data to another consumer, so part of the message is missing; ' +
      'pass it before it flows, is piped or is read elsewhere, or pass the bytes themselves',
  );

export function toStream(value: unknown): Stream {
  const stream = value as NodeStream | null | undefined;
  if (typeof stream?.[Symbol.asyncIterator] !== 'function' && !isWebStream(value)) {
    throw new TypeError(`the message must be a string, bytes or a stream; got ${describe(value)}`);
  }
  if (isUsedUp(stream!)) throw new TypeError('the stream has already been read; open a new one');
  if (hasLostData(stream!)) throw lostDataError();
  warnIfPausedMidway(stream!);
  return stream!;
}

/** Two readers of one of these would each get a part of it. */
const taken = new WeakSet<object>();

function take(origin: object): void {
  if (taken.has(origin))
    throw new TypeError('the stream was already given to a call; open a new one for each');
  taken.add(origin);
}

/** It stays taken, since only Node's own web streams show that they were read. */
function openWebStream(stream: ReadableStream): Reader {
  if (stream.locked) throw new TypeError('the stream is locked to another reader');
  take(stream);
  const reader = stream.getReader();
  return {
    next: () => reader.read() as Promise<IteratorResult<unknown>>,
    cancel: () => reader.cancel(),
    release: () => reader.releaseLock(),
  };
}

/** An iterable may start afresh for each of its iterators. */
function openIterable(iterable: AsyncIterable<unknown> & { destroy?: unknown }): Reader {
  const iterator = iterable[Symbol.asyncIterator]();
  take(iterator);
  return {
    next: () => iterator.next(),
    cancel() {
      if (typeof iterable.destroy === 'function') iterable.destroy();
      return iterator.return?.();
    },
    // A generator never starts again.
    release: () => types.isGeneratorObject(iterator) || taken.delete(iterator),
  };
}

const sizeOf = (chunk: unknown): number => (chunk as Partial<Buffer> | undefined)?.byteLength ?? 0;

/** Its iterator stops the flow, so that pipes and `data` listeners get what is read here. */
function openNodeStream(stream: NodeStream): Reader {
  const iterator = stream[Symbol.asyncIterator]();
  take(stream);
  // Whoever calls `read()`, the chunk is emitted, so one that went elsewhere is left in this count.
  let missing = 0;
  const count = (chunk: unknown): void => void (missing += sizeOf(chunk));
  const isCounted = stream.readableFlowing !== undefined;
  // Unlike `on`, this does not start the flow.
  if (isCounted) stream.prependListener('data', count);
  return {
    async next() {
      const result = await iterator.next();
      missing -= sizeOf(result.value);
      if (result.done && missing > 0) throw lostDataError();
      return result;
    },
    cancel() {
      // An iterator that has not started has no listener, and a late error would end the process.
      stream.on('error', () => undefined);
      // As `for await` does, part a server's request from its socket, which the answer needs.
      if ('_dumped' in stream && stream.req === undefined) stream.socket = null;
      stream.destroy?.();
      return iterator.return?.();
    },
    release() {
      if (isCounted) stream.removeListener('data', count);
      taken.delete(stream);
    },
  };
}

export function openReader(stream: Stream): Reader {
  if (isWebStream(stream)) return openWebStream(stream);
  const isNodeStream = typeof (stream as Partial<NodeStream>).on === 'function';
  return isNodeStream
    ? openNodeStream(stream as NodeStream)
    : openIterable(stream as AsyncIterable<unknown>);
}
