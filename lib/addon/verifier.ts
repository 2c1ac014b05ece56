import type { ParameterSet } from '../common/algorithms';
import { lengthOf, toBytes, type PlainBuffer } from '../common/arguments';
import { lengthError } from '../common/errors';
import { addon, type PublicKeyArgument, Status } from './native';
import { contextError, errorOf, type Input } from './status';

/** The serial number of the oldest expansion that the addon still keeps. */
let oldestKept = 0;
/** How often a key was used without a kept expansion. It is the clock for what counts as recent. */
let misses = 0;

const SLAB_BYTES = 8192;
let slab = new ArrayBuffer(0);
let slabUsed = 0;

/**
 * Room for a key's encoding. A few keys share an ArrayBuffer, since making one costs a tenth of a
 * verification. Node's own pool will not do: any of its Buffers gives access to all of it.
 */
export function newEncoding({ publicKey: length }: ParameterSet): PlainBuffer {
  if (slabUsed + length > slab.byteLength)
    [slab, slabUsed] = [Buffer.allocUnsafeSlow(SLAB_BYTES).buffer, 0];
  slabUsed += length;
  return Buffer.from(slab, slabUsed - length, length);
}

/** A public key of any revision. The public classes wrap one. */
export class Verifier<Name extends string = string> {
  readonly set: ParameterSet<Name>;
  readonly encoding: Buffer;
  #serial = -1;
  #lastMiss = 0;
  #recentMisses = 0;

  /** Keeps `encoding`, which nobody else may hold. */
  constructor(set: ParameterSet<Name>, encoding: Buffer) {
    this.set = set;
    this.encoding = encoding;
  }

  static fromBytes<Name extends string>(set: ParameterSet<Name>, value: unknown): Verifier<Name> {
    const pk = toBytes(value, 'the public key');
    if (lengthOf(pk) !== set.publicKey) {
      throw lengthError(
        'IncorrectPublicKeyLength',
        `a public key for ${set.name}`,
        set.publicKey,
        pk,
      );
    }
    const encoding = newEncoding(set);
    encoding.set(pk);
    return new Verifier(set, encoding);
  }

  get isKept(): boolean {
    return this.#serial >= oldestKept;
  }

  /**
   * The key for one call to the addon. Its expansion is kept from the `usesToKeep`th recent use on.
   * Keys that come round too seldom would only push each other out, so those uses do not add up.
   */
  use(usesToKeep: number): PublicKeyArgument {
    if (this.isKept) return this.#serial;
    if (++misses - this.#lastMiss > addon.keptKeys) this.#recentMisses = 0;
    this.#lastMiss = misses;
    if (++this.#recentMisses < usesToKeep) return this.encoding;
    this.#recentMisses = 0;
    const serial = addon.keepPublicKey(this.set.id, this.encoding);
    if (serial === undefined) return this.encoding;
    oldestKept = Math.max(0, serial + 1 - addon.keptKeys);
    return (this.#serial = serial);
  }

  /** Bad data other than the signature and the context is the caller's mistake, and throws. */
  verify(input: Input, signature: unknown): boolean {
    const status = this.#check(input, toBytes(signature, 'the signature'));
    if (status === Status.incorrectMuLength || status === Status.incorrectDigestLength) {
      throw errorOf(status, this.set, input);
    }
    return status === Status.ok;
  }

  verifyOrThrow(input: Input, signature: unknown): void {
    const bytes = toBytes(signature, 'the signature');
    const status = this.#check(input, bytes);
    if (status !== Status.ok) throw errorOf(status, this.set, input, bytes);
  }

  /** The state of the hash that makes mu, ready for the message. None if the context is too long. */
  tryBeginMu(context: Uint8Array): Uint8Array | undefined {
    const state = addon.beginMu(this.set.id, this.isKept ? this.#serial : this.encoding, context);
    return typeof state === 'number' ? undefined : state;
  }

  beginMu(context: Uint8Array): Uint8Array {
    const state = this.tryBeginMu(context);
    if (state === undefined) throw contextError(context);
    return state;
  }

  #check({ form, context, body }: Input, signature: Uint8Array): number {
    return addon.verify(this.set.id, this.use(2), form, context, body, signature);
  }
}
