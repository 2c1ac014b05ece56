// M', which both halves sign: a prefix, the label, the context and the hash of the message.
import { createHash, type Hash } from 'node:crypto';
import { lengthOf, sliceOf } from '../common/arguments';
import type { CompositeSet } from '../common/composite-algorithms';
import { asyncOperations } from '../async/lazy';
import type { Settings } from '../keys/options';
import { contextError, MAX_CONTEXT_BYTES } from '../keys/status';

const PREFIX = Buffer.from('CompositeAlgorithmSignatures2025');
/** `node:crypto` hashes under 2 GiB at a time. */
const MAX_UPDATE_BYTES = 2 ** 30;
/** An asynchronous call hashes up to this much at once, which takes under 0.1 ms. */
const SHORT_MESSAGE_BYTES = 32 * 1024;

export function isValidContext(context: Uint8Array): boolean {
  return lengthOf(context) <= MAX_CONTEXT_BYTES;
}

export function checkContext(context: Uint8Array): void {
  if (!isValidContext(context)) throw contextError(context);
}

export function beginPrehash({ prehash }: CompositeSet): Hash {
  return createHash(prehash, prehash === 'shake256' ? { outputLength: 64 } : undefined);
}

/** All of M' but the hash. It holds a copy of the context. */
function headOf({ label }: CompositeSet, context: Uint8Array): Buffer {
  const length = lengthOf(context);
  return Buffer.concat([PREFIX, label, Uint8Array.of(length), sliceOf(context, 0, length)]);
}

export function represent(set: CompositeSet, context: Uint8Array, message: Uint8Array): Buffer {
  const hash = beginPrehash(set);
  const length = lengthOf(message);
  for (let at = 0; at < length; at += MAX_UPDATE_BYTES) {
    hash.update(sliceOf(message, at, Math.min(length, at + MAX_UPDATE_BYTES)));
  }
  return Buffer.concat([headOf(set, context), hash.digest()]);
}

/** What `readSource` gave. A short message is done at once; any other, while the event loop turns. */
export function representSource(
  set: CompositeSet,
  source: Uint8Array | AsyncIterable<unknown>,
  { context, signal }: Pick<Settings, 'context' | 'signal'>,
): Buffer | Promise<Buffer> {
  if (ArrayBuffer.isView(source) && lengthOf(source) <= SHORT_MESSAGE_BYTES) {
    return represent(set, context, source);
  }
  const head = headOf(set, context);
  const digest = asyncOperations().hashSource(beginPrehash(set), source, signal);
  return digest.then((tail) => Buffer.concat([head, tail]));
}
