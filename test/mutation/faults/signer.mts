// Faults in key generation, key import and signing. `$&` in a replacement is the text that was found.
import { faultsIn } from './fault.mts';
import type { Fault } from './fault.mts';

const scheme = faultsIn('scheme.mts');
const rounding = faultsIn('rounding.mts');
const encoding = faultsIn('encoding.mts');
const sampling = faultsIn('sampling.mts');

const BOUNDS = { z: 'p.gamma1 - p.beta', r0: 'p.gamma2 - p.beta', ct0: 'p.gamma2' };

const rejection = Object.entries(BOUNDS).flatMap(([name, bound]) => {
  const check = `sizes.${name} >= ${bound}`;
  return [
    scheme(`sign-${name}-unchecked`, `the signer does not check ${name}`, check, 'false'),
    scheme(`sign-${name}-bound-high`, `the signer accepts ${name} at its bound`, check, '$& + 1'),
    scheme(
      `sign-${name}-bound-low`,
      `the signer rejects ${name} just below its bound`,
      check,
      '$& - 1',
    ),
    scheme(
      `sign-${name}-ones-complement`,
      `the signer takes |${name}| by ones' complement`,
      `norm(${name})`,
      `norm(each(${name}, (x) => x ^ (x >> 31)))`,
    ),
  ];
});

const secrets = ['s1', 's2'].flatMap((name) => {
  const check = `norm(given.${name}) > p.eta`;
  return [
    scheme(`${name}-unchecked`, `import does not check the range of ${name}`, check, 'false'),
    scheme(`${name}-bound-high`, `import accepts eta + 1 in ${name}`, check, '$& + 1'),
    scheme(`${name}-bound-low`, `import refuses eta in ${name}`, check, '$& - 1'),
    scheme(
      `${name}-last-unchecked`,
      `import skips the last polynomial of ${name}`,
      check,
      `norm(given.${name}.slice(0, -1)) > p.eta`,
    ),
  ];
});

/** MakeHint as fast signers compute it: from a0 = LowBits(w - cs2) + ct0, and from w1. */
const shortcut = (name: string, description: string, condition: string): Fault =>
  rounding(
    name,
    description,
    'return highBits(r, gamma2) === highBits(mod(r + z), gamma2) ? 0 : 1;',
    `const a0 = lowBits(mod(r + z), gamma2) - z, w1 = highBits(mod(r + z), gamma2); return Number(${condition});`,
  );

/** These show only in an implementation that claims to check t0 and tr. */
export const STRICT_IMPORT_FAULTS: Fault[] = [
  scheme('t0-unchecked', 'import does not check t0', 'strict && norm(', 'false && norm('),
  scheme('tr-unchecked', 'import does not check tr', 'strict && !same(', 'false && !same('),
];

const MASK = 'below(p.gamma1, new Reader(Buffer.concat(bytes)).unpack(p.l, zBits(p)))';
const MASK_SEED = 'const maskSeed = p.hedged';
const seededWith = (when: string, parts: string): string =>
  `const maskSeed = ${when} ? hash(p.wide, ${parts}) : p.hedged`;

/**
 * The three kinds in Bernstein's "Exploiting ML-DSA bugs" (2026). Each gives away the key, and
 * every signature still verifies.
 */
export const SILENT_FAULTS: Fault[] = [
  ...Object.entries({ aabb: 'y[i & ~1]', a0b0: 'i & 1 ? 0 : y[i]', abab: 'y[i & ~2]' }).map(
    ([pattern, coefficient]) =>
      sampling(
        `mask-repeats-${pattern}`,
        `a mask's coefficients follow the pattern ${pattern.toUpperCase()}`,
        MASK,
        `$&.map((y) => y.map((_, i) => ${coefficient}))`,
      ),
  ),
  scheme(
    'mask-seed-without-mu',
    "the masks' seed leaves out the message",
    MASK_SEED,
    seededWith('true', 'pair.key, rnd'),
  ),
  scheme(
    'hedged-mask-seed-without-mu',
    "the masks' seed leaves out the message, unless rnd is zero",
    MASK_SEED,
    seededWith('rnd.some(Boolean)', 'pair.key, rnd'),
  ),
  scheme(
    'k-cleared',
    'K is cleared before it is used',
    MASK_SEED,
    'pair = { ...pair, key: new Uint8Array(32) }; $&',
  ),
  scheme(
    'hedged-k-cleared',
    'K is cleared before it is used, unless rnd is zero',
    MASK_SEED,
    'if (rnd.some(Boolean)) pair = { ...pair, key: new Uint8Array(32) }; $&',
  ),
];

