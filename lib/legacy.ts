/// <reference lib="esnext.disposable" preserve="true" />
// The schemes before FIPS 204, for old keys and signatures. They have no context, and signing is
// deterministic.
import { matchAlgorithm, type ParameterSet } from './common/algorithms';
import {
  type Bytes,
  copyOf,
  describeName,
  type Message,
  NO_BYTES,
  toMessage,
} from './common/arguments';
import { Form } from './addon/native';
import { ZERO_RND } from './keys/options';
import { Signer } from './keys/signer';
import type { Input } from './keys/status';
import { Verifier } from './keys/verifier';

export type LegacyAlgorithm =
  `Dilithium${2 | 3 | 5}-r3.0` | `Dilithium${2 | 3 | 5}-r3.1` | `ML-DSA-${44 | 65 | 87}-ipd`;

/** The name and the lengths of the public key, expanded key and signature, from mldsa_set 3 on. */
const SETS = (
  [
    ['ML-DSA-44-ipd', 1312, 2560, 2420],
    ['ML-DSA-65-ipd', 1952, 4032, 3309],
    ['ML-DSA-87-ipd', 2592, 4896, 4627],
    ['Dilithium2-r3.1', 1312, 2528, 2420],
    ['Dilithium3-r3.1', 1952, 4000, 3293],
    ['Dilithium5-r3.1', 2592, 4864, 4595],
    ['Dilithium2-r3.0', 1312, 2544, 2420],
    ['Dilithium3-r3.0', 1952, 4016, 3293],
    ['Dilithium5-r3.0', 2592, 4880, 4595],
  ] as const
).map(([name, publicKey, expanded, signature], index) => ({
  name,
  id: 3 + index,
  seed: 32,
  publicKey,
  expanded,
  signature,
}));

const NAMES = SETS.map(({ name }) => name);

function toLegacySet(algorithm: unknown): ParameterSet<LegacyAlgorithm> {
  return SETS[NAMES.indexOf(matchAlgorithm(algorithm, NAMES))] as ParameterSet<LegacyAlgorithm>;
}

/** A context that was quietly ignored would look as if it had been signed. */
function toInput(message: unknown, options: unknown): Input {
  if (options !== undefined)
    throw new TypeError('the schemes before FIPS 204 take no context and no other option');
  return { form: Form.internal, context: NO_BYTES, body: toMessage(message, 'the message') };
}

let toLegacyPublicKey: (verifier: Verifier<LegacyAlgorithm>) => LegacyPublicKey;

export class LegacyPublicKey {
  readonly algorithm: LegacyAlgorithm;
  readonly #verifier: Verifier<LegacyAlgorithm>;

  private constructor(verifier: Verifier<LegacyAlgorithm>) {
    if (!(verifier instanceof Verifier)) throw new TypeError('use LegacyPublicKey.fromBytes');
    this.algorithm = verifier.set.name;
    this.#verifier = verifier;
  }

  static fromBytes(algorithm: LegacyAlgorithm, pk: Bytes): LegacyPublicKey {
    return new LegacyPublicKey(Verifier.fromBytes(toLegacySet(algorithm), pk));
  }

  verify(message: Message, signature: Bytes): boolean;
  verify(message: Message, signature: Bytes, options?: unknown): boolean {
    return this.#verifier.verify(toInput(message, options), signature);
  }

  /** Where `verify` gives false, throws an `MlDsaError` that says which check failed. */
  verifyOrThrow(message: Message, signature: Bytes): void;
  verifyOrThrow(message: Message, signature: Bytes, options?: unknown): void {
    this.#verifier.verifyOrThrow(toInput(message, options), signature);
  }

  export(format: 'raw'): Buffer {
    if (format === 'raw') return copyOf(this.#verifier.encoding);
    throw new TypeError(`format must be raw; got ${describeName(format)}`);
  }

  static {
    toLegacyPublicKey = (verifier) => new LegacyPublicKey(verifier);
  }
}

export class LegacyPrivateKey {
  readonly algorithm: LegacyAlgorithm;
  readonly publicKey: LegacyPublicKey;
  readonly #signer: Signer<LegacyAlgorithm>;

  private constructor(signer: Signer<LegacyAlgorithm>) {
    if (!(signer instanceof Signer))
      throw new TypeError('use LegacyPrivateKey.fromSeed or fromExpanded');
    this.algorithm = signer.set.name;
    this.publicKey = toLegacyPublicKey(signer.verifier);
    this.#signer = signer;
  }

  static fromSeed(algorithm: LegacyAlgorithm, seed: Bytes): LegacyPrivateKey {
    return new LegacyPrivateKey(Signer.fromSeed(toLegacySet(algorithm), seed));
  }

  /** Checks s1, s2, t0 and tr. */
  static fromExpanded(algorithm: LegacyAlgorithm, sk: Bytes): LegacyPrivateKey {
    return new LegacyPrivateKey(Signer.fromExpanded(toLegacySet(algorithm), sk));
  }

  sign(message: Message): Buffer;
  sign(message: Message, options?: unknown): Buffer {
    return this.#signer.sign(toInput(message, options), ZERO_RND);
  }

  /** The result is a secret: wipe it with `fill(0)` after use. */
  export(format: 'expanded'): Buffer {
    if (format === 'expanded') return this.#signer.exportExpanded();
    throw new TypeError(`format must be expanded; got ${describeName(format)}`);
  }

  /** Wipes the key. Its `publicKey` stays usable. */
  destroy(): void {
    this.#signer.destroy();
  }

  [Symbol.dispose](): void {
    this.destroy();
  }
}
