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
import { type Settings, toContext } from '../keys/options';
import type { Signer } from '../keys/signer';
import type { Verifier } from '../keys/verifier';
import { abortable, throwIfAborted } from './abort';
import { Line, MAX_JOBS } from './queue';
import { startSigning, startVerifying, type Work } from './single';
import type { Chunks } from './stream';

const MAX_ITEMS = 2 ** 24;
/** How much of a batch is copied at any time: a few milliseconds' worth. */
const READ_AHEAD_BYTES = 8 * 1024 * 1024;
/** It is read in parts, one for each thread. A message that is hashed in slices ends its part. */
const PART_BYTES = READ_AHEAD_BYTES / MAX_JOBS;
/** Reading an item takes about as long as copying this many bytes. */
const ITEM_BYTES = 2048;

function toList(value: unknown, name: string): readonly unknown[] {
  if (!Array.isArray(value))
    throw new TypeError(`${name} must be an array; got ${describe(value)}`);
  const { length } = value;
  if (length <= MAX_ITEMS) return Array.prototype.slice.call(value, 0, length) as unknown[];
  throw new MlDsaError('InputTooLarge', `a batch has at most ${MAX_ITEMS} ${name}; got ${length}`);
}

function toBody(value: unknown, name: string): Chunks {
  const body = toMessage(value, name);
  return lengthOf(body) <= READ_AHEAD_BYTES ? body : [body];
}

/** `start` reads one item. The first failure ends the batch, and aborts the signal that it gets. */
async function runBatch<Result>(
  count: number,
  start: (index: number, signal: AbortSignal) => Work<Result>,
  signal: AbortSignal | undefined,
): Promise<Result[]> {
  throwIfAborted(signal);
  const line = new Line();
  const ending = new AbortController();
  const results = new Array<Result>(count);
  let next = 0;

  function runPart(resolve: () => void, reject: (error: unknown) => void): void {
    let pending = 0;
    for (let bytes = 0; bytes < PART_BYTES && next < count; pending++) {
      const index = next++;
      const item = start(index, ending.signal);
      const keep = (result: Result): void => {
        results[index] = result;
        if (--pending === 0) resolve();
      };
      bytes += 'ticket' in item ? ITEM_BYTES + item.bytes : PART_BYTES;
      if ('ticket' in item) line.add(item, keep, reject);
      else item.then(keep, reject);
    }
  }

  async function runParts(): Promise<void> {
    // oxlint-disable-next-line no-unmodified-loop-condition
    while (next < count) await new Promise<void>(runPart);
  }

  try {
    await abortable(Promise.all(Array.from({ length: MAX_JOBS }, runParts)), signal);
    return results;
  } finally {
    next = count;
    line.clear();
    ending.abort(null);
  }
}

export function signBatch(
  signer: Signer,
  value: unknown,
  options: Settings,
): Promise<PlainBuffer[]> {
  const messages = toList(value, 'messages');
  const context = copyOf(toBytes(options.context, 'context'));
  const handle = signer.handle();
  // An overlong context is refused before any message is read, and even if there is none.
  signer.verifier.beginMu(context);
  function start(index: number, signal: AbortSignal): Work<PlainBuffer> {
    const body = toBody(messages[index], `messages[${index}]`);
    return startSigning(signer, handle, body, { context, rnd: options.rnd, signal });
  }
  return signer.during(() => runBatch(messages.length, start, options.signal));
}

const ITEM_FIELDS = ['publicKey', 'message', 'signature', 'context'] as const;

export function verifyBatch(
  value: unknown,
  verifierOf: (key: unknown, name: string) => Verifier,
  options: Settings,
): Promise<boolean[]> {
  const items = toList(value, 'items');
  function start(index: number, signal: AbortSignal): Work<boolean> {
    try {
      const item = toOptions(items[index] ?? null, ITEM_FIELDS, 'the item');
      // Every getter runs before any bytes are looked at.
      const { publicKey, message, signature, context } = item;
      const verifier = verifierOf(publicKey, 'publicKey');
      const settings = { context: toContext(context, 'context'), signal };
      const body = toBody(message, 'message');
      return startVerifying(verifier, body, toBytes(signature, 'signature'), settings);
    } catch (error) {
      throw error instanceof TypeError ? new TypeError(`items[${index}]: ${error.message}`) : error;
    }
  }
  return runBatch(items.length, start, options.signal);
}
