// Algorithm identifiers: ML-DSA's, and enough of the others to say what a key is instead.
import { ALGORITHMS, type Algorithm } from '../common/algorithms';
import { type DerReader, type Pieces, SEQUENCE, element, oid } from './der';
import { malformed, wrongAlgorithm } from './refusals';

const NIST_SIGNATURES = '2.16.840.1.101.3.4.3';
const FIRST_ML_DSA = 17;
const FIRST_HASH_ML_DSA = 32;

const ML_DSA = new Map<string, Algorithm>(
  [FIRST_ML_DSA, FIRST_HASH_ML_DSA].flatMap((first) =>
    ALGORITHMS.map((algorithm, i) => [`${NIST_SIGNATURES}.${first + i}`, algorithm] as const),
  ),
);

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
  [/^1\.3\.6\.1\.4\.1\.2\.267\.(7|11)\./, 'a round-3 Dilithium key (see mldsa/legacy)'],
  [/^1\.3\.6\.1\.4\.1\.2\.267\.12\./, 'a key of the FIPS 204 draft (see mldsa/legacy)'],
];

/** Reads an AlgorithmIdentifier, which has no parameters (RFC 9881, section 2). */
export function readAlgorithm(reader: DerReader): Algorithm {
  const identifier = reader.sequence('the algorithm identifier');
  const dotted = identifier.oid('the algorithm');
  const algorithm = ML_DSA.get(dotted);
  if (algorithm === undefined) {
    const known = OTHERS.find(([pattern]) => pattern.test(dotted));
    throw wrongAlgorithm(known?.[1] ?? `a key of the algorithm with OID ${dotted}`);
  }
  if (identifier.tag !== undefined) {
    throw malformed(`the ${algorithm} identifier has parameters, which RFC 9881 forbids`);
  }
  return algorithm;
}

export function algorithmIdentifier(algorithm: Algorithm): Pieces {
  const arc = FIRST_ML_DSA + ALGORITHMS.indexOf(algorithm);
  return element(SEQUENCE, oid(`${NIST_SIGNATURES}.${arc}`));
}
