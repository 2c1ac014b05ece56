import {
  type Bytes,
  copyOf,
  describe,
  describeName,
  lengthOf,
  type Message,
  NO_BYTES,
  type PlainBuffer,
  sliceOf,
  type Source,
  toBytes,
  toMessage,
} from '../common/arguments';
import {
  COMPOSITE_ALGORITHMS,
  type CompositeAlgorithm,
  type CompositeSet,
} from '../common/composite-algorithms';
import { MlDsaError } from '../common/errors';
import { Form } from '../addon/native';
import { abortable } from '../async/abort';
import { FileMessage } from '../async/file';
import { verifyAsync } from '../async/single';
import { readSource } from '../async/stream';
import { exportSpki } from '../formats/export';
import { importPublicKey } from '../formats/import';
import type { Family } from '../formats/families';
import type { KeyInput, PublicImportOptions } from '../formats/types';
import { ComparableKey } from '../keys/identity';
import { type Cancel, readOptions, type VerifyOptions } from '../common/options';
import { type Input, isValidContext } from '../addon/status';
import { Verifier } from '../addon/verifier';
import { ClassicalKey } from './classical';
import { importPublicHalf } from './classical-keys';
import { labelOf, checkContext, represent, representSource } from './message';
import { toSupportedSet } from './runtime';

/** What a composite key's `export` writes. */
export type CompositeKeyFormat = 'pem' | 'der' | 'raw';

/** @internal */
export const COMPOSITE: Family = { names: COMPOSITE_ALGORITHMS, noun: 'a composite ML-DSA key' };

const OWN = Symbol('made by this package');

/** The ML-DSA half and the classical half. */
function split({ mldsa }: CompositeSet, signature: Uint8Array): [Uint8Array, Uint8Array] {
  const at = mldsa.signature;
  return [sliceOf(signature, 0, at), sliceOf(signature, at, lengthOf(signature))];
}

function hasValidLength(
  { signature: [least, greatest] }: CompositeSet,
  bytes: Uint8Array,
): boolean {
  return lengthOf(bytes) >= least && lengthOf(bytes) <= greatest;
}

/**
 * The key that verifies composite signatures. Keep the object: repeated use is faster. Every method
 * throws a `TypeError` for a wrong type, an unknown name or an unknown option.
 */
export class CompositePublicKey extends ComparableKey<CompositeAlgorithm> {
  readonly #set: CompositeSet;
  readonly #encoding: Buffer;
  readonly #mldsa: Verifier;
  readonly #classical: ClassicalKey;

  private constructor(token: symbol, set: CompositeSet, encoding: Buffer) {
    if (token !== OWN) throw new TypeError('use CompositePublicKey.fromBytes or import');
    super(set.name, encoding);
    const { mldsa, classical } = set;
    if (encoding.length <= mldsa.publicKey) {
      throw new MlDsaError(
        'IncorrectPublicKeyLength',
        `a public key for ${set.name} is ${mldsa.publicKey} bytes of ${mldsa.name} and then the ` +
          `${classical.name} key; got ${encoding.length} bytes`,
      );
    }
    this.#set = set;
    this.#encoding = encoding;
    this.#mldsa = Verifier.fromBytes(mldsa, encoding.subarray(0, mldsa.publicKey));
    const half = importPublicHalf(classical, encoding.subarray(mldsa.publicKey));
    this.#classical = new ClassicalKey(classical, half);
  }

  /**
   * Takes the two public keys end to end, and checks the classical one.
   * @throws {MlDsaError} `IncorrectPublicKeyLength`, `InvalidKeyEncoding`, or `WrongAlgorithm` if
   *   the runtime lacks the curve.
   */
  static fromBytes(algorithm: CompositeAlgorithm, pk: Bytes): CompositePublicKey {
    const set = toSupportedSet(algorithm);
    return new CompositePublicKey(OWN, set, copyOf(toBytes(pk, 'the public key')));
  }

  /**
   * Reads SubjectPublicKeyInfo (PEM or DER) or raw bytes. It also takes the key out of a
   * certificate, a chain or a request, and validates nothing about them.
   * @throws {MlDsaError} `InvalidKeyEncoding`, `WrongAlgorithm`, `WrongKeyType`, `InputTooLarge` or
   *   `IncorrectPublicKeyLength`.
   */
  static import(
    input: KeyInput,
    options?: PublicImportOptions<CompositeAlgorithm>,
  ): CompositePublicKey {
    return importPublicKey(CompositePublicKey, input, options, COMPOSITE);
  }

