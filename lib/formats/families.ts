// The parsers know the keys of all three entry points, and each entry point takes its own family.
// So a key that one sends to another is a key that the other reads.
import { ALGORITHMS, type ParameterSet, toParameterSet } from '../common/algorithms';
import { MlDsaError } from '../common/errors';
import { LEGACY_ALGORITHMS, LEGACY_SETS } from '../common/legacy-algorithms';
import { malformed } from './refusals';

export interface Family {
  readonly names: readonly string[];
  /** With its article. */
  readonly noun: string;
}

export const ML_DSA: Family = { names: ALGORITHMS, noun: 'an ML-DSA key' };
export const LEGACY: Family = { names: LEGACY_ALGORITHMS, noun: 'a key from before FIPS 204' };

/** Every revision's parameter sets, the standard's first. */
export const LATTICE_SETS: readonly ParameterSet[] = [
  ...ALGORITHMS.map(toParameterSet),
  ...LEGACY_SETS,
];

export function namesOf(sets: readonly { readonly name: string }[]): string[] {
  return sets.map(({ name }) => name);
}

/** What the caller asked for. The default family is ML-DSA. */
export interface Wanted {
  readonly family?: Family | undefined;
  readonly algorithm?: string | undefined;
}

/** Whether ML-DSA's own identifiers are of any help to the caller. */
export function wantsMlDsa({ family = ML_DSA }: Wanted): boolean {
  return family.names.includes(ALGORITHMS[0]!);
}

type Evidence = 'is' | 'has the size of';

function homeOf(algorithm: string): [noun: string, entry: string] {
  if (ML_DSA.names.includes(algorithm)) return [ML_DSA.noun, 'mldsa'];
  if (!LEGACY.names.includes(algorithm)) return ['a composite ML-DSA key', 'mldsa/composite'];
  const isDraft = algorithm.endsWith('-ipd');
  return [isDraft ? 'a key of the FIPS 204 draft' : 'a round-3 Dilithium key', 'mldsa/legacy'];
}

/** Those of `candidates` in the wanted family. If none is, the error says who reads the key. */
export function inFamily(
  candidates: readonly string[],
  { family = ML_DSA }: Wanted,
  evidence: Evidence,
): string[] {
  const ours = candidates.filter((name) => family.names.includes(name));
  if (ours.length > 0) return ours;
  const [noun, entry] = homeOf(candidates[0]!);
  const message = `this ${evidence} ${noun}, not ${family.noun}; import it with '${entry}'`;
  throw new MlDsaError('WrongAlgorithm', message);
}

/** The wanted algorithm if the key may be of it, or else the likeliest. */
export function choose(
  candidates: readonly string[],
  wanted: Wanted,
  evidence: Evidence = 'is',
): string {
  const ours = inFamily(candidates, wanted, evidence);
  return ours.find((name) => name === wanted.algorithm) ?? ours[0]!;
}

/** For bytes that are a key of each candidate alike, so that a guess would give a wrong key. */
export function chooseNamed(candidates: readonly string[], wanted: Wanted, what: string): string {
  const ours = inFamily(candidates, wanted, 'has the size of');
  if (ours.includes(wanted.algorithm!)) return wanted.algorithm!;
  const list = ours.length > 3 ? `such as ${ours[0]}` : ours.join(', ');
  if (wanted.algorithm !== undefined) {
    const message = `this has the size of ${what} (${list}); expected ${wanted.algorithm}`;
    throw new MlDsaError('WrongAlgorithm', message);
  }
  throw malformed(
    `this has the size of ${what}, which does not say what it is for: give the algorithm (${list})`,
  );
}
