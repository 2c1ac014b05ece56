// Algorithm identifiers: ours, and enough of the others to say what a key is instead.
import { ALGORITHMS } from '../common/algorithms';
import { LEGACY_SETS } from '../common/legacy-algorithms';
import { COMPOSITE_SETS } from '../common/composite-algorithms';
import { type DerReader, type Pieces, SEQUENCE, element, oid } from './der';
import { namesOf } from './families';
import { malformed, wrongAlgorithm } from './refusals';

const NIST_SIGNATURES = '2.16.840.1.101.3.4.3';
const FIRST_ML_DSA = 17;
const FIRST_HASH_ML_DSA = 32;

/** Of two with one name, the first is written. */
const SETS: readonly { name: string; oid: string }[] = [
  ...[FIRST_ML_DSA, FIRST_HASH_ML_DSA].flatMap((first) =>
    ALGORITHMS.map((name, i) => ({ name, oid: `${NIST_SIGNATURES}.${first + i}` })),
  ),
  ...LEGACY_SETS,
  ...COMPOSITE_SETS,
];

const OTHERS: readonly (readonly [RegExp, string])[] = [
  [/^1\.2\.840\.113549\.1\.1\.\d+$/, 'an RSA key'],
  [/^1\.2\.840\.10045\.2\.1$/, 'an elliptic-curve (EC) key'],
  [/^1\.2\.840\.10040\.4\.1$/, 'a DSA key'],
  [/^1\.2\.840\.(113549\.1\.3|10046\.2)\.1$/, 'a Diffie-Hellman key'],
  [/^1\.3\.101\.110$/, 'an X25519 key'],
  [/^1\.3\.101\.111$/, 'an X448 key'],
  [/^1\.3\.101\.112$/, 'an Ed25519 key'],
  [/^1\.3\.101\.113$/, 'an Ed448 key'],
  [/^2\.16\.840\.1\.101\.3\.4\.4\.[123]$/, 'an ML-KEM key'],
  [/^2\.16\.840\.1\.101\.3\.4\.3\.(2\d|3[015-9]|4[0-6])$/, 'an SLH-DSA key'],
  [/^1\.3\.6\.1\.4\.1\.2\.267\.11\./, 'a Dilithium-AES key, which this package does not read'],
  [/^2\.16\.840\.1\.114027\.80\.[89]\.1\./, 'a composite key of an early, incompatible draft'],
];

/**
 * Reads an AlgorithmIdentifier, which has no parameters (RFC 9881, section 2). Gives the algorithms
 * that have it, the likeliest first.
 */
export function readAlgorithms(reader: DerReader): string[] {
  const identifier = reader.sequence('the algorithm identifier');
  const dotted = identifier.oid('the algorithm');
  const names = namesOf(SETS.filter((set) => set.oid === dotted));
  if (names.length === 0) {
    const known = OTHERS.find(([pattern]) => pattern.test(dotted));
    throw wrongAlgorithm(known?.[1] ?? `a key of the algorithm with OID ${dotted}`);
  }
  if (identifier.tag !== undefined) {
    throw malformed(`the ${names[0]} identifier has parameters, which its standard forbids`);
  }
  return names;
}

export function algorithmIdentifier(algorithm: string): Pieces {
  return element(SEQUENCE, oid(SETS.find(({ name }) => name === algorithm)!.oid));
}
