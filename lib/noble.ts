// `mldsa/noble`: the interface of '@noble/post-quantum/ml-dsa.js' 0.8. Each call makes a key object
// from the bytes that it is given, and destroys a secret one before it returns.
import { type Algorithm, sizes, toParameterSet } from './common/algorithms';
import { NO_BYTES, toBytes } from './common/arguments';
import { Form, openAddon } from './addon/native';
import { verifyInternal } from './keys/internal';
import { RND_BYTES, readOptions, type SignOptions } from './common/options';
import { PrivateKey, signerOf } from './keys/private-key';
import { PublicKey } from './keys/public-key';
import { Signer as NativeKey } from './addon/signer';
import { checkBytes, checkHash, checkOptions } from './noble/checks';
import type { CHash, CryptoKeys, DSA, DSAInternal, OwnBytes, Signer } from './noble/types';

export type { DSA, DSAInternal, DSAInternalOpts, SigOpts, Signer, VerOpts } from './noble/types';

openAddon();

const MU_LENGTH = 64;

/** noble returns plain arrays: a Buffer's `slice` and `toString` behave differently. */
function plain(bytes: Uint8Array): OwnBytes {
  const copy = new Uint8Array(bytes);
  bytes.fill(0);
  return copy;
}

function using<Key extends { destroy(): void }, Result>(
  key: Key,
  work: (key: Key) => Result,
): Result {
  try {
    return work(key);
  } finally {
    key.destroy();
  }
}

function toContext(context: unknown): Uint8Array {
  if (context === undefined) return new Uint8Array();
  const bytes = checkBytes(context, 'opts.context');
  if (bytes.length > 255) throw new RangeError('context should be 255 bytes or less');
  return bytes;
}

function toRandomness(extraEntropy: unknown): Pick<SignOptions, 'deterministic' | 'random'> {
  if (extraEntropy === undefined) return {};
  if (extraEntropy === false) return { deterministic: true };
  return { random: checkBytes(extraEntropy, 'extraEntropy', RND_BYTES) };
}

function signFormatted(key: PrivateKey, formatted: Uint8Array, extraEntropy: unknown): Buffer {
  const { rnd } = readOptions(toRandomness(extraEntropy), ['deterministic', 'random']);
  const input = { form: Form.internal, context: NO_BYTES, body: toBytes(formatted, 'msg') };
  return signerOf(key, 'the key').sign(input, rnd);
}

/** HashML-DSA's M' (FIPS 204, algorithm 4), with the caller's own hash function. */
function formatPrehash(hash: CHash, msg: unknown, context: unknown): Uint8Array {
  const ctx = toContext(context);
  const oid = checkHash(hash, 0);
  const digest = checkBytes(hash(checkBytes(msg, 'msg')), 'hash(msg)', hash.outputLen);
  return Uint8Array.of(1, ctx.length, ...ctx, ...oid, ...digest);
}

function isExternalMu(externalMu: unknown): boolean {
  if (externalMu === undefined || typeof externalMu === 'boolean') return externalMu === true;
  throw new TypeError(`"opts.externalMu" expected boolean, got type=${typeof externalMu}`);
}

function createDsa(algorithm: Algorithm, securityLevel: number): DSA {
  const { seed, publicKey, expanded, signature } = sizes[algorithm];
  const lengths = Object.freeze({
    secretKey: expanded,
    publicKey,
    seed,
    signature,
    signRand: RND_BYTES,
  });

  const withSecretKey = (secretKey: unknown, work: (key: PrivateKey) => Buffer): OwnBytes => {
    const bytes = checkBytes(secretKey, 'secretKey', expanded);
    return plain(using(PrivateKey.fromExpanded(algorithm, bytes), work));
  };
  const toPublicKey = (bytes: unknown): PublicKey =>
    PublicKey.fromBytes(algorithm, checkBytes(bytes, 'publicKey', publicKey));
  const toSignature = (bytes: unknown): Uint8Array => checkBytes(bytes, 'signature', signature);

  const keys: Pick<CryptoKeys, 'keygen' | 'getPublicKey'> & Pick<Signer, 'lengths'> = {
    lengths,
    keygen: (given) =>
      using(
        given === undefined
          ? NativeKey.generate(toParameterSet(algorithm), true)
          : NativeKey.fromSeed(toParameterSet(algorithm), checkBytes(given, 'seed', seed)),
        (key) => ({
          publicKey: new Uint8Array(key.verifier.encoding),
          secretKey: plain(key.exportExpanded()),
        }),
      ),
    getPublicKey: (secretKey) => withSecretKey(secretKey, (key) => key.publicKey.export('raw')),
  };

  const internal = Object.freeze<DSAInternal>({
    info: Object.freeze({ type: 'internal-ml-dsa' }),
    ...keys,
    sign: (msg, secretKey, opts) => {
      const { extraEntropy, externalMu } = checkOptions(opts, ['extraEntropy', 'externalMu']);
      return withSecretKey(secretKey, (key) =>
        isExternalMu(externalMu)
          ? key.signMu(checkBytes(msg, 'mu', MU_LENGTH), toRandomness(extraEntropy))
          : signFormatted(key, checkBytes(msg, 'msg'), extraEntropy),
      );
    },
    verify: (sig, msg, pk, opts) =>
      isExternalMu(checkOptions(opts, ['externalMu']).externalMu)
        ? toPublicKey(pk).verifyMu(checkBytes(msg, 'mu', MU_LENGTH), toSignature(sig))
        : verifyInternal(toPublicKey(pk), checkBytes(msg, 'msg'), toSignature(sig)),
  });

  const prehash = (hash: CHash): Signer => {
    checkHash(hash, securityLevel);
    return Object.freeze<Signer & Pick<DSA, 'securityLevel'>>({
      info: Object.freeze({ type: 'hashml-dsa' }),
      securityLevel,
      ...keys,
      sign: (msg, secretKey, opts) => {
        const { context, extraEntropy } = checkOptions(opts, ['context', 'extraEntropy']);
        const formatted = formatPrehash(hash, msg, context);
        return withSecretKey(secretKey, (key) => signFormatted(key, formatted, extraEntropy));
      },
      verify: (sig, msg, pk, opts) => {
        const formatted = formatPrehash(hash, msg, checkOptions(opts, ['context']).context);
        return verifyInternal(toPublicKey(pk), formatted, toSignature(sig));
      },
    });
  };

  return Object.freeze<DSA>({
    info: Object.freeze({ type: 'ml-dsa' }),
    internal,
    securityLevel,
    ...keys,
    sign: (msg, secretKey, opts) => {
      const { context, extraEntropy } = checkOptions(opts, ['context', 'extraEntropy']);
      const message = checkBytes(msg, 'msg');
      const options = { context: toContext(context), ...toRandomness(extraEntropy) };
      return withSecretKey(secretKey, (key) => key.sign(message, options));
    },
    verify: (sig, msg, pk, opts) => {
      const context = toContext(checkOptions(opts, ['context']).context);
      return toPublicKey(pk).verify(checkBytes(msg, 'msg'), toSignature(sig), { context });
    },
    prehash,
  });
}

export const ml_dsa44: DSA = createDsa('ML-DSA-44', 128);
export const ml_dsa65: DSA = createDsa('ML-DSA-65', 192);
export const ml_dsa87: DSA = createDsa('ML-DSA-87', 256);
