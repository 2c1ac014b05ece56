import type { ParameterSet } from '../common/algorithms';
import { copyOf, lengthOf, toBytes } from '../common/arguments';
import { addon, Status } from '../addon/native';
import { contextError, errorOf, type Input, lengthError } from './status';

/** A public key of any revision. The public classes wrap one. */
export class Verifier<Name extends string = string> {
  readonly set: ParameterSet<Name>;
  readonly encoding: Buffer;
  #expansion: Uint8Array | undefined;
  #used = false;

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
    return new Verifier(set, copyOf(pk));
  }

  /**
   * The key for one call to the addon. Many keys verify only once, and allocating an expansion for
   * them costs more than verifying does. So the first use expands into the addon's scratch space,
   * and the second makes the expansion that is kept.
   */
  use(): Uint8Array {
    if (this.#used) return (this.#expansion ??= addon.expandPublicKey(this.set.id, this.encoding));
    this.#used = true;
    return this.encoding;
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

  /** The state of the hash that makes mu, ready for the message. */
  beginMu(context: Uint8Array): Uint8Array {
    const state = addon.beginMu(this.set.id, this.#expansion ?? this.encoding, context);
    if (typeof state === 'number') throw contextError(context);
    return state;
  }

  #check({ form, context, body }: Input, signature: Uint8Array): number {
    return addon.verify(this.set.id, this.use(), form, context, body, signature);
  }
}
