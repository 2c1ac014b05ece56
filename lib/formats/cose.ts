// COSE keys of type AKP (RFC 9964), and COSE key sets (RFC 9052).
import { ALGORITHMS, type Algorithm } from '../common/algorithms';
import type { PlainBuffer } from '../common/arguments';
import { ARRAY, BYTES, type Cbor, MAP, decodeCbor, encodeInteger, header } from './cbor';
import { join } from './der';
import { choose, type Wanted, wantsMlDsa } from './families';
import { type Encoding, type KeyEntry, describedEntry, setEntries } from './material';
import { hasCompositeLength } from './raw';
import { draftComposite, malformed, wrongAlgorithm } from './refusals';
import { hasAt } from './text';

type CoseKey = Map<Cbor, Cbor>;

const LABELS = { kty: 1, kid: 2, alg: 3, pub: -1, priv: -2 } as const;
const AKP = 7;
/** ML-DSA-44's. The other two count down from it. */
const FIRST_ALG = -48;
const KEY_TAG = 0xd8;

const OTHER_TYPES = new Map<unknown, string>([
  [1, 'an EdDSA or X25519 (OKP) key'],
  [2, 'an elliptic-curve (EC) key'],
  [3, 'an RSA key'],
  [4, 'a symmetric key'],
]);

function isCoseKey(item: Cbor): item is CoseKey {
  return item instanceof Map && item.has(LABELS.kty);
}

function readAlgorithm(key: CoseKey, wanted: Wanted): Algorithm {
  const kty = key.get(LABELS.kty);
  if (kty !== AKP) throw wrongAlgorithm(OTHER_TYPES.get(kty) ?? 'a COSE key whose kty is not 7');
  const alg = key.get(LABELS.alg);
  if (alg === undefined) throw malformed('the COSE key has no alg (3), which RFC 9964 requires');
  const algorithm = typeof alg === 'number' ? ALGORITHMS[FIRST_ALG - alg] : undefined;
  if (algorithm !== undefined) return algorithm;
  // The composites have no numbers yet, so only the length tells them.
  const pub = key.get(LABELS.pub);
  if (pub instanceof Uint8Array && hasCompositeLength(pub)) throw draftComposite('COSE key');
  const found = wantsMlDsa(wanted) ? 'not -48, -49 or -50' : 'unknown';
  throw wrongAlgorithm(`a COSE key whose alg is ${found}`);
}

function readBytes(key: CoseKey, name: 'pub' | 'priv'): Uint8Array {
  const value = key.get(LABELS[name]);
  if (value instanceof Uint8Array) return value;
  throw malformed(`the COSE key needs ${name} (${LABELS[name]}), as a byte string`);
}

function coseEntry(key: CoseKey, encoding: Encoding): KeyEntry {
  const kid = key.get(LABELS.kid);
  return describedEntry(
    { encoding, structure: 'COSE key', kid: kid instanceof Uint8Array ? kid : undefined },
    (wanted) => ({
      algorithm: choose([readAlgorithm(key, wanted)], wanted),
      publicKey: readBytes(key, 'pub'),
    }),
    key.has(LABELS.priv) ? () => readBytes(key, 'priv') : undefined,
  );
}

export function startsLikeCose(bytes: Uint8Array): boolean {
  const major = bytes[0]! >> 5;
  return major === MAP || major === ARRAY || bytes[0] === KEY_TAG;
}

/** Whether `bytes` start as a COSE key does: a short map and a small label, or a set of them. */
export function hasCoseLabel(bytes: Uint8Array): boolean {
  const [map = 0, label = 0] = bytes.subarray(bytes[0]! >> 5 === ARRAY ? 1 : 0);
  return map > 0xa0 && map <= 0xa8 && [1, 2, 3, 4, 0x20, 0x21].includes(label);
}

/** Whether `at` is where an ML-DSA key's alg and the label of its public key stand. */
export function hasCoseMark(bytes: Uint8Array, at: number): boolean {
  return hasAt(bytes, '\x01\x07\x03\x38', at) && hasAt(bytes, '\x20\x59', at + 5);
}

/** The keys of a COSE key or of a COSE key set. */
export function coseEntries(bytes: Uint8Array, encoding: Encoding): KeyEntry[] {
  const item = decodeCbor(bytes);
  if (isCoseKey(item)) return [coseEntry(item, encoding)];
  if (Array.isArray(item) && item.length > 0 && item.every(isCoseKey)) {
    return setEntries(item, (key) => coseEntry(key, encoding));
  }
  throw malformed('this is CBOR, but not a COSE key: it has no kty (1)');
}

/** In the deterministic encoding (RFC 8949, section 4.2.1), which WebAuthn requires. */
export function encodeCose(
  algorithm: Algorithm,
  publicKey: Uint8Array,
  seed?: Uint8Array,
): PlainBuffer {
  const field = (label: number, bytes: Uint8Array): Uint8Array[] => [
    encodeInteger(label),
    header(BYTES, bytes.length),
    bytes,
  ];
  return join([
    header(MAP, seed === undefined ? 3 : 4),
    ...[LABELS.kty, AKP, LABELS.alg, FIRST_ALG - ALGORITHMS.indexOf(algorithm)].map(encodeInteger),
    ...field(LABELS.pub, publicKey),
    ...(seed === undefined ? [] : field(LABELS.priv, seed)),
  ]);
}