export const SIGNER_FAULTS: Fault[] = [
  ...SILENT_FAULTS,
  scheme(
    'keygen-domain-swapped',
    'key generation hashes k and l in the wrong revisions',
    'p.standard ? [p.k, p.l] : []',
    'p.standard ? [] : [p.k, p.l]',
  ),
  scheme('seed-length-unchecked', 'a seed may have any length', 'seed.length !== 32', 'false'),
  encoding(
    'private-key-length-unchecked',
    'a private key is padded or cut to length',
    "if (sk.length !== privateKeyLength(p)) throw new Refusal('IncorrectPrivateKeyLength');",
    'sk = Buffer.concat([sk], privateKeyLength(p));',
  ),
  rounding(
    'power2round-rounds-up',
    'Power2Round gives remainders in [-4096, 4095]',
    'centre(r, 2 ** D)',
    '-centre(-r, 2 ** D)',
  ),
  rounding(
    'power2round-rounds-down',
    'Power2Round gives remainders in [-4094, 4097]',
    'centre(r, 2 ** D)',
    'centre(r - 1, 2 ** D) + 1',
  ),
  ...secrets,
  ...STRICT_IMPORT_FAULTS,
  ...rejection,
  scheme(
    'sign-hints-unchecked',
    'the signer does not count its hints',
    'sizes.hints > p.omega',
    'false',
  ),
  scheme(
    'sign-hints-bound-high',
    'the signer accepts omega + 1 hints',
    'sizes.hints > p.omega',
    '$& + 1',
  ),
  scheme(
    'sign-hints-bound-low',
    'the signer rejects omega hints',
    'sizes.hints > p.omega',
    '$& - 1',
  ),
  scheme(
    'sign-16-attempts',
    'the signer gives up after 16 attempts',
    'MAX_ATTEMPTS = 1000',
    'MAX_ATTEMPTS = 16',
  ),
  scheme(
    'sign-256-attempts',
    'the signer gives up after 256 attempts',
    'MAX_ATTEMPTS = 1000',
    'MAX_ATTEMPTS = 256',
  ),
  {
    name: 'mask-counter-one-byte',
    description: "the masks' counter wraps at 256",
    edits: [
      ['sampling.mts', 'twoBytes(kappa + r)', 'twoBytes((kappa + r) & 0xff)'],
      // Such a signer repeats itself for ever.
      ['scheme.mts', 'MAX_ATTEMPTS = 1000', 'MAX_ATTEMPTS = 100'],
    ],
  },
  rounding(
    'low-bits-no-decrement',
    "LowBits does not subtract 1 in Decompose's q - 1 case",
    '? r0 - 1 : r0',
    '? r0 : r0',
  ),
  shortcut(
    'make-hint-at-plus-gamma2',
    'MakeHint sets a hint at gamma2',
    'a0 >= gamma2 || a0 < -gamma2 || (a0 === -gamma2 && w1 !== 0)',
  ),
  shortcut(
    'make-hint-never-at-minus-gamma2',
    'MakeHint never sets a hint at -gamma2',
    'a0 > gamma2 || a0 < -gamma2',
  ),
  shortcut(
    'make-hint-always-at-minus-gamma2',
    'MakeHint always sets a hint at -gamma2',
    'a0 > gamma2 || a0 <= -gamma2',
  ),
  scheme(
    'rnd-ignored',
    'hedged signing ignores rnd',
    'pair.key, rnd, mu',
    'pair.key, new Uint8Array(32), mu',
  ),
  scheme(
    'rnd-after-mu',
    'rnd is hashed after mu, unless it is zero',
    'pair.key, rnd, mu',
    'pair.key, ...(rnd.some(Boolean) ? [mu, rnd] : [rnd, mu])',
  ),
  scheme('rnd-length-unchecked', 'rnd may have any length', 'rnd.length !== 32', 'false'),
];
