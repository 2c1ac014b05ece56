import type { ParameterSet } from '../common/algorithms';
import { lengthOf, toBytes, type PlainBuffer } from '../common/arguments';
import { lengthError, MlDsaError } from '../common/errors';
import { addon, type KeyHandle } from './native';
import { errorOf, type Input } from './status';
import { newEncoding, Verifier } from './verifier';

/** A private key of any revision, in native memory. The public classes wrap one. */
export class Signer<Name extends string = string> {
  readonly set: ParameterSet<Name>;
  readonly verifier: Verifier<Name>;
  readonly #handle: KeyHandle;
  #isDestroyed = false;
  /** The owner, and each call in progress. The last to go wipes the key. */
  #holders = 1;

  private constructor(set: ParameterSet<Name>, handle: KeyHandle, pk: PlainBuffer) {
    this.set = set;
    this.verifier = new Verifier(set, pk);
    this.#handle = handle;
  }

  /** A new key is only its seed until more is needed, unless `expandNow` says that it will be. */
  static generate<Name extends string>(set: ParameterSet<Name>, expandNow?: true): Signer<Name> {
    return Signer.#derive(set, undefined, expandNow);
  }

  static fromSeed<Name extends string>(set: ParameterSet<Name>, value: unknown): Signer<Name> {
    const seed = toBytes(value, 'the seed');
    if (lengthOf(seed) !== set.seed)
      throw lengthError('IncorrectPrivateKeyLength', 'a seed', set.seed, seed);
    return Signer.#derive(set, seed);
  }

  static #derive<Name extends string>(
    set: ParameterSet<Name>,
    seed: Uint8Array | undefined,
    expandNow?: true,
  ): Signer<Name> {
    const pk = newEncoding(set);
    return new Signer(set, addon.generateKey(set.id, seed, pk, expandNow), pk);
  }

  static fromExpanded<Name extends string>(set: ParameterSet<Name>, value: unknown): Signer<Name> {
    const sk = toBytes(value, 'the expanded key');
    if (lengthOf(sk) !== set.expanded) {
      throw lengthError(
        'IncorrectPrivateKeyLength',
        `an expanded key for ${set.name}`,
        set.expanded,
        sk,
      );
    }
    const pk = newEncoding(set);
    const handle = addon.importKey(set.id, sk, pk);
    if (typeof handle === 'number') {
      throw new MlDsaError(
        'InvalidPrivateKey',
        `this is not a valid ${set.name} private key: s1 or s2 is out of range, or t0 or tr does not match them`,
      );
    }
    return new Signer(set, handle, pk);
  }

  /** For use at once, or inside `during`. Throws if the key is destroyed. */
  handle(): KeyHandle {
    if (this.#isDestroyed) throw new MlDsaError('KeyDestroyed', 'this private key was destroyed');
    return this.#handle;
  }

  /** Keeps a handle that is still valid so until `work` settles, even if the key is destroyed. */
  async during<Result>(work: () => Promise<Result>): Promise<Result> {
    this.#holders++;
    try {
      return await work();
    } finally {
      this.#release();
    }
  }

  /** Without `rnd`, the signature is hedged. */
  sign(input: Input, rnd: Uint8Array | undefined): PlainBuffer {
    const result = addon.sign(this.handle(), input.form, input.context, input.body, rnd);
    if (typeof result === 'number') throw errorOf(result, this.set, input);
    return result;
  }

  exportSeed(): PlainBuffer {
    const seed = addon.exportSeed(this.handle());
    if (seed !== undefined) return seed;
    throw new MlDsaError(
      'SeedUnavailable',
      'this key was imported in its expanded form, so its seed is unknown',
    );
  }

  exportExpanded(): PlainBuffer {
    return addon.exportExpanded(this.handle());
  }

  destroy(): void {
    if (this.#isDestroyed) return;
    this.#isDestroyed = true;
    this.#release();
  }

  #release(): void {
    if (--this.#holders === 0) addon.destroyKey(this.#handle);
  }
}
