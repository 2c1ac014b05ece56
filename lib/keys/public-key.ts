import { type Algorithm, type AlgorithmName, toParameterSet } from '../common/algorithms';
import {
  type Bytes,
  copyOf,
  describe,
  describeName,
  type Message,
  NO_BYTES,
  type PlainBuffer,
  type Source,
  toBytes,
  toMessage,
} from '../common/arguments';
import { verifyItems } from '../async/batch';
import { FileMessage } from '../async/file';
import { computeMuAsync, verifyAsync } from '../async/single';
import { encodeCose } from '../formats/cose';
import { exportSpki } from '../formats/export';
import { importPublicKey } from '../formats/import';
import { encodeJwk, thumbprint } from '../formats/jwk';
import type { Jwk, KeyInput, PublicImportOptions } from '../formats/types';
import { type HashSpelling, toHashForm } from '../common/hashes';
import { addon, Form } from '../addon/native';
import { ComparableKey } from './identity';
import { type Cancel, readOptions, type VerifyOptions } from '../common/options';
import type { Input } from '../addon/status';
import { Verifier } from '../addon/verifier';

/** What `PublicKey.export` writes. */
export type PublicKeyFormat = 'pem' | 'der' | 'jwk' | 'cose' | 'raw';

const OPTIONS = ['context'] as const;
const ASYNC_OPTIONS = ['context', 'signal'] as const;

function pureInput(message: unknown, options: unknown): Input {
  const { context } = readOptions(options, OPTIONS);
  return { form: Form.pure, context, body: toMessage(message, 'the message') };
}

/** @internal */
export let toPublicKey: (verifier: Verifier<Algorithm>) => PublicKey;
/** @internal */
export let verifierOf: (key: unknown, name: string) => Verifier;

/**
 * The key that verifies signatures. Keep the object: repeated use is several times faster. Every
 * method throws a `TypeError` for a wrong type, an unknown name or an unknown option.
 */
export class PublicKey extends ComparableKey<Algorithm> {
  readonly #verifier: Verifier<Algorithm>;

  private constructor(verifier: Verifier<Algorithm>) {
    if (!(verifier instanceof Verifier))
      throw new TypeError('use PublicKey.fromBytes or PublicKey.import');
    super(verifier.set.name, verifier.encoding);
    this.#verifier = verifier;
  }

  /**
   * Takes FIPS 204's encoding of the key.
   * @throws {MlDsaError} `IncorrectPublicKeyLength`.
   */
  static fromBytes(algorithm: AlgorithmName, pk: Bytes): PublicKey {
    return new PublicKey(Verifier.fromBytes(toParameterSet(algorithm), pk));
  }

  /**
   * Reads SubjectPublicKeyInfo (PEM or DER), a JWK, a COSE key, a key set, raw bytes or a
   * `KeyObject`. It also takes the key out of a certificate, a chain or a request, and validates
   * nothing about them.
   * @throws {MlDsaError} `InvalidKeyEncoding`, `WrongAlgorithm`, `WrongKeyType`, `InputTooLarge` or
   *   `IncorrectPublicKeyLength`.
   */
  static import(input: KeyInput, options?: PublicImportOptions): PublicKey {
    return importPublicKey(PublicKey, input, options);
  }

  /** Whether the signature is valid. A bad signature or an overlong context gives false. */
  verify(message: Message, signature: Bytes, options?: VerifyOptions): boolean {
    return this.#verifier.verify(pureInput(message, options), signature);
  }

  /**
   * Where `verify` gives false, throws an error that says which check failed.
   * @throws {MlDsaError} `InvalidContext`, `IncorrectSignatureLength`, `InvalidHintsEncoding`,
   *   `InfinityNormViolation` or `InvalidSignature`.
   */
  verifyOrThrow(message: Message, signature: Bytes, options?: VerifyOptions): void {
    this.#verifier.verifyOrThrow(pureInput(message, options), signature);
  }

