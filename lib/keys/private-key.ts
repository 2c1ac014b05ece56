/// <reference lib="esnext.disposable" preserve="true" />
import { type Algorithm, type AlgorithmName, toParameterSet } from '../common/algorithms';
import {
  type Bytes,
  describe,
  describeName,
  type Message,
  NO_BYTES,
  type PlainBuffer,
  type Source,
  toBytes,
  toMessage,
  toOptions,
} from '../common/arguments';
import { signBatch } from '../async/batch';
import { FileMessage } from '../async/file';
import { signAsync } from '../async/single';
import { exportPkcs8, exportWithSeed } from '../formats/export';
import { importPrivateKey } from '../formats/import';
import type { Jwk, KeyInput, Pkcs8Options, PrivateImportOptions } from '../formats/types';
import { type HashSpelling, toHashForm } from '../common/hashes';
import { Form } from '../addon/native';
import { type Cancel, readOptions, type SignOptions } from '../common/options';
import { type PublicKey, toPublicKey } from './public-key';
import { Signer } from '../addon/signer';

/** What `PrivateKey.export` writes. */
export type PrivateKeyFormat = 'pem' | 'der' | 'jwk' | 'cose' | 'seed' | 'expanded';

const OPTIONS = ['context', 'deterministic', 'random'] as const;
const ASYNC_OPTIONS = [...OPTIONS, 'signal'] as const;
const BATCH_OPTIONS = ['context', 'deterministic', 'signal'] as const;
const MU_OPTIONS = ['deterministic', 'random'] as const;

/** @internal */
export let signerOf: (key: unknown, name: string) => Signer;

/**
 * The key that signs. It lives in native memory, and is wiped on `destroy()` or when collected.
 * Every method throws a `TypeError` for a wrong type, an unknown name or an unknown option.
 */
export class PrivateKey {
  /** The algorithm, in its standard spelling. */
  readonly algorithm: Algorithm;
  /** The key that verifies this key's signatures. */
  readonly publicKey: PublicKey;
  readonly #signer: Signer<Algorithm>;

  private constructor(signer: Signer<Algorithm>) {
    if (!(signer instanceof Signer)) {
      throw new TypeError('use PrivateKey.generate, fromSeed, fromExpanded or import');
    }
    this.algorithm = signer.set.name;
    this.publicKey = toPublicKey(signer.verifier);
    this.#signer = signer;
  }

  /**
   * Makes a new key from the system's random generator.
   * @throws {TypeError} For an unknown algorithm.
   * @throws {Error} If the system's random generator fails.
   */
  static generate(algorithm: AlgorithmName): PrivateKey {
    return new PrivateKey(Signer.generate(toParameterSet(algorithm)));
  }

  /**
   * Derives the key from its 32-byte seed, which must be random.
   * @throws {MlDsaError} `IncorrectPrivateKeyLength`.
   */
  static fromSeed(algorithm: AlgorithmName, seed: Bytes): PrivateKey {
    return new PrivateKey(Signer.fromSeed(toParameterSet(algorithm), seed));
  }

  /**
   * Takes FIPS 204's encoding of the private key, and checks s1, s2, t0 and tr.
   * @throws {MlDsaError} `IncorrectPrivateKeyLength` or `InvalidPrivateKey`.
   */
  static fromExpanded(algorithm: AlgorithmName, sk: Bytes): PrivateKey {
    return new PrivateKey(Signer.fromExpanded(toParameterSet(algorithm), sk));
  }

  /**
   * Reads PKCS#8 (PEM or DER, plain or encrypted), a JWK, a COSE key, a key set, raw bytes or a
   * `KeyObject`.
   * @throws {MlDsaError} `InvalidKeyEncoding`, `WrongAlgorithm`, `WrongKeyType`, `InputTooLarge`,
   *   `IncorrectPrivateKeyLength`, `InvalidPrivateKey`, `PassphraseRequired` or
   *   `IncorrectPassphrase`.
   */
  static import(input: KeyInput, options?: PrivateImportOptions): PrivateKey {
    return importPrivateKey(PrivateKey, input, options);
  }