  /** Whether both halves are valid. A bad signature or an overlong context gives false. */
  verify(message: Message, signature: Bytes, options?: VerifyOptions): boolean {
    const { context } = readOptions(options, ['context']);
    const body = toMessage(message, 'the message');
    const bytes = toBytes(signature, 'the signature');
    if (!isValidContext(context) || !hasValidLength(this.#set, bytes)) return false;
    const { input, first, isSecondValid } = this.#checkClassical(context, body, bytes);
    return this.#mldsa.verify(input, first) && isSecondValid;
  }

  /**
   * Where `verify` gives false, throws an error that says which check failed.
   * @throws {MlDsaError} `InvalidContext`, `IncorrectSignatureLength`, `InvalidHintsEncoding`,
   *   `InfinityNormViolation` or `InvalidSignature`.
   */
  verifyOrThrow(message: Message, signature: Bytes, options?: VerifyOptions): void {
    const { context } = readOptions(options, ['context']);
    const body = toMessage(message, 'the message');
    const bytes = toBytes(signature, 'the signature');
    const set = this.#set;
    checkContext(context);
    if (!hasValidLength(set, bytes)) {
      const expected = [...new Set(set.signature)].join(' to ');
      throw new MlDsaError(
        'IncorrectSignatureLength',
        `a signature for ${set.name} must be ${expected} bytes long; got ${lengthOf(bytes)}`,
      );
    }
    const { input, first, isSecondValid } = this.#checkClassical(context, body, bytes);
    this.#mldsa.verifyOrThrow(input, first);
    if (isSecondValid) return;
    throw new MlDsaError(
      'InvalidSignature',
      `the ${set.classical.name} half of the signature does not match this key, message and context`,
    );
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
    return this.#verifySource(message, signature, options);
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
    return this.#verifySource(new FileMessage(path), signature, options);
  }

  /** `raw` is the two public keys end to end, and `der` is SubjectPublicKeyInfo. */
  export(format: 'raw' | 'der'): PlainBuffer;
  /** SubjectPublicKeyInfo. */
  export(format: 'pem'): string;
  /** For a format that is chosen at run time. */
  export(format: CompositeKeyFormat): PlainBuffer | string;
  export(format: CompositeKeyFormat): PlainBuffer | string {
    checkFormat(format);
    if (format === 'raw') return copyOf(this.#encoding);
    return exportSpki(this.#set.name, this.#encoding, format);
  }

  /**
   * Whether `other` is the same key, of the same algorithm.
   * @throws {TypeError} If `other` is not a `CompositePublicKey`.
   */
  equals(other: CompositePublicKey): boolean {
    if (typeof other !== 'object' || other === null || !(#set in other)) {
      throw new TypeError(`the other key must be a CompositePublicKey; got ${describe(other)}`);
    }
    return this.#set === other.#set && this.#encoding.equals(other.#encoding);
  }

  /** @internal See `ComparableKey`. */
  get [Symbol.toStringTag](): string {
    return 'CompositePublicKey';
  }

  async #verifySource(message: unknown, signature: unknown, options: unknown): Promise<boolean> {
    const settings = readOptions(options, ['context', 'signal']);
    const source = readSource(message, settings);
    const bytes = toBytes(signature, 'the signature');
    const set = this.#set;
    const { context, signal } = settings;
    if (!isValidContext(context) || !hasValidLength(set, bytes)) {
      // A stream is still read to its end: left alone, it would stay open.
      await representSource(set, source, { context: NO_BYTES, signal });
      return false;
    }
    const [first, second] = split(set, copyOf(bytes));
    const body = await representSource(set, source, settings);
    const verdicts = Promise.all([
      verifyAsync(this.#mldsa, body, first, { ...settings, context: labelOf(set) }),
      this.#classical.verifyAsync(body, second),
    ]);
    return (await abortable(verdicts, signal)).every(Boolean);
  }

  /** Gives the classical half's verdict, and what the ML-DSA half's needs. */
  #checkClassical(
    context: Uint8Array,
    message: Uint8Array,
    signature: Uint8Array,
  ): { input: Input; first: Uint8Array; isSecondValid: boolean } {
    const [first, second] = split(this.#set, signature);
    const body = represent(this.#set, context, message);
    const input = { form: Form.pure, context: labelOf(this.#set), body };
    return { input, first, isSecondValid: this.#classical.verify(body, second) };
  }
}

/** @internal */
export function checkFormat(format: unknown): void {
  if (format === 'pem' || format === 'der' || format === 'raw') return;
  throw new TypeError(`format must be one of pem, der, raw; got ${describeName(format)}`);
}
