import { describeName, foldName } from './arguments';

export type Algorithm = 'ML-DSA-44' | 'ML-DSA-65' | 'ML-DSA-87';
type Spelling = Algorithm | `ML_DSA_${44 | 65 | 87}` | `MLDSA${44 | 65 | 87}`;
/** An algorithm as input. Letter case and separators do not matter; these are the usual ones. */
export type AlgorithmName = Spelling | Lowercase<Spelling>;

/** Lengths in bytes. */
export interface Sizes {
  readonly seed: number;
  readonly publicKey: number;
  readonly expanded: number;
  readonly signature: number;
}

export const ALGORITHMS: readonly Algorithm[] = ['ML-DSA-44', 'ML-DSA-65', 'ML-DSA-87'];

/** FIPS 204, table 2. */
export const sizes: Readonly<Record<Algorithm, Sizes>> = Object.freeze({
  'ML-DSA-44': Object.freeze({ seed: 32, publicKey: 1312, expanded: 2560, signature: 2420 }),
  'ML-DSA-65': Object.freeze({ seed: 32, publicKey: 1952, expanded: 4032, signature: 3309 }),
  'ML-DSA-87': Object.freeze({ seed: 32, publicKey: 2592, expanded: 4896, signature: 4627 }),
});

/** Finds `value` among `names`, however it is spelt. ASN.1 and Google Cloud KMS add to a name. */
export function matchAlgorithm<Name extends string>(value: unknown, names: readonly Name[]): Name {
  if (names.includes(value as Name)) return value as Name;
  const wanted = foldName(value)?.replace(/^(?:id|pqsign)|externalmu$/g, '');
  const match = names.find((name) => foldName(name) === wanted);
  if (match !== undefined) return match;
  const isComposite =
    (names as unknown) === ALGORITHMS && /^mldsa\d\d(?:rsa|ecdsa|ed)/.test(wanted ?? '');
  const got = isComposite
    ? "a composite's name, which 'mldsa/composite' takes"
    : describeName(value);
  throw new TypeError(`algorithm must be one of ${names.join(', ')}; got ${got}`);
}

export function withArticle(algorithm: string): string {
  return `${algorithm.startsWith('M') ? 'an' : 'a'} ${algorithm}`;
}

export function toAlgorithm(value: unknown): Algorithm {
  return matchAlgorithm(value, ALGORITHMS);
}

/** A parameter set as the addon knows it: `id` is its mldsa_set in native/core/params.h. */
export interface ParameterSet<Name extends string = string> extends Sizes {
  readonly name: Name;
  readonly id: number;
}

const SETS = new Map(ALGORITHMS.map((name, id) => [name, { name, id, ...sizes[name] }]));

export function toParameterSet(algorithm: unknown): ParameterSet<Algorithm> {
  return SETS.get(toAlgorithm(algorithm)) as ParameterSet<Algorithm>;
}
