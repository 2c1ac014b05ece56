// This package, through its public API alone.
import { backend } from '../../addon/native';
import type { Algorithm } from '../../common/algorithms';
import { MlDsaError } from '../../common/errors';
import type { HashName } from '../../common/hashes';
import type { LegacyAlgorithm } from '../../common/legacy-algorithms';
import { signInternal, verifyInternal } from '../../keys/internal';
import { LegacyPrivateKey, LegacyPublicKey } from '../../keys/legacy';
import { PrivateKey } from '../../keys/private-key';
import { PublicKey } from '../../keys/public-key';
import { ALGORITHM_NAMES, isStandard } from '../adapter';
import type { Adapter, Input, KeyPair, KeyRequest, SignRequest, VerifyRequest } from '../adapter';
import { once } from '../check';
import type { Builder } from '../recipes';

// The cases of a group share one key object, as a server's requests would.
const privateKeys = new WeakMap<Uint8Array, PrivateKey | LegacyPrivateKey>();
const publicKeys = new WeakMap<Uint8Array, PublicKey | LegacyPublicKey>();

function privateKeyOf({
  algorithm,
  key: { form, bytes },
}: KeyRequest): PrivateKey | LegacyPrivateKey {
  const method = form === 'seed' ? 'fromSeed' : 'fromExpanded';
  return once(privateKeys, bytes, () =>
    isStandard(algorithm)
      ? PrivateKey[method](algorithm, bytes)
      : LegacyPrivateKey[method](algorithm as LegacyAlgorithm, bytes),
  );
}

function publicKeyOf(algorithm: string, bytes: Uint8Array): PublicKey | LegacyPublicKey {
  return once(publicKeys, bytes, () =>
    isStandard(algorithm)
      ? PublicKey.fromBytes(algorithm, bytes)
      : LegacyPublicKey.fromBytes(algorithm as LegacyAlgorithm, bytes),
  );
}

function bareMessage(input: Input): Uint8Array {
  if (input.interface === 'pure' && !input.context?.length) return input.message;
  throw new TypeError('the older revisions sign a bare message');
}

function deriveKeys(request: KeyRequest): KeyPair {
  const key = privateKeyOf(request);
  return { publicKey: key.publicKey.export('raw'), expanded: key.export('expanded') };
}

function sign(request: SignRequest): Uint8Array {
  const { input, rnd } = request;
  const key = privateKeyOf(request);
  if (key instanceof LegacyPrivateKey) {
    // The draft's deterministic variant has zeros for every message, which its default does not.
    const random = key.algorithm.endsWith('-ipd') ? (rnd ?? new Uint8Array(32)) : rnd;
    return key.sign(bareMessage(input), random && { random });
  }
  if (input.interface === 'internal')
    return signInternal(key, input.message, rnd ?? new Uint8Array(32));
  const variant = rnd ? { random: rnd } : { deterministic: true };
  if (input.interface === 'externalMu') return key.signMu(input.mu, variant);
  const options = { ...variant, context: input.context };
  if (input.interface === 'pure') return key.sign(input.message, options);
  return key.signDigest(input.hash as HashName, input.digest, options);
}

/** `verifyOrThrow` must throw exactly when `verify` gave false. */
function explain(isValid: boolean, verifyOrThrow: () => void): true {
  try {
    verifyOrThrow();
  } catch (error) {
    if (isValid) throw new Error('verify gave true, and verifyOrThrow threw', { cause: error });
    throw error;
  }
  if (!isValid) throw new Error('verify gave false, and verifyOrThrow did not throw');
  return true;
}

/** A method that returns a boolean may not refuse a signature or a context by throwing. */
function verdict(verifier: () => boolean): boolean {
  try {
    return verifier();
  } catch (error) {
    throw new Error('verify threw', { cause: error });
  }
}

function verify({ algorithm, publicKey, input, signature }: VerifyRequest): boolean {
  const key = publicKeyOf(algorithm, publicKey);
  if (key instanceof LegacyPublicKey) {
    const message = bareMessage(input);
    return explain(
      verdict(() => key.verify(message, signature)),
      () => key.verifyOrThrow(message, signature),
    );
  }
  if (input.interface === 'internal') return verifyInternal(key, input.message, signature);
  if (input.interface === 'externalMu') return key.verifyMu(input.mu, signature);
  const options = { context: input.context };
  if (input.interface === 'preHash') {
    return key.verifyDigest(input.hash as HashName, input.digest, signature, options);
  }
  return explain(
    verdict(() => key.verify(input.message, signature, options)),
    () => key.verifyOrThrow(input.message, signature, options),
  );
}

export const mldsaAdapter = (): Adapter & Builder => ({
  name: `mldsa (${backend})`,
  algorithms: ALGORITHM_NAMES,
  isRefusal: (error) => error instanceof MlDsaError,
  errorCodes: true,
  strictKeys: true,
  deriveKeys,
  sign,
  verify,
  computeMu: ({ algorithm, publicKey, input }) =>
    (publicKeyOf(algorithm, publicKey) as PublicKey).computeMu(input.message, {
      context: input.context,
    }),
  encodeKey: ({ algorithm, format, bytes }) =>
    format === 'pkcs8'
      ? PrivateKey.fromSeed(algorithm as Algorithm, bytes).export('der')
      : PublicKey.fromBytes(algorithm as Algorithm, bytes).export('der'),
  decodeKey({ algorithm, format, bytes }) {
    const key = format === 'pkcs8' ? PrivateKey.import(bytes) : PublicKey.import(bytes);
    if (key.algorithm !== algorithm)
      throw new Error(`an ${algorithm} key was read as ${key.algorithm}`);
    return key instanceof PrivateKey ? key.export('seed') : key.export('raw');
  },
});
