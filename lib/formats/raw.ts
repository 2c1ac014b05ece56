// Keys with no structure around them, which only their length identifies.
import { ALGORITHMS, type Algorithm, type ParameterSet, sizes } from '../common/algorithms';
import { type Classical, COMPOSITE_SETS } from '../common/composite-algorithms';
import { SEQUENCE, hasExactLength } from './der';
import {
  LATTICE_SETS,
  ML_DSA,
  type Wanted,
  choose,
  chooseNamed,
  inFamily,
  namesOf,
} from './families';
import { type Encoding, type KeyEntry, type PrivateMaterial, SEED_LENGTH } from './material';
import { COMPRESSED_POINT, malformed } from './refusals';
import { hasAt, isAllText } from './text';

/** Apple CryptoKit's form: the seed, then the SHA3-256 of the public key. */
const SEED_AND_HASH_LENGTH = 64;

/** Those of `sets` whose expanded key has this length, alone or with its public key after it. */
export function fittingExpanded(sets: readonly ParameterSet[], length: number): ParameterSet[] {
  return sets.filter((set) => length === set.expanded || length === set.expanded + set.publicKey);
}

/** An expanded key of one of `sets`, which `fittingExpanded` gave. liboqs adds the public key. */
export function openExpanded(
  sets: readonly ParameterSet[],
  bytes: Uint8Array,
  wanted: Wanted,
): PrivateMaterial {
  const algorithm = choose(namesOf(sets), wanted, 'has the size of');
  const expanded = bytes.subarray(0, sets[0]!.expanded);
  if (expanded.length === bytes.length) {
    return { algorithm, form: 'expanded', expanded, publicKeys: [] };
  }
  return { algorithm, form: 'key pair', expanded, publicKeys: [bytes.subarray(expanded.length)] };
}

export function splitComposite(algorithm: string, bytes: Uint8Array): PrivateMaterial {
  const [seed, classical] = [bytes.subarray(0, SEED_LENGTH), bytes.subarray(SEED_LENGTH)];
  return { algorithm, form: 'composite', seed, classical, publicKeys: [] };
}

export function isRepeated(seed: Uint8Array): boolean {
  return seed.reduce((difference, byte) => difference | (byte ^ seed[0]!), 0) === 0;
}

export const IF_SEED_IS_MEANT = 'if you do mean a seed, write it as hex or call fromSeed';

function openSeed(seed: Uint8Array, encoding: Encoding, wanted: Wanted): PrivateMaterial {
  if (encoding !== 'hex' && !isRepeated(seed) && isAllText(seed)) {
    throw malformed(
      'these 32 bytes are text, such as an error message or a password, and a key made from them ' +
        `could be guessed; ${IF_SEED_IS_MEANT}`,
    );
  }
  const algorithm = chooseNamed(namesOf(LATTICE_SETS), wanted, 'a seed');
  return { algorithm, form: 'seed', seed, publicKeys: [] };
}

/** ML-DSA and the draft have keys of the same lengths. The standard is meant unless it is ruled out. */
function publicEntry(candidates: string[], publicKey: Uint8Array, encoding: Encoding): KeyEntry {
  return {
    kind: 'public',
    encoding,
    structure: 'raw',
    open: (wanted) => {
      const ours = inFamily(candidates, wanted, 'has the size of');
      const isClear = ours.length === 1 || ML_DSA.names.includes(ours[0]!);
      const algorithm = isClear ? choose(ours, wanted) : chooseNamed(ours, wanted, 'a public key');
      return { algorithm, publicKey };
    },
  };
}

function privateEntry(encoding: Encoding, open: (wanted: Wanted) => PrivateMaterial): KeyEntry {
  return { kind: 'private', encoding, structure: 'raw', open };
}

