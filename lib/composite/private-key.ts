/// <reference lib="esnext.disposable" preserve="true" />
import {
  type Message,
  NO_BYTES,
  type PlainBuffer,
  type Source,
  toMessage,
  toOptions,
} from '../common/arguments';
import type { CompositeAlgorithm, CompositeSet } from '../common/composite-algorithms';
import { Form } from '../addon/native';
import { abortable } from '../async/abort';
import { FileMessage } from '../async/file';
import { run, startSigning } from '../async/single';
import { readSource } from '../async/stream';
import { writePkcs8 } from '../formats/export';
import { importPrivateKey, type PrivateKeyClass } from '../formats/import';
import { type Pieces, join } from '../formats/der';
import { type Scratch, withScratch } from '../formats/scratch';
import type { KeyInput, Pkcs8Options, PrivateImportOptions } from '../formats/types';
import { type Cancel, readOptions, type VerifyOptions } from '../common/options';
import { Signer } from '../addon/signer';
import { ClassicalKey } from './classical';
import {
  badHalf,
  exportPrivateHalf,
  generateHalf,
  importPrivateHalf,
  importPublicHalf,
} from './classical-keys';
import { labelOf, checkContext, represent, representSource } from './message';
import { COMPOSITE, type CompositeKeyFormat, CompositePublicKey, checkFormat } from './public-key';
import { toSupportedSet } from './runtime';

/** How a composite private key is written as PKCS#8. */
export type CompositeExportOptions = Pick<Pkcs8Options, 'passphrase'>;

/**
 * For the parsers alone: the standard forbids building a composite key from existing keys.
 * @internal
 */
export let compositeKeys: PrivateKeyClass<CompositePrivateKey>;

/** An RSA key's parts can agree though a factor is not prime, which a signature shows. */
function isConsistent({ classical }: CompositeSet, key: ClassicalKey, half: Uint8Array): boolean {
  if (classical.type !== 'RSA') return true;
  try {
    const publicKey = new ClassicalKey(classical, importPublicHalf(classical, half));
    return publicKey.verify(NO_BYTES, key.sign(NO_BYTES));
  } catch {
    return false;
  }
}

/**
 * The key that makes composite signatures. Every method throws a `TypeError` for a wrong type, an
 * unknown name or an unknown option.
 */
export class CompositePrivateKey {
  /** The algorithm, in its standard spelling. */
  readonly algorithm: CompositeAlgorithm;
  /** The key that verifies this key's signatures. */
  readonly publicKey: CompositePublicKey;
  readonly #set: CompositeSet;
  readonly #mldsa: Signer;
  #classical: ClassicalKey | undefined;

