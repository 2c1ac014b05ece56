// The schemes before FIPS 204.
import { matchAlgorithm, type ParameterSet } from './algorithms';

/** A revision of the scheme before FIPS 204, with its parameter set. */
export type LegacyAlgorithm =
  `Dilithium${2 | 3 | 5}-r3.0` | `Dilithium${2 | 3 | 5}-r3.1` | `ML-DSA-${44 | 65 | 87}-ipd`;

export interface LegacySet extends ParameterSet<LegacyAlgorithm> {
  /** oqsprovider's. Versions 3.0 and 3.1 share theirs. */
  readonly oid: string;
}

/** The name, the OID's last arcs, and the lengths of the keys and signature, from mldsa_set 3 on. */
export const LEGACY_SETS: readonly LegacySet[] = (
  [
    ['ML-DSA-44-ipd', '12.4.4', 1312, 2560, 2420],
    ['ML-DSA-65-ipd', '12.6.5', 1952, 4032, 3309],
    ['ML-DSA-87-ipd', '12.8.7', 2592, 4896, 4627],
    ['Dilithium2-r3.1', '7.4.4', 1312, 2528, 2420],
    ['Dilithium3-r3.1', '7.6.5', 1952, 4000, 3293],
    ['Dilithium5-r3.1', '7.8.7', 2592, 4864, 4595],
    ['Dilithium2-r3.0', '7.4.4', 1312, 2544, 2420],
    ['Dilithium3-r3.0', '7.6.5', 1952, 4016, 3293],
    ['Dilithium5-r3.0', '7.8.7', 2592, 4880, 4595],
  ] as const
).map(([name, arcs, publicKey, expanded, signature], index) => ({
  name,
  id: 3 + index,
  oid: `1.3.6.1.4.1.2.267.${arcs}`,
  seed: 32,
  publicKey,
  expanded,
  signature,
}));

export const LEGACY_ALGORITHMS: readonly LegacyAlgorithm[] = LEGACY_SETS.map(({ name }) => name);

export function toLegacySet(algorithm: unknown): LegacySet {
  return LEGACY_SETS[LEGACY_ALGORITHMS.indexOf(matchAlgorithm(algorithm, LEGACY_ALGORITHMS))]!;
}
