import { PrivateKey, PublicKey, verifyBatch } from 'mldsa';
import { signInternal, verifyInternal } from 'mldsa/hazmat';
import { LegacyPrivateKey, LegacyPublicKey } from 'mldsa/legacy';

export const ALGORITHM = 'ML-DSA-44';
const LEGACY = 'Dilithium2-r3.1';

/** Distinct bytes in memory of their own, so that a wrong offset or length shows. */
export const bytes = (length, start = 1) => Uint8Array.from({ length }, (_, i) => start + 7 * i);

export const detach = (buffer) => void structuredClone(buffer, { transfer: [buffer] });

export const [seed, message, context, random, digest] = [32, 40, 8, 32, 32].map((length, i) =>
  bytes(length, i + 1),
);
export const key = PrivateKey.fromSeed(ALGORITHM, seed);
export const { publicKey } = key;
export const legacyKey = LegacyPrivateKey.fromSeed(LEGACY, seed);
export const signature = key.sign(message, { context, random });
const mu = publicKey.computeMu(message, { context });

/** Unlike a generator, it passes on a chunk that is a promise as it is. */
export const streamOf = (...chunks) => ({ [Symbol.asyncIterator]: () => chunks.values() });

const signing = { context, random };
const verifying = { message, signature, context };

/**
 * Every entry that takes bytes: its valid inputs by name, and a call whose result depends on each
 * of them and on nothing else.
 */
export const ENTRIES = {
  fromSeed: [{ seed }, (a) => PrivateKey.fromSeed(ALGORITHM, a.seed).export('expanded')],
  fromExpanded: [
    { sk: key.export('expanded') },
    (a) => PrivateKey.fromExpanded(ALGORITHM, a.sk).export('expanded'),
  ],
  fromBytes: [
    { pk: publicKey.export('raw') },
    (a) => PublicKey.fromBytes(ALGORITHM, a.pk).export('raw'),
  ],
  'PrivateKey.import': [{ der: key.export('der') }, (a) => PrivateKey.import(a.der).export('seed')],
  'PublicKey.import': [
    { der: publicKey.export('der') },
    (a) => PublicKey.import(a.der).export('raw'),
  ],
  sign: [{ message, ...signing }, ({ message: m, ...options }) => key.sign(m, options)],
  signAsync: [{ message, ...signing }, ({ message: m, ...options }) => key.signAsync(m, options)],
  'signAsync of a stream': [
    { chunk: message, ...signing },
    ({ chunk, ...options }) => key.signAsync(streamOf(chunk), options),
  ],
  signBatch: [
    { message, context },
    (a) => key.signBatch(['first', a.message], { context: a.context, deterministic: true }),
  ],
  signMu: [{ mu, random }, (a) => key.signMu(a.mu, { random: a.random })],
  signDigest: [
    { digest, ...signing },
    ({ digest: d, ...options }) => key.signDigest('sha256', d, options),
  ],
  verify: [verifying, (a) => publicKey.verify(a.message, a.signature, { context: a.context })],
  verifyOrThrow: [
    verifying,
    (a) => publicKey.verifyOrThrow(a.message, a.signature, { context: a.context }),
  ],
  verifyAsync: [
    verifying,
    (a) => publicKey.verifyAsync(a.message, a.signature, { context: a.context }),
  ],
  'verifyAsync of a stream': [
    { chunk: message, signature, context },
    (a) => publicKey.verifyAsync(streamOf(a.chunk), a.signature, { context: a.context }),
  ],
  verifyBatch: [verifying, async (a) => (await verifyBatch([{ publicKey, ...a }]))[0]],
  verifyMu: [{ mu, signature }, (a) => publicKey.verifyMu(a.mu, a.signature)],
  verifyDigest: [
    { digest, signature: key.signDigest('sha256', digest, signing), context },
    (a) => publicKey.verifyDigest('sha256', a.digest, a.signature, { context: a.context }),
  ],
  computeMu: [{ message, context }, (a) => publicKey.computeMu(a.message, { context: a.context })],
  computeMuAsync: [
    { message, context },
    (a) => publicKey.computeMuAsync(a.message, { context: a.context }),
  ],
  signInternal: [{ formatted: message, random }, (a) => signInternal(key, a.formatted, a.random)],
  verifyInternal: [
    { formatted: message, signature: signInternal(key, message, random) },
    (a) => verifyInternal(publicKey, a.formatted, a.signature),
  ],
  'legacy fromSeed': [
    { seed },
    (a) => LegacyPrivateKey.fromSeed(LEGACY, a.seed).export('expanded'),
  ],
  'legacy fromExpanded': [
    { sk: legacyKey.export('expanded') },
    (a) => LegacyPrivateKey.fromExpanded(LEGACY, a.sk).export('expanded'),
  ],
  'legacy fromBytes': [
    { pk: legacyKey.publicKey.export('raw') },
    (a) => LegacyPublicKey.fromBytes(LEGACY, a.pk).export('raw'),
  ],
  'legacy sign': [{ message }, (a) => legacyKey.sign(a.message)],
  'legacy verify': [
    { message, signature: legacyKey.sign(message) },
    (a) => legacyKey.publicKey.verify(a.message, a.signature),
  ],
  'legacy verifyOrThrow': [
    { message, signature: legacyKey.sign(message) },
    (a) => legacyKey.publicKey.verifyOrThrow(a.message, a.signature),
  ],
};

/** Each input of each entry. `call` replaces that one input, and always gives a promise. */
export const INPUTS = Object.entries(ENTRIES).flatMap(([entry, [inputs, run]]) =>
  Object.entries(inputs).map(([name, valid]) => ({
    entry,
    name,
    valid,
    call: async (value) => run({ ...inputs, [name]: value }),
  })),
);

/** None of these is bytes, though some do their best to look it. */
export const NOT_BYTES = [
  null,
  true,
  32,
  Number.NaN,
  32n,
  Symbol('bytes'),
  () => seed,
  [...seed],
  {},
  Object.create(null),
  { length: 32 },
  { buffer: seed.buffer, byteOffset: 0, byteLength: 32, [Symbol.toStringTag]: 'Uint8Array' },
  Buffer.from(seed).toJSON(),
  Object.create(Uint8Array.prototype),
  Object.create(ArrayBuffer.prototype),
  Object.create(seed),
  new Proxy(seed, {}),
  new Date(0),
  Promise.resolve(seed),
];

/** What a call gives or throws. */
export async function outcomeOf(call) {
  try {
    return await call();
  } catch (error) {
    return error;
  }
}
