// What makes keys compare by their public key, and makes `structuredClone` refuse them.
//
// Deep equality and cloning both see own enumerable properties and nothing else, so a public key
// has one that stands for its bytes. It is a proxy, which is far cheaper to make than an accessor
// or a copy, hashes only when it is first looked at, and cannot be cloned.
import { createHash } from 'node:crypto';
import { inspect, type InspectOptions } from 'node:util';

/** A `DataCloneError` may show the name of this class. */
class MlDsaKey {
  declare sha256?: string;
  readonly #encoding: Uint8Array;

  constructor(encoding: Uint8Array) {
    this.#encoding = encoding;
  }

  static hashed(identity: MlDsaKey): MlDsaKey {
    identity.sha256 ??= createHash('sha256').update(identity.#encoding).digest('hex');
    return identity;
  }
}

const HASH_ON_USE: ProxyHandler<MlDsaKey> = {
  get: (identity, name) => Reflect.get(MlDsaKey.hashed(identity), name) as unknown,
  has: (identity, name) => Reflect.has(MlDsaKey.hashed(identity), name),
  ownKeys: (identity) => Reflect.ownKeys(MlDsaKey.hashed(identity)),
  preventExtensions: (identity) => Reflect.preventExtensions(MlDsaKey.hashed(identity)),
  getOwnPropertyDescriptor: (identity, name) =>
    Reflect.getOwnPropertyDescriptor(MlDsaKey.hashed(identity), name),
};

/** What every class of public key has. A private key compares through its `publicKey`. */
export abstract class ComparableKey<Name extends string> {
  /** The algorithm, in its standard spelling. */
  readonly algorithm: Name;
  /** @internal */
  readonly identity: object;

  /** Keeps `encoding`, and never hands it out. */
  protected constructor(algorithm: Name, encoding: Uint8Array) {
    this.algorithm = algorithm;
    this.identity = new Proxy(new MlDsaKey(encoding), HASH_ON_USE);
  }

  /**
   * @internal Every class of key has a tag, as a `KeyObject` has. lodash then does not copy it, nor
   * Vue wrap it in a proxy, either of which would lose its private fields. lodash looks behind a
   * tag that it can overwrite, so it is a getter.
   */
  abstract get [Symbol.toStringTag](): string;

  /** @internal A key that has no JWK shows only its algorithm. */
  toJSON(): object {
    return { algorithm: this.algorithm };
  }

  /** @internal */
  [inspect.custom](_depth: number, options: InspectOptions): string {
    return `${this.constructor.name} ${inspect({ algorithm: this.algorithm }, options)}`;
  }
}
