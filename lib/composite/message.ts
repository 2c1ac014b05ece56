// M', which both halves sign: a prefix, the label, the context and the hash of the message.
import { createHash, hash, type Hash } from 'node:crypto';
import { addon } from '../addon/native';
import { lengthOf, type PlainBuffer, sliceOf } from '../common/arguments';
import { COMPOSITE_SETS, type CompositeSet } from '../common/composite-algorithms';
import { SLICE_BYTES, type SlicedHash } from '../async/slices';
import { type Chunks, hashChunks } from '../async/stream';
import type { Settings } from '../common/options';
import { contextError, isValidContext } from '../addon/status';

const PREFIX = Buffer.from('CompositeAlgorithmSignatures2025');
const SHAKE = 'shake256';
/** `node:crypto` hashes under 2 GiB at a time. */
const MAX_UPDATE_BYTES = 2 ** 30;
/** An asynchronous call hashes up to this much at once, which takes under 0.1 ms. */
const SHORT_MESSAGE_BYTES = 32 * 1024;

export function checkContext(context: Uint8Array): void {
  if (!isValidContext(context)) throw contextError(context);
}

export function beginPrehash({ prehash }: CompositeSet): Hash {
  return createHash(prehash, prehash === SHAKE ? { outputLength: 64 } : undefined);
}

/** Latin-1 spares the buffer, which would cost more than hashing a short message does. */
function prehashOf(set: CompositeSet, message: Uint8Array): string {
  const length = lengthOf(message);
  if (length <= MAX_UPDATE_BYTES && set.prehash !== SHAKE)
    return hash(set.prehash, message, 'binary');
  const state = beginPrehash(set);
  for (let at = 0; at < length; at += MAX_UPDATE_BYTES) {
    state.update(sliceOf(message, at, Math.min(length, at + MAX_UPDATE_BYTES)));
  }
  return state.digest('binary');
}

const LABELS = new Map(
  COMPOSITE_SETS.map(({ name }) => [
    name,
    Buffer.from(`COMPSIG-${name.replace('brainpool', 'B').replace('r1', '')}`),
  ]),
);

/** The label is part of M', and is also the ML-DSA half's context. */
export const labelOf = ({ name }: CompositeSet): Buffer => LABELS.get(name)!;

/** It is public, so it may lie in Node's shared pool. */
function assemble(set: CompositeSet, context: Uint8Array, digest: string): Buffer {
  const label = labelOf(set);
  const contextAt = PREFIX.length + label.length + 1;
  const digestAt = contextAt + lengthOf(context);
  const whole = Buffer.allocUnsafe(digestAt + digest.length);
  whole.set(PREFIX);
  whole.set(label, PREFIX.length);
  whole[contextAt - 1] = lengthOf(context);
  whole.set(context, contextAt);
  whole.write(digest, digestAt, 'latin1');
  return whole;
}

export function represent(set: CompositeSet, context: Uint8Array, message: Uint8Array): Buffer {
  return assemble(set, context, prehashOf(set, message));
}

/** `node:crypto` hashes on the main thread, so the event loop turns between slices. */
class SlicedPrehash implements SlicedHash {
  room = SLICE_BYTES;
  readonly #state: Hash;
  #turned: Promise<unknown> | undefined;

  constructor(set: CompositeSet) {
    this.#state = beginPrehash(set);
  }

  append(bytes: Uint8Array): void {
    this.#state.update(bytes);
    this.room -= lengthOf(bytes);
  }

  /** A turn is asked for one slice ahead, so that the hashing hides its trip to the pool. */
  async flush(): Promise<void> {
    await this.#turned;
    this.#turned = addon.nextTurn().catch(() => undefined);
    this.room = SLICE_BYTES;
  }

  async digest(): Promise<PlainBuffer> {
    return this.#state.digest() as PlainBuffer;
  }
}

/** What `readSource` gave. A short message is done at once; any other, while the event loop turns. */
export function representSource(
  set: CompositeSet,
  source: Chunks,
  { context, signal }: Pick<Settings, 'context' | 'signal'>,
): Buffer | Promise<Buffer> {
  if (ArrayBuffer.isView(source) && lengthOf(source) <= SHORT_MESSAGE_BYTES) {
    return represent(set, context, source);
  }
  const head = assemble(set, context, '');
  const digest = hashChunks(new SlicedPrehash(set), source, signal);
  return digest.then((tail) => Buffer.concat([head, tail]));
}
