// Many messages at once. A batch feeds the queue a few megabytes at a time.
import {
  copyOf,
  describe,
  lengthOf,
  toBytes,
  toMessage,
  toOptions,
  type PlainBuffer,
} from '../common/arguments';
import { MlDsaError } from '../common/errors';
import type { KeyHandle } from '../addon/native';
import { type Settings, toContext } from '../common/options';
import type { Signer } from '../addon/signer';
import type { Verifier } from '../addon/verifier';
import { abortable, throwIfAborted } from './abort';
import { type Caller, LANES, Line, maxJobs } from './queue';
import { startSigning, startVerifying, type Work } from './single';
import { BorrowedBytes, type Chunks, fitsOneJob } from './stream';

const MAX_ITEMS = 2 ** 24;
/** How much of a batch is copied at any time, in a part for each thread: a few milliseconds' worth. */
const READ_AHEAD_BYTES = 8 * 1024 * 1024;
/** Reading an item takes about as long as copying this many bytes. */
const ITEM_BYTES = 2048;

function toList(value: unknown, name: string): readonly unknown[] {
  if (!Array.isArray(value))
    throw new TypeError(`${name} must be an array; got ${describe(value)}`);
  const { length } = value;
  if (length <= MAX_ITEMS) return Array.prototype.slice.call(value, 0, length) as unknown[];
  throw new MlDsaError('InputTooLarge', `a batch has at most ${MAX_ITEMS} ${name}; got ${length}`);
}

/** Not a closure or a class, whose compiled code V8 would drop between batches: that costs 15%. */
interface Batch<Shared, Result> {
  readonly items: readonly unknown[];
  /** What `start` needs for every item. */
  readonly shared: Shared;
  readonly start: (batch: Batch<Shared, Result>, index: number) => Work<Result>;
  readonly results: Result[];
  readonly line: Line;
  next: number;
  /** Of the messages so far that are too long for one job. */
  longBytes: number;
  /** Of those in the current part that are strings, whose bytes are made whole. */
  encodedBytes: number;
  ending: AbortController | undefined;
}

function toBody<S, R>(batch: Batch<S, R>, value: unknown, name: string): Chunks {
  const body = toMessage(value, name);
  if (fitsOneJob(body)) return body;
  batch.longBytes += lengthOf(body);
  if (typeof value === 'string') batch.encodedBytes += lengthOf(body);
  // A small batch is copied before the call returns, even if its messages are long.
  else if (batch.items.length <= LANES && batch.longBytes <= READ_AHEAD_BYTES) return body;
  return new BorrowedBytes(body);
}

/** What stops the hashing of a long message when its batch ends. */
function signalFor<S, R>(batch: Batch<S, R>, body: Chunks): AbortSignal | undefined {
  return fitsOneJob(body) ? undefined : (batch.ending ??= new AbortController()).signal;
}

function runPart<S, R>(batch: Batch<S, R>, finish: () => void, reject: Caller<R>['reject']): void {
  const partBytes = READ_AHEAD_BYTES / maxJobs();
  // A part has enough long messages to fill the lanes. They are copied a slice at a time.
  const longItemBytes = Math.ceil(partBytes / LANES);
  let pending = 0;
  function resolve(result: R, index: number): void {
    batch.results[index] = result;
    if (--pending === 0) finish();
  }
  const part = { resolve, reject };
  batch.encodedBytes = 0;
  for (
    let bytes = 0;
    bytes + batch.encodedBytes < partBytes && batch.next < batch.items.length;
    pending++
  ) {
    const index = batch.next++;
    const item = batch.start(batch, index);
    bytes += 'ticket' in item ? ITEM_BYTES + item.bytes : longItemBytes;
    if ('ticket' in item) batch.line.add(item, part, index);
    else item.then((result) => resolve(result, index), reject);
  }
}

/** The first failure ends the batch. */
async function runBatch<S, R>(
  items: readonly unknown[],
  shared: S,
  start: Batch<S, R>['start'],
  signal: AbortSignal | undefined,
): Promise<R[]> {
  throwIfAborted(signal);
  const [results, line] = [new Array<R>(items.length), new Line()];
  const batch: Batch<S, R> = {
    items,
    shared,
    start,
    results,
    line,
    next: 0,
    longBytes: 0,
    encodedBytes: 0,
    ending: undefined,
  };
  async function runParts(): Promise<void> {
    while (batch.next < items.length) await new Promise<void>((...ends) => runPart(batch, ...ends));
  }
  try {
    await abortable(Promise.all(Array.from({ length: maxJobs() }, runParts)), signal);
    return results;
  } finally {
    batch.next = items.length;
    line.close();
    batch.ending?.abort();
  }
}

type Signing = Omit<Settings, 'signal'> & { signer: Signer; handle: KeyHandle };

function startMessage(batch: Batch<Signing, PlainBuffer>, index: number): Work<PlainBuffer> {
  const { signer, handle, context, rnd } = batch.shared;
  const body = toBody(batch, batch.items[index], `messages[${index}]`);
  return startSigning(signer, handle, body, { context, rnd, signal: signalFor(batch, body) });
}

export function signBatch(
  signer: Signer,
  value: unknown,
  { context: given, rnd, signal }: Settings,
): Promise<PlainBuffer[]> {
  const messages = toList(value, 'messages');
  const context = copyOf(toBytes(given, 'context'));
  const shared: Signing = { signer, handle: signer.handle(), context, rnd };
  // An overlong context is refused before any message is read, and even if there is none.
  signer.verifier.beginMu(context);
  return signer.during(() => runBatch(messages, shared, startMessage, signal));
}

const ITEM_FIELDS = ['publicKey', 'message', 'signature', 'context'] as const;
type VerifierOf = (key: unknown, name: string) => Verifier;

function startItem(batch: Batch<VerifierOf, boolean>, index: number): Work<boolean> {
  try {
    const item = toOptions(batch.items[index] ?? null, ITEM_FIELDS, 'the item');
    // Every getter runs before any bytes are looked at.
    const { publicKey, message, signature, context: label } = item;
    const verifier = batch.shared(publicKey, 'publicKey');
    const context = toContext(label, 'context');
    const body = toBody(batch, message, 'message');
    const settings = { context, signal: signalFor(batch, body) };
    return startVerifying(verifier, body, toBytes(signature, 'signature'), settings);
  } catch (error) {
    throw error instanceof TypeError ? new TypeError(`items[${index}]: ${error.message}`) : error;
  }
}

export function verifyItems(
  value: unknown,
  verifierOf: VerifierOf,
  { signal }: Settings,
): Promise<boolean[]> {
  return runBatch(toList(value, 'items'), verifierOf, startItem, signal);
}