  /**
   * Signs a message. A string stands for its UTF-8.
   * @throws {MlDsaError} `KeyDestroyed`, `InvalidContext` or `IncorrectRandomLength`.
   */
  sign(message: Message, options?: SignOptions): PlainBuffer {
    const { context, rnd } = readOptions(options, OPTIONS);
    return this.#signer.sign(
      { form: Form.pure, context, body: toMessage(message, 'the message') },
      rnd,
    );
  }

  /**
   * `sign` without holding up the event loop. The message may be a stream of any length. Rejects as
   * `sign` throws, or with the stream's error or the signal's reason.
   */
  async signAsync(message: Source, options?: SignOptions & Cancel): Promise<PlainBuffer> {
    return signAsync(this.#signer, message, readOptions(options, ASYNC_OPTIONS));
  }

  /**
   * `signAsync` for the bytes of a file, which is read in constant memory and always closed. An
   * error of the file system keeps its code, such as `ENOENT`.
   */
  async signFile(path: string | URL, options?: SignOptions & Cancel): Promise<PlainBuffer> {
    return signAsync(this.#signer, new FileMessage(path), readOptions(options, ASYNC_OPTIONS));
  }

  /**
   * Signs on the libuv pool, with the signatures in order. Leave the messages unchanged until the
   * promise settles. Rejects as `sign` throws, with `InputTooLarge` for over 2^24 messages, or with
   * the signal's reason.
   */
  async signBatch(
    messages: readonly Message[],
    options?: Omit<SignOptions, 'random'> & Cancel,
  ): Promise<PlainBuffer[]> {
    return signBatch(this.#signer, messages, readOptions(options, BATCH_OPTIONS));
  }

  /**
   * Signs the 64 bytes from `computeMu`. The result verifies as an ordinary signature.
   * @throws {MlDsaError} `KeyDestroyed`, `IncorrectMuLength` or `IncorrectRandomLength`.
   */
  signMu(mu: Bytes, options?: Omit<SignOptions, 'context'>): PlainBuffer {
    const { rnd } = readOptions(options, MU_OPTIONS);
    return this.#signer.sign({ form: Form.mu, context: NO_BYTES, body: toBytes(mu, 'mu') }, rnd);
  }

  /**
   * HashML-DSA. The result verifies only with `verifyDigest`.
   * @throws {MlDsaError} `IncorrectDigestLength`, `KeyDestroyed`, `InvalidContext` or
   *   `IncorrectRandomLength`.
   */
  signDigest(hash: HashSpelling, digest: Bytes, options?: SignOptions): PlainBuffer {
    const { context, rnd } = readOptions(options, OPTIONS);
    return this.#signer.sign(
      { form: toHashForm(hash), context, body: toBytes(digest, 'the digest') },
      rnd,
    );
  }

  /**
   * Raw bytes, or a COSE key. The result is a secret: wipe it with `fill(0)` after use.
   * @throws {MlDsaError} `KeyDestroyed`, or `SeedUnavailable` for a form with the seed if the key
   *   has none.
   */
  export(format: 'seed' | 'expanded' | 'cose'): PlainBuffer;
  /**
   * PKCS#8. Without a passphrase the result is a secret: wipe it with `fill(0)` after use.
   * @throws {MlDsaError} `KeyDestroyed`, or `SeedUnavailable` for a form with the seed if the key
   *   has none.
   */
  export(format: 'der', options?: Pkcs8Options): PlainBuffer;
  /**
   * PKCS#8.
   * @throws {MlDsaError} `KeyDestroyed`, or `SeedUnavailable` for a form with the seed if the key
   *   has none.
   */
  export(format: 'pem', options?: Pkcs8Options): string;
  /**
   * A JSON Web Key (RFC 9964), which holds the seed.
   * @throws {MlDsaError} `KeyDestroyed` or `SeedUnavailable`.
   */
  export(format: 'jwk'): Jwk;
  /** For a format that is chosen at run time. */
  export(format: Exclude<PrivateKeyFormat, 'jwk'>, options?: Pkcs8Options): PlainBuffer | string;
  /** For a format that is chosen at run time. */
  export(format: PrivateKeyFormat, options?: Pkcs8Options): PlainBuffer | string | Jwk;
  export(format: string, options?: Pkcs8Options): PlainBuffer | string | Jwk {
    if (format === 'der' || format === 'pem') return exportPkcs8(this, format, options);
    if (format !== 'seed' && format !== 'expanded' && format !== 'jwk' && format !== 'cose') {
      throw new TypeError(
        `format must be one of pem, der, jwk, cose, seed, expanded; got ${describeName(format)}`,
      );
    }
    // A passphrase that was ignored would leave the key in the clear.
    const { form, passphrase } = toOptions(options, ['form', 'passphrase']);
    if (form !== undefined || passphrase !== undefined) {
      throw new TypeError(`form and passphrase are for pem and der, not for ${format}`);
    }
    if (format === 'seed') return this.#signer.exportSeed();
    if (format === 'expanded') return this.#signer.exportExpanded();
    return exportWithSeed(this, format);
  }

  /**
   * Makes new calls throw `KeyDestroyed`, and wipes the key when those that were already accepted
   * have ended. Its `publicKey` stays usable.
   */
  destroy(): void {
    this.#signer.destroy();
  }

  /** Calls `destroy()` at the end of a `using` block. */
  [Symbol.dispose](): void {
    this.destroy();
  }

  /** @internal See `ComparableKey`. */
  get [Symbol.toStringTag](): string {
    return 'PrivateKey';
  }

  static {
    signerOf = (key, name) => {
      if (typeof key === 'object' && key !== null && #signer in key) return key.#signer;
      throw new TypeError(`${name} must be a PrivateKey; got ${describe(key)}`);
    };
  }
}
