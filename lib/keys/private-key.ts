/// <reference lib="esnext.disposable" preserve="true" />
import { type Algorithm, type AlgorithmName, toParameterSet } from '../common/algorithms';
import {
  type Bytes,
  describe,
  describeName,
  type Message,
  NO_BYTES,
  type Source,
  toBytes,
  toMessage,
  toOptions,
} from '../common/arguments';
import { asyncOperations } from '../async/lazy';
import { formats } from '../formats/lazy';
import type { Jwk, KeyInput, Pkcs8Options, PrivateImportOptions } from '../formats/types';
import { type HashName, toHashForm } from '../common/hashes';
import { Form } from '../addon/native';
import { type Cancel, readOptions, type SignOptions } from './options';
import { type PublicKey, toPublicKey } from './public-key';
import { Signer } from './signer';

const OPTIONS = ['context', 'deterministic', 'random'] as const;
const ASYNC_OPTIONS = [...OPTIONS, 'signal'] as const;
const BATCH_OPTIONS = ['context', 'deterministic', 'signal'] as const;
const MU_OPTIONS = ['deterministic', 'random'] as const;

/** @internal */
export let signerOf: (key: unknown, name: string) => Signer;

/** The key that signs. It lives in native memory, and is wiped on `destroy()` or when collected. */
export class PrivateKey {
  readonly algorithm: Algorithm;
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

  /** Makes a new key from the system's random generator. */
  static generate(algorithm: AlgorithmName): PrivateKey {
    return new PrivateKey(Signer.generate(toParameterSet(algorithm)));
  }

  /** Derives the key from its 32-byte seed. */
  static fromSeed(algorithm: AlgorithmName, seed: Bytes): PrivateKey {
    return new PrivateKey(Signer.fromSeed(toParameterSet(algorithm), seed));
  }

  /** Takes FIPS 204's encoding of the private key, and checks s1, s2, t0 and tr. */
  static fromExpanded(algorithm: AlgorithmName, sk: Bytes): PrivateKey {
    return new PrivateKey(Signer.fromExpanded(toParameterSet(algorithm), sk));
  }

  /** Reads PKCS#8 (PEM or DER, plain or encrypted), a JWK, raw bytes or a `KeyObject`. */
  static import(input: KeyInput, options?: PrivateImportOptions): PrivateKey {
    return formats().importPrivateKey(PrivateKey, input, options);
  }

  sign(message: Message, options?: SignOptions): Buffer {
    const { context, rnd } = readOptions(options, OPTIONS);
    return this.#signer.sign(
      { form: Form.pure, context, body: toMessage(message, 'the message') },
      rnd,
    );
  }

  /** Signs off the main thread. The message may be a stream of any length. */
  async signAsync(message: Source, options?: SignOptions & Cancel): Promise<Buffer> {
    return asyncOperations().signAsync(this.#signer, message, readOptions(options, ASYNC_OPTIONS));
  }

  /**
   * Signs on all cores, with the signatures in order. Leave the messages unchanged until the promise
   * settles.
   */
  async signBatch(
    messages: readonly Message[],
    options?: Omit<SignOptions, 'random'> & Cancel,
  ): Promise<Buffer[]> {
    return asyncOperations().signBatch(this.#signer, messages, readOptions(options, BATCH_OPTIONS));
  }

  /** Signs the 64 bytes from `computeMu`. The result verifies as an ordinary signature. */
  signMu(mu: Bytes, options?: Omit<SignOptions, 'context'>): Buffer {
    const { rnd } = readOptions(options, MU_OPTIONS);
    return this.#signer.sign({ form: Form.mu, context: NO_BYTES, body: toBytes(mu, 'mu') }, rnd);
  }

  /** HashML-DSA. The result verifies only with `verifyDigest`. */
  signDigest(hash: HashName, digest: Bytes, options?: SignOptions): Buffer {
    const { context, rnd } = readOptions(options, OPTIONS);
    return this.#signer.sign(
      { form: toHashForm(hash), context, body: toBytes(digest, 'the digest') },
      rnd,
    );
  }

  /** The result is a secret: wipe it with `fill(0)` after use. */
  export(format: 'seed' | 'expanded'): Buffer;
  /** PKCS#8. Without a passphrase the result is a secret: wipe it with `fill(0)` after use. */
  export(format: 'der', options?: Pkcs8Options): Buffer;
  /** PKCS#8. */
  export(format: 'pem', options?: Pkcs8Options): string;
  /** RFC 9964. It needs the seed. */
  export(format: 'jwk'): Jwk;
  export(format: string, options?: Pkcs8Options): Buffer | string | Jwk {
    if (format === 'der' || format === 'pem') return formats().exportPkcs8(this, format, options);
    if (format !== 'seed' && format !== 'expanded' && format !== 'jwk') {
      throw new TypeError(
        `format must be one of pem, der, jwk, seed, expanded; got ${describeName(format)}`,
      );
    }
    // A passphrase that was ignored would leave the key in the clear.
    const { form, passphrase } = toOptions(options, ['form', 'passphrase']);
    if (form !== undefined || passphrase !== undefined) {
      throw new TypeError(`form and passphrase are for pem and der, not for ${format}`);
    }
    if (format === 'seed') return this.#signer.exportSeed();
    if (format === 'expanded') return this.#signer.exportExpanded();
    return formats().exportPrivateJwk(this);
  }

  /** Wipes the key, as soon as work in flight has ended. Its `publicKey` stays usable. */
  destroy(): void {
    this.#signer.destroy();
  }

  [Symbol.dispose](): void {
    this.destroy();
  }

  static {
    signerOf = (key, name) => {
      if (typeof key === 'object' && key !== null && #signer in key) return key.#signer;
      throw new TypeError(`${name} must be a PrivateKey; got ${describe(key)}`);
    };
  }
}
