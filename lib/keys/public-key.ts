import { type Algorithm, type AlgorithmName, toParameterSet } from '../common/algorithms';
import {
  type Bytes,
  copyOf,
  describe,
  describeName,
  type Message,
  NO_BYTES,
  type Source,
  toBytes,
  toMessage,
} from '../common/arguments';
import { asyncOperations } from '../async/lazy';
import { formats } from '../formats/lazy';
import type { Jwk, KeyInput, PublicImportOptions } from '../formats/types';
import { type HashName, toHashForm } from '../common/hashes';
import { addon, Form } from '../addon/native';
import { type Cancel, readOptions, type VerifyOptions } from './options';
import type { Input } from './status';
import { Verifier } from './verifier';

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

/** The key that verifies signatures. Keep the object: repeated use is several times faster. */
export class PublicKey {
  readonly algorithm: Algorithm;
  readonly #verifier: Verifier<Algorithm>;

  private constructor(verifier: Verifier<Algorithm>) {
    if (!(verifier instanceof Verifier))
      throw new TypeError('use PublicKey.fromBytes or PublicKey.import');
    this.algorithm = verifier.set.name;
    this.#verifier = verifier;
  }

  /** Takes FIPS 204's encoding of the key. */
  static fromBytes(algorithm: AlgorithmName, pk: Bytes): PublicKey {
    return new PublicKey(Verifier.fromBytes(toParameterSet(algorithm), pk));
  }

  /**
   * Reads SubjectPublicKeyInfo (PEM or DER), a JWK, raw bytes or a `KeyObject`. It also takes the
   * key out of a certificate, and validates nothing about that certificate.
   */
  static import(input: KeyInput, options?: PublicImportOptions): PublicKey {
    return formats().importPublicKey(PublicKey, input, options);
  }

  /** False for any bad signature, and for an overlong context. */
  verify(message: Message, signature: Bytes, options?: VerifyOptions): boolean {
    return this.#verifier.verify(pureInput(message, options), signature);
  }

  /** Where `verify` gives false, throws an `MlDsaError` that says which check failed. */
  verifyOrThrow(message: Message, signature: Bytes, options?: VerifyOptions): void {
    this.#verifier.verifyOrThrow(pureInput(message, options), signature);
  }

  /** Verifies off the main thread. The message may be a stream of any length. */
  async verifyAsync(
    message: Source,
    signature: Bytes,
    options?: VerifyOptions & Cancel,
  ): Promise<boolean> {
    const settings = readOptions(options, ASYNC_OPTIONS);
    return asyncOperations().verifyAsync(this.#verifier, message, signature, settings);
  }

  /** Verifies against the 64-byte message representative. */
  verifyMu(mu: Bytes, signature: Bytes): boolean {
    return this.#verifier.verify(
      { form: Form.mu, context: NO_BYTES, body: toBytes(mu, 'mu') },
      signature,
    );
  }

  /** HashML-DSA: verifies a signature from `signDigest`. */
  verifyDigest(hash: HashName, digest: Bytes, signature: Bytes, options?: VerifyOptions): boolean {
    const { context } = readOptions(options, OPTIONS);
    const input = { form: toHashForm(hash), context, body: toBytes(digest, 'the digest') };
    return this.#verifier.verify(input, signature);
  }

  /** The message representative mu: what a cloud KMS or an HSM signs. */
  computeMu(message: Message, options?: VerifyOptions): Buffer {
    const { context, body } = pureInput(message, options);
    return addon.finishMu(this.#verifier.beginMu(context), body);
  }

  /** `computeMu` off the main thread. The message may be a stream of any length. */
  async computeMuAsync(message: Source, options?: VerifyOptions & Cancel): Promise<Buffer> {
    const settings = readOptions(options, ASYNC_OPTIONS);
    return asyncOperations().computeMuAsync(this.#verifier, message, settings);
  }

  /** `raw` is FIPS 204's encoding, and `der` is SubjectPublicKeyInfo. */
  export(format: 'raw' | 'der'): Buffer;
  /** SubjectPublicKeyInfo. */
  export(format: 'pem'): string;
  /** RFC 9964. */
  export(format: 'jwk'): Jwk;
  export(format: string): Buffer | string | Jwk {
    if (format === 'raw') return copyOf(this.#verifier.encoding);
    if (format === 'der' || format === 'pem' || format === 'jwk') {
      return formats().exportPublicKey(this.algorithm, this.#verifier.encoding, format);
    }
    throw new TypeError(`format must be one of pem, der, jwk, raw; got ${describeName(format)}`);
  }

  /** RFC 7638's SHA-256 thumbprint of the JWK, in base64url. */
  thumbprint(): string {
    return formats().thumbprint(this.algorithm, this.#verifier.encoding);
  }

  equals(other: PublicKey): boolean {
    return this.#verifier.encoding.equals(verifierOf(other, 'the other key').encoding);
  }

  static {
    toPublicKey = (verifier) => new PublicKey(verifier);
    verifierOf = (key, name) => {
      if (typeof key === 'object' && key !== null && #verifier in key) return key.#verifier;
      throw new TypeError(`${name} must be a PublicKey; got ${describe(key)}`);
    };
  }
}
