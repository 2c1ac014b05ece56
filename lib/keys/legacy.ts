/// <reference lib="esnext.disposable" preserve="true" />
// The schemes before FIPS 204, for old keys and signatures. They have no context, and signing is
// deterministic.
import { types } from 'node:util';
import {
  type Bytes,
  copyOf,
  describeName,
  type Message,
  NO_BYTES,
  type PlainBuffer,
  toMessage,
} from '../common/arguments';
import { type LegacyAlgorithm, toLegacySet } from '../common/legacy-algorithms';
import { Form } from '../addon/native';
import { LEGACY } from '../formats/families';
import { importPrivateKey, importPublicKey } from '../formats/import';
import type { KeyInput, PrivateImportOptions, PublicImportOptions } from '../formats/types';
import { draftRnd } from './draft-rnd';
import { ComparableKey } from './identity';
import { readOptions, ZERO_RND } from '../common/options';
import { Signer } from '../addon/signer';
import type { Input } from '../addon/status';
import { Verifier } from '../addon/verifier';

export interface LegacySignOptions {
  /**
   * The draft's 32 bytes of rnd, for the `ML-DSA-*-ipd` algorithms only. Never use one value with
   * one key under both the draft and FIPS 204, where deterministic signing uses zeros.
   */
  random?: Bytes | undefined;
}

/** A context that was quietly ignored would look as if it had been signed. */
function toInput(message: unknown, options?: unknown): Input {
  if (options !== undefined) {
    throw new TypeError(
      "the schemes before FIPS 204 take no context, and no option but the draft's random in sign",
    );
  }
  return { form: Form.internal, context: NO_BYTES, body: toMessage(message, 'the message') };
}

let toLegacyPublicKey: (verifier: Verifier<LegacyAlgorithm>) => LegacyPublicKey;

/** Verifies signatures of a scheme before FIPS 204. */
export class LegacyPublicKey extends ComparableKey<LegacyAlgorithm> {
  readonly #verifier: Verifier<LegacyAlgorithm>;

  private constructor(verifier: Verifier<LegacyAlgorithm>) {
    if (!(verifier instanceof Verifier))
      throw new TypeError('use LegacyPublicKey.fromBytes or import');
    super(verifier.set.name, verifier.encoding);
    this.#verifier = verifier;
  }

  /**
   * Takes the raw key.
   * @throws {MlDsaError} `IncorrectPublicKeyLength`.
   */
  static fromBytes(algorithm: LegacyAlgorithm, pk: Bytes): LegacyPublicKey {
    return new LegacyPublicKey(Verifier.fromBytes(toLegacySet(algorithm), pk));
  }

  /**
   * Reads SubjectPublicKeyInfo (PEM or DER), a certificate or raw bytes. Raw bytes need
   * `algorithm`, and so does a key of version 3.0, which has the identifier of 3.1.
   * @throws {MlDsaError} `InvalidKeyEncoding`, `WrongAlgorithm`, `WrongKeyType`, `InputTooLarge` or
   *   `IncorrectPublicKeyLength`.
   */
  static import(input: KeyInput, options?: PublicImportOptions<LegacyAlgorithm>): LegacyPublicKey {
    return importPublicKey(LegacyPublicKey, input, options, LEGACY);
  }

  /**
   * Whether the signature is valid.
   * @throws {TypeError} For a wrong type, and for any options.
   */
  verify(message: Message, signature: Bytes): boolean;
  verify(message: Message, signature: Bytes, options?: unknown): boolean {
    return this.#verifier.verify(toInput(message, options), signature);
  }

  /**
   * Where `verify` gives false, throws an error that says which check failed.
   * @throws {MlDsaError} `IncorrectSignatureLength`, `InvalidHintsEncoding`,
   *   `InfinityNormViolation` or `InvalidSignature`.
   */
  verifyOrThrow(message: Message, signature: Bytes): void;
  verifyOrThrow(message: Message, signature: Bytes, options?: unknown): void {
    this.#verifier.verifyOrThrow(toInput(message, options), signature);
  }