/** A seed, a public key or an expanded key, of any revision. */
export function latticeEntry(bytes: Uint8Array, encoding: Encoding): KeyEntry | undefined {
  const { length } = bytes;
  if (length === SEED_LENGTH) {
    return privateEntry(encoding, (wanted) => openSeed(bytes, encoding, wanted));
  }
  const asPublic = LATTICE_SETS.filter(({ publicKey }) => publicKey === length);
  if (asPublic.length > 0) return publicEntry(namesOf(asPublic), bytes, encoding);
  const asPrivate = fittingExpanded(LATTICE_SETS, length);
  if (asPrivate.length === 0) return undefined;
  return privateEntry(encoding, (wanted) => openExpanded(asPrivate, bytes, wanted));
}

function isSequence(bytes: Uint8Array): boolean {
  return bytes[0] === SEQUENCE && hasExactLength(bytes);
}

/** Only roughly: `mldsa/composite` checks the key itself. */
function fitsPublic({ type, size }: Classical, half: Uint8Array): boolean {
  if (type !== 'RSA') return half.length === (type === 'EdDSA' ? size : 1 + 2 * size);
  return half.length > size && half.length < size + 32 && isSequence(half);
}

export function isCompressedPoint({ type, size }: Classical, point: Uint8Array): boolean {
  return type === 'ECDSA' && point.length === 1 + size && (point[0] === 2 || point[0] === 3);
}

/** Whether this could be a composite public key, with its point in any encoding. */
export function hasCompositeLength(publicKey: Uint8Array): boolean {
  return COMPOSITE_SETS.some(({ mldsa, classical }) => {
    const half = publicKey.subarray(mldsa.publicKey);
    const isBarePoint = classical.type === 'ECDSA' && half.length === 2 * classical.size;
    return fitsPublic(classical, half) || isCompressedPoint(classical, half) || isBarePoint;
  });
}

function fitsPrivate({ type, size }: Classical, half: Uint8Array): boolean {
  if (type === 'EdDSA') return half.length === size;
  if (type === 'RSA') return hasAt(half, '\x02\x01\x00', 4) && isSequence(half);
  return [2, 3].some((at) => hasAt(half, '\x02\x01\x01\x04', at)) && isSequence(half);
}

/** A key of two parts end to end: a composite key, or CryptoKit's. */
export function twoPartEntry(bytes: Uint8Array, encoding: Encoding): KeyEntry | undefined {
  const asPublic = COMPOSITE_SETS.filter((set) =>
    fitsPublic(set.classical, bytes.subarray(set.mldsa.publicKey)),
  );
  if (asPublic.length > 0) return publicEntry(namesOf(asPublic), bytes, encoding);
  if (
    COMPOSITE_SETS.some((set) =>
      isCompressedPoint(set.classical, bytes.subarray(set.mldsa.publicKey)),
    )
  ) {
    throw malformed(`this looks like a composite public key that ${COMPRESSED_POINT}`);
  }
  const rest = bytes.subarray(SEED_LENGTH);
  const candidates = [
    ...(bytes.length === SEED_AND_HASH_LENGTH ? ALGORITHMS : []),
    ...namesOf(COMPOSITE_SETS.filter((set) => fitsPrivate(set.classical, rest))),
  ];
  if (candidates.length === 0) return undefined;
  return privateEntry(encoding, (wanted) => {
    const isCryptoKit = ML_DSA.names.includes(inFamily(candidates, wanted, 'has the size of')[0]!);
    const what = isCryptoKit
      ? "CryptoKit's seed and hash (or a key for 'mldsa/composite')"
      : 'a raw composite private key';
    const algorithm = chooseNamed(candidates, wanted, what);
    if (!ML_DSA.names.includes(algorithm)) return splitComposite(algorithm, bytes);
    const seed = bytes.subarray(0, SEED_LENGTH);
    return { algorithm, form: 'seed and hash', seed, publicKeyHash: rest, publicKeys: [] };
  });
}

export function algorithmOfSignature(length: number): Algorithm | undefined {
  return ALGORITHMS.find((algorithm) => sizes[algorithm].signature === length);
}