  /**
   * `verify` without holding up the event loop. The message may be a stream of any length. Rejects
   * with the stream's error or the signal's reason.
   */
  async verifyAsync(
    message: Source,
    signature: Bytes,
    options?: VerifyOptions & Cancel,
  ): Promise<boolean> {
    const settings = readOptions(options, ASYNC_OPTIONS);
    return verifyAsync(this.#verifier, message, signature, settings);
  }

  /**
   * `verifyAsync` for the bytes of a file, which is read in constant memory and always closed. An
   * error of the file system keeps its code, such as `ENOENT`.
   */
  async verifyFile(
    path: string | URL,
    signature: Bytes,
    options?: VerifyOptions & Cancel,
  ): Promise<boolean> {
    const file = new FileMessage(path);
    return verifyAsync(this.#verifier, file, signature, readOptions(options, ASYNC_OPTIONS));
  }

  /**
   * Verifies against the 64-byte message representative.
   * @throws {MlDsaError} `IncorrectMuLength`.
   */
  verifyMu(mu: Bytes, signature: Bytes): boolean {
    return this.#verifier.verify(
      { form: Form.mu, context: NO_BYTES, body: toBytes(mu, 'mu') },
      signature,
    );
  }

  /**
   * HashML-DSA: verifies a signature from `signDigest`.
   * @throws {MlDsaError} `IncorrectDigestLength`.
   */
  verifyDigest(
    hash: HashSpelling,
    digest: Bytes,
    signature: Bytes,
    options?: VerifyOptions,
  ): boolean {
    const { context } = readOptions(options, OPTIONS);
    const input = { form: toHashForm(hash), context, body: toBytes(digest, 'the digest') };
    return this.#verifier.verify(input, signature);
  }

  /**
   * The message representative mu: what a cloud KMS or an HSM signs.
   * @throws {MlDsaError} `InvalidContext`.
   */
  computeMu(message: Message, options?: VerifyOptions): PlainBuffer {
    const { context, body } = pureInput(message, options);
    return addon.finishMu(this.#verifier.beginMu(context), body);
  }

  /**
   * `computeMu` without holding up the event loop. The message may be a stream of any length.
   * Rejects as `computeMu` throws, or with the stream's error or the signal's reason.
   */
  async computeMuAsync(message: Source, options?: VerifyOptions & Cancel): Promise<PlainBuffer> {
    const settings = readOptions(options, ASYNC_OPTIONS);
    return computeMuAsync(this.#verifier, message, settings);
  }

  /** `raw` is FIPS 204's encoding, `der` is SubjectPublicKeyInfo, and `cose` is a COSE key. */
  export(format: 'raw' | 'der' | 'cose'): PlainBuffer;
  /** SubjectPublicKeyInfo. */
  export(format: 'pem'): string;
  /** A JSON Web Key (RFC 9964). */
  export(format: 'jwk'): Jwk;
  /** For a format that is chosen at run time. */
  export(format: Exclude<PublicKeyFormat, 'jwk'>): PlainBuffer | string;
  /** For a format that is chosen at run time. */
  export(format: PublicKeyFormat): PlainBuffer | string | Jwk;
  export(format: string): PlainBuffer | string | Jwk {
    const { set, encoding } = this.#verifier;
    if (format === 'raw') return copyOf(encoding);
    if (format === 'der' || format === 'pem') return exportSpki(set.name, encoding, format);
    if (format === 'jwk') return encodeJwk(set.name, encoding);
    if (format === 'cose') return encodeCose(set.name, encoding);
    throw new TypeError(
      `format must be one of pem, der, jwk, cose, raw; got ${describeName(format)}`,
    );
  }

  /** The JWK, which is what `JSON.stringify` writes. */
  override toJSON(): Jwk {
    return encodeJwk(this.#verifier.set.name, this.#verifier.encoding);
  }

  /** RFC 7638's SHA-256 thumbprint of the JWK, in base64url. */
  thumbprint(): string {
    return thumbprint(this.algorithm, this.#verifier.encoding);
  }

  /**
   * Whether `other` is the same key.
   * @throws {TypeError} If `other` is not a `PublicKey`.
   */
  equals(other: PublicKey): boolean {
    return this.#verifier.encoding.equals(verifierOf(other, 'the other key').encoding);
  }

  /** @internal See `ComparableKey`. */
  get [Symbol.toStringTag](): string {
    return 'PublicKey';
  }

  static {
    toPublicKey = (verifier) => new PublicKey(verifier);
    verifierOf = (key, name) => {
      if (typeof key === 'object' && key !== null && #verifier in key) return key.#verifier;
      throw new TypeError(`${name} must be a PublicKey; got ${describe(key)}`);
    };
  }
}

export interface BatchItem {
  publicKey: PublicKey;
  message: Message;
  signature: Bytes;
  context?: Message | undefined;
}

/**
 * Verifies on the libuv pool (three threads by default), with one verdict for each item, in order.
 * Leave the items unchanged until the promise settles. Rejects with a `TypeError` that names an item
 * of the wrong type, or with `InputTooLarge` for more than 2²⁴ items.
 */
export async function verifyBatch(
  items: readonly BatchItem[],
  options?: Cancel,
): Promise<boolean[]> {
  return verifyItems(items, verifierOf, readOptions(options, ['signal']));
}
