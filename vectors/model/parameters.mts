// The model follows FIPS 204 step by step. It is slow and leaks its secrets: it only makes and
// judges test vectors. This file has table 1, and what the older revisions do differently.

export const Q = 8380417;
export const N = 256;
export const D = 13;

// prettier-ignore
const SETS = {
  'ML-DSA-44': { k: 4, l: 4, eta: 2, tau: 39, lambda: 128, gamma1: 2 ** 17, gamma2: (Q - 1) / 88, omega: 80 },
  'ML-DSA-65': { k: 6, l: 5, eta: 4, tau: 49, lambda: 192, gamma1: 2 ** 19, gamma2: (Q - 1) / 32, omega: 55 },
  'ML-DSA-87': { k: 8, l: 7, eta: 2, tau: 60, lambda: 256, gamma1: 2 ** 19, gamma2: (Q - 1) / 32, omega: 75 },
};

// Lengths are in bytes. `wide` is that of mu and of the seed of the masks.
const REVISIONS = {
  fips204: { secretSeed: 64, secretXof: 'shake256', tr: 64, wide: 64, hedged: true },
  'fips204-ipd': { secretSeed: 64, secretXof: 'shake256', tr: 64, wide: 64, hedged: true },
  'round3.1': { secretSeed: 64, secretXof: 'shake256', tr: 32, wide: 64, hedged: false },
  'round3.0': { secretSeed: 32, secretXof: 'shake128', tr: 48, wide: 48, hedged: false },
} as const;

export type SetName = keyof typeof SETS;
export type RevisionName = keyof typeof REVISIONS;

export type Parameters = (typeof SETS)[SetName] &
  (typeof REVISIONS)[RevisionName] & {
    set: SetName;
    revision: RevisionName;
    /** The final standard. */
    standard: boolean;
    beta: number;
    /** The length of c-tilde. */
    commitment: number;
  };

export const ALL_PARAMETERS: readonly Parameters[] = (
  Object.keys(REVISIONS) as RevisionName[]
).flatMap((revision) =>
  (Object.keys(SETS) as SetName[]).map((set) => ({
    ...SETS[set],
    ...REVISIONS[revision],
    set,
    revision,
    standard: revision === 'fips204',
    beta: SETS[set].tau * SETS[set].eta,
    commitment: revision.startsWith('round3') ? 32 : SETS[set].lambda / 4,
  })),
);

/** Input that the scheme refuses. The code is Wycheproof's flag for the cause. */
export class Refusal extends Error {
  readonly code: string;

  constructor(code: string) {
    super(code);
    this.code = code;
  }
}