  /** The raw key. */
  export(format: 'raw'): PlainBuffer {
    if (format === 'raw') return copyOf(this.#verifier.encoding);
    throw new TypeError(`format must be raw; got ${describeName(format)}`);
  }

  /** @internal See `ComparableKey`. */
  get [Symbol.toStringTag](): string {
    return 'LegacyPublicKey';
  }

  static {
    toLegacyPublicKey = (verifier) => new LegacyPublicKey(verifier);
  }
}

/** Signs with a scheme before FIPS 204. It is wiped on `destroy()` or when collected. */
export class LegacyPrivateKey {
  /** The algorithm, in its standard spelling. */
  readonly algorithm: LegacyAlgorithm;
  /** The key that verifies this key's signatures. */
  readonly publicKey: LegacyPublicKey;
  readonly #signer: Signer<LegacyAlgorithm>;

  private constructor(signer: Signer<LegacyAlgorithm>) {
    if (!(signer instanceof Signer))
      throw new TypeError('use LegacyPrivateKey.fromSeed, fromExpanded or import');
    this.algorithm = signer.set.name;
    this.publicKey = toLegacyPublicKey(signer.verifier);
    this.#signer = signer;
  }

  /**
   * Derives the key from its 32-byte seed.
   * @throws {MlDsaError} `IncorrectPrivateKeyLength`.
   */
  static fromSeed(algorithm: LegacyAlgorithm, seed: Bytes): LegacyPrivateKey {
    return new LegacyPrivateKey(Signer.fromSeed(toLegacySet(algorithm), seed));
  }

  /**
   * Takes the raw private key, and checks s1, s2, t0 and tr.
   * @throws {MlDsaError} `IncorrectPrivateKeyLength` or `InvalidPrivateKey`.
   */
  static fromExpanded(algorithm: LegacyAlgorithm, sk: Bytes): LegacyPrivateKey {
    return new LegacyPrivateKey(Signer.fromExpanded(toLegacySet(algorithm), sk));
  }

  /**
   * Reads PKCS#8 (PEM or DER, plain or encrypted), a raw key, or a raw key followed by its public
   * key. Only a raw seed needs `algorithm`.
   * @throws {MlDsaError} `InvalidKeyEncoding`, `WrongAlgorithm`, `WrongKeyType`, `InputTooLarge`,
   *   `IncorrectPrivateKeyLength`, `InvalidPrivateKey`, `PassphraseRequired` or
   *   `IncorrectPassphrase`.
   */
  static import(
    input: KeyInput,
    options?: PrivateImportOptions<LegacyAlgorithm>,
  ): LegacyPrivateKey {
    return importPrivateKey(LegacyPrivateKey, input, options, LEGACY);
  }

  /**
   * Signs deterministically. The draft's rnd is zero, except for a message that FIPS 204 could also
   * sign as its M': there a pair of signatures would give away the key, so rnd is another constant.
   * @throws {MlDsaError} `KeyDestroyed` or `IncorrectRandomLength`.
   * @throws {TypeError} For a wrong type, and for any option but the draft's `random`.
   */
  sign(message: Message, options?: LegacySignOptions): PlainBuffer {
    const signer = this.#signer;
    if (!signer.set.name.endsWith('-ipd')) return signer.sign(toInput(message, options), ZERO_RND);
    const { rnd } = readOptions(options, ['random']);
    const input = toInput(message);
    // Another thread must not change the bytes between the choice of rnd and their hashing.
    const body = types.isSharedArrayBuffer(input.body.buffer) ? copyOf(input.body) : input.body;
    return signer.sign({ ...input, body }, rnd ?? draftRnd(body));
  }

  /**
   * The raw key. The result is a secret: wipe it with `fill(0)` after use.
   * @throws {MlDsaError} `KeyDestroyed`.
   */
  export(format: 'expanded'): PlainBuffer {
    if (format === 'expanded') return this.#signer.exportExpanded();
    throw new TypeError(`format must be expanded; got ${describeName(format)}`);
  }

  /** Wipes the key. Its `publicKey` stays usable. */
  destroy(): void {
    this.#signer.destroy();
  }

  /** Calls `destroy()` at the end of a `using` block. */
  [Symbol.dispose](): void {
    this.destroy();
  }

  /** @internal See `ComparableKey`. */
  get [Symbol.toStringTag](): string {
    return 'LegacyPrivateKey';
  }
}
