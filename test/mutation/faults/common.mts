// Faults in what signer and verifier share. `$&` in a replacement is the text that was found.
import { MANY, MANY_SECRET_BLOCKS } from '../../../vectors/cases/goals.mts';
import { faultsIn } from './fault.mts';
import type { Fault } from './fault.mts';

const interfaces = faultsIn('interfaces.mts');
const ring = faultsIn('ring.mts');
const rounding = faultsIn('rounding.mts');
const sampling = faultsIn('sampling.mts');

const many = (sampler: keyof (typeof MANY)['ML-DSA-44']): string =>
  `${JSON.stringify(MANY)}[p.set].${sampler}`;
const runOut = (samples: string, unit: string, limit: string): string =>
  `if (${samples}.reduce((sum, { stream }) => sum + stream.${unit}, 0) >= ${limit}) throw new RangeError('out of SHAKE output'); $&`;

const HASHED = "shake('shake256', length, Buffer.concat(parts))";
const WRAP = 'rounded === Q - 1 ? 0 : rounded / (2 * gamma2)';
const ROUNDED = 'const rounded = r - centre(r, 2 * gamma2)';
const HEADER = 'Uint8Array.of(domain, context.length), context';
const IS_BARE = "!p.standard || input.interface === 'internal'";

export const COMMON_FAULTS: Fault[] = [
  sampling(
    'rej-ntt-poly-byte-limit',
    'RejNTTPoly stops after 780 bytes',
    'filled < N;',
    'filled < N && stream.used < 780;',
  ),
  sampling(
    'rej-ntt-poly-block-limit',
    'RejNTTPoly stops after four blocks',
    'filled < N;',
    'filled < N && stream.used < 4 * stream.rate;',
  ),
  sampling('rej-ntt-poly-accepts-q', 'RejNTTPoly accepts q', 'candidate < Q', 'candidate <= Q'),
  sampling('rej-ntt-poly-rejects-q-1', 'RejNTTPoly rejects q - 1', 'candidate < Q', '$& - 1'),
  sampling(
    'rej-bounded-poly-byte-limit',
    'RejBoundedPoly stops after 144 or 270 bytes',
    'j < N;',
    'j < N && stream.used < (eta === 2 ? 144 : 270);',
  ),
  sampling(
    'rej-bounded-poly-block-limit',
    'RejBoundedPoly stops after the blocks that it needs on average',
    'j < N;',
    'j < N && stream.used < Math.round((eta === 2 ? 136 : 256) / stream.rate) * stream.rate;',
  ),
  sampling(
    'sampler-reuses-output',
    'RejBoundedPoly starts its output again when that runs out',
    'const byte = stream.byte();',
    'if (stream.used === Math.round((eta === 2 ? 136 : 256) / stream.rate) * stream.rate) stream.used = 0; $&',
  ),
  sampling(
    'expand-a-byte-limit',
    "ExpandA's bytes come from a pool that is too small",
    'return matrix;',
    runOut('matrix.flat()', 'used', many('expandA')),
  ),
  sampling(
    'expand-s-byte-limit',
    "ExpandS's bytes come from a pool that is too small",
    'return secrets;',
    runOut('secrets', 'used', many('expandS')),
  ),
  sampling(
    'expand-s-block-limit',
    "ExpandS's blocks come from a pool that is too small",
    'return secrets;',
    runOut('secrets', 'blocks', `${JSON.stringify(MANY_SECRET_BLOCKS)}[p.set]`),
  ),
  sampling(
    'sample-in-ball-byte-limit',
    'SampleInBall stops early',
    'i < N; i++, bit++',
    `i < N && stream.used < ${many('sampleInBall')} - 1 - (N - 1 - i); i++, bit++`,
  ),
  sampling(
    'sample-in-ball-reads-32',
    'SampleInBall reads 32 bytes of c-tilde, as the draft did',
    'p.standard ? cTilde :',
    'false ? cTilde :',
  ),
  sampling(
    'sample-in-ball-reads-all',
    "the draft's SampleInBall reads all of c-tilde",
    'p.standard ? cTilde :',
    'true ? cTilde :',
  ),
  sampling(
    'shake-drops-full-block',
    'SHAKE drops the last block if the input fills it',
    HASHED,
    "((all) => shake('shake256', length, all.length % 136 === 0 ? all.subarray(0, -136) : all))(Buffer.concat(parts))",
  ),
  sampling(
    'shake-one-byte-padding',
    'SHAKE starts a new block if one byte is left for padding',
    HASHED,
    "((all) => shake('shake256', length, Buffer.concat([all], all.length + Number(all.length % 136 === 135))))(Buffer.concat(parts))",
  ),

  ring(
    'inverse-ntt-overflows',
    'unsigned products enter the inverse NTT unreduced',
    'mod(sum[j]! + a[j]! * b[j]!)',
    'sum[j]! + mod(a[j]! * b[j]!)',
  ),
  rounding(
    'high-bits-no-wrap',
    "HighBits lacks Decompose's q - 1 case",
    WRAP,
    'rounded === Q - 1 ? rounded / (2 * gamma2) - 1 : rounded / (2 * gamma2)',
  ),
  rounding(
    'high-bits-no-wrap-at-q-1',
    "Decompose's q - 1 case misses q - 1 itself",
    WRAP,
    'r === Q - 1 ? rounded / (2 * gamma2) - 1 : $&',
  ),
  rounding(
    'high-bits-wraps-late',
    "Decompose's q - 1 case misses q - gamma2",
    WRAP,
    'r === Q - gamma2 ? rounded / (2 * gamma2) - 1 : $&',
  ),
  rounding(
    'high-bits-rounds-up',
    'HighBits rounds a tie up',
    ROUNDED,
    'const rounded = r + centre(-r, 2 * gamma2)',
  ),
  rounding(
    'high-bits-rounds-down',
    'HighBits rounds gamma2 + 1 down',
    ROUNDED,
    'const rounded = r - 1 - centre(r - 1, 2 * gamma2)',
  ),

  interfaces(
    'internal-offered-as-pure',
    'the pure interface is the internal one',
    IS_BARE,
    "$& || input.interface === 'pure'",
  ),
  interfaces(
    'internal-formats-message',
    "the internal interface formats M' again",
    `if (${IS_BARE})`,
    "if (input.interface === 'internal') input = { ...input, interface: 'pure' }; $&",
  ),
  interfaces(
    'older-revision-formats-message',
    'an older revision formats its message',
    IS_BARE,
    "input.interface === 'internal'",
  ),
  interfaces(
    'external-mu-hashed-again',
    "mu is taken for M'",
    '? input.mu :',
    '? hash(p.wide, tr, input.mu) :',
  ),
  {
    name: 'mu-length-unchecked',
    description: 'mu may have any length',
    edits: [
      ['scheme.mts', 'mu.length !== p.wide', 'false'],
      ['scheme.mts', 'p.wide !== mu.length', 'false'],
    ],
  },
  interfaces(
    'empty-message-refused',
    'an empty message is refused',
    `if (${IS_BARE})`,
    "if (input.message?.length === 0) throw new Refusal('InvalidSignature'); $&",
  ),
  interfaces(
    'empty-context-has-no-length',
    'an empty context, when given, loses its length byte',
    HEADER,
    'input.context?.length === 0 ? Uint8Array.of(domain) : $&',
  ),
  interfaces('context-ignored', 'the context is ignored', 'input.context ?? new', 'new'),
  interfaces(
    'context-taken-for-rnd',
    'the context is taken for randomness',
    'muOf(p, pair.tr, input), rnd',
    'muOf(p, pair.tr, { ...input, context: undefined }), input.context ? Buffer.concat([input.context], 32) : rnd',
  ),
  interfaces(
    'context-unchecked',
    "the context's length wraps at 256",
    'context.length > 255',
    'false',
  ),
  interfaces(
    'context-bound-high',
    'a context may have 256 bytes',
    'context.length > 255',
    '$& + 1',
  ),
  interfaces(
    'context-bound-low',
    'a context may not have 255 bytes',
    'context.length > 255',
    '$& - 1',
  ),
  interfaces(
    'digest-length-unchecked',
    'a digest may have any length',
    'input.digest.length !== HASHES.get(input.hash)',
    'false',
  ),
  interfaces(
    'prehash-wrong-oid',
    "a hash has its neighbour's OID",
    'indexOf(name) + 1',
    'indexOf(name)',
  ),
  interfaces(
    'prehash-domain-zero',
    'HashML-DSA has the domain byte of pure ML-DSA',
    'header(1)',
    'header(0)',
  ),
  interfaces(
    'prehash-wrong-length',
    "HashML-DSA encodes the OID's length for the context's",
    '...header(1)',
    'Uint8Array.of(1, 11), context',
  ),
];

/**
 * The usual 32-bit arithmetic, with signed Montgomery products and a lazy NTT, less one reduction.
 * Random inputs never show it. It takes Wycheproof's cases flagged MissingReduction.
 */
export const MISSING_REDUCTION: Fault = {
  name: 'inverse-ntt-overflows-rarely',
  description: 'signed Montgomery products enter the inverse NTT unreduced',
  edits: [
    [
      'ring.mts',
      'const ONE_OVER_N',
      'const montgomery = (x) => Math.round((x - Math.imul(x | 0, 58728449) * Q) / 2 ** 32); $&',
    ],
    [
      'ring.mts',
      'mod(zeta * w[j + length]!)',
      'montgomery(centre(zeta * mod(2 ** 32), Q) * w[j + length]!)',
    ],
    ['ring.mts', 'w[j] = mod(w[j]!);', ';'],
    ['ring.mts', 'mod(sum[j]! + a[j]! * b[j]!)', 'sum[j]! + montgomery(a[j]! * b[j]!)'],
    [
      'ring.mts',
      'return inverseNtt(sum);',
      'return inverseNtt(sum).map((x) => mod(x * mod(2 ** 32)));',
    ],
  ],
};