  /** Owns `mldsa`, and wipes it if the other half is refused. */
  private constructor(set: CompositeSet, mldsa: Signer, half: Uint8Array) {
    if (!(mldsa instanceof Signer))
      throw new TypeError('use CompositePrivateKey.generate or import');
    try {
      const { key, publicHalf } = withScratch((scratch) =>
        importPrivateHalf(set.classical, half, scratch),
      );
      this.#classical = new ClassicalKey(set.classical, key);
      if (!isConsistent(set, this.#classical, publicHalf)) {
        throw badHalf('InvalidPrivateKey', set.classical, 'is inconsistent');
      }
      this.algorithm = set.name;
      const encoding = join([mldsa.verifier.encoding, publicHalf]);
      this.publicKey = CompositePublicKey.fromBytes(set.name, encoding);
    } catch (error) {
      mldsa.destroy();
      throw error;
    }
    this.#set = set;
    this.#mldsa = mldsa;
  }

  /**
   * Makes both halves anew from the system's random generator. RSA can take seconds.
   * @throws {MlDsaError} `WrongAlgorithm` if the runtime lacks the curve.
   */
  static generate(algorithm: CompositeAlgorithm): CompositePrivateKey {
    const set = toSupportedSet(algorithm);
    return withScratch((scratch) => {
      const half = join(exportPrivateHalf(set.classical, generateHalf(set.classical), scratch));
      scratch.keep(half);
      return new CompositePrivateKey(set, Signer.generate(set.mldsa), half);
    });
  }

  /**
   * Reads PKCS#8 (PEM or DER, plain or encrypted), or raw bytes, which need `algorithm`.
   * @throws {MlDsaError} `InvalidKeyEncoding`, `WrongAlgorithm`, `WrongKeyType`, `InputTooLarge`,
   *   `IncorrectPrivateKeyLength`, `InvalidPrivateKey`, `PassphraseRequired` or
   *   `IncorrectPassphrase`.
   */
  static import(
    input: KeyInput,
    options?: PrivateImportOptions<CompositeAlgorithm>,
  ): CompositePrivateKey {
    return importPrivateKey(compositeKeys, input, options, COMPOSITE);
  }

  /**
   * Signs with both halves. ML-DSA's is always hedged.
   * @throws {MlDsaError} `KeyDestroyed` or `InvalidContext`.
   */
  sign(message: Message, options?: VerifyOptions): PlainBuffer {
    const { context } = readOptions(options, ['context']);
    const bytes = toMessage(message, 'the message');
    const classical = this.#liveClassical();
    checkContext(context);
    const body = represent(this.#set, context, bytes);
    const first = this.#mldsa.sign(
      { form: Form.pure, context: labelOf(this.#set), body },
      undefined,
    );
    return join([first, classical.sign(body)]);
  }

  /**
   * `sign` without holding up the event loop. The message may be a stream of any length. Rejects as
   * `sign` throws, or with the stream's error or the signal's reason.
   */
  async signAsync(message: Source, options?: VerifyOptions & Cancel): Promise<PlainBuffer> {
    return this.#signSource(message, options);
  }

  /**
   * `signAsync` for the bytes of a file, which is read in constant memory and always closed. An
   * error of the file system keeps its code, such as `ENOENT`.
   */
  async signFile(path: string | URL, options?: VerifyOptions & Cancel): Promise<PlainBuffer> {
    return this.#signSource(new FileMessage(path), options);
  }

  /**
   * The ML-DSA seed and then the classical key. It is a secret: wipe it with `fill(0)` after use.
   * @throws {MlDsaError} `KeyDestroyed`.
   */
  export(format: 'raw'): PlainBuffer;
  /**
   * PKCS#8. Without a passphrase the result is a secret: wipe it with `fill(0)` after use.
   * @throws {MlDsaError} `KeyDestroyed`.
   */
  export(format: 'der', options?: CompositeExportOptions): PlainBuffer;
  /**
   * PKCS#8.
   * @throws {MlDsaError} `KeyDestroyed`.
   */
  export(format: 'pem', options?: CompositeExportOptions): string;
  /** For a format that is chosen at run time. */
  export(format: CompositeKeyFormat, options?: CompositeExportOptions): PlainBuffer | string;
  export(format: CompositeKeyFormat, options?: CompositeExportOptions): PlainBuffer | string {
    checkFormat(format);
    const { passphrase } = toOptions(options, ['passphrase']);
    const halves = (scratch: Scratch): Pieces => {
      const { key } = this.#liveClassical();
      const seed = scratch.keep(this.#mldsa.exportSeed());
      return [seed, ...exportPrivateHalf(this.#set.classical, key, scratch)];
    };
    if (format !== 'raw') return writePkcs8(this.#set.name, halves, format, passphrase);
    // A passphrase that was ignored would leave the key in the clear.
    if (passphrase !== undefined) throw new TypeError('passphrase is for pem and der, not for raw');
    return withScratch((scratch) => join(halves(scratch)));
  }

  /**
   * Wipes the ML-DSA half as soon as work in flight has ended, and leaves the classical half to the
   * garbage collector. Its `publicKey` stays usable.
   */
  destroy(): void {
    this.#mldsa.destroy();
    this.#classical = undefined;
  }

  /** Calls `destroy()` at the end of a `using` block. */
  [Symbol.dispose](): void {
    this.destroy();
  }

  /** @internal See `ComparableKey`. */
  get [Symbol.toStringTag](): string {
    return 'CompositePrivateKey';
  }

  #signSource(message: unknown, options: unknown): Promise<PlainBuffer> {
    const settings = readOptions(options, ['context', 'signal']);
    const source = readSource(message, settings);
    const classical = this.#liveClassical();
    checkContext(settings.context);
    const mldsa = this.#mldsa;
    const inner = { ...settings, context: labelOf(this.#set) };
    const handle = mldsa.handle();
    return mldsa.during(async () => {
      const pending = representSource(this.#set, source, settings);
      const body = ArrayBuffer.isView(pending) ? pending : await pending;
      const halves = Promise.all([
        run(startSigning(mldsa, handle, body, inner), settings.signal),
        classical.signAsync(body),
      ]);
      return join(await abortable(halves, settings.signal));
    });
  }

  #liveClassical(): ClassicalKey {
    // This throws once the key is destroyed.
    this.#mldsa.handle();
    return this.#classical!;
  }

  static {
    compositeKeys = {
      fromSeed(algorithm, seed, classical) {
        const set = toSupportedSet(algorithm);
        return new CompositePrivateKey(set, Signer.fromSeed(set.mldsa, seed), classical!);
      },
    };
  }
}
