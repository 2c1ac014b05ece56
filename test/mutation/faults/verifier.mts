// Faults in verification. `$&` in a replacement is the text that was found.
import { faultsIn } from './fault.mts';
import type { Fault } from './fault.mts';

const scheme = faultsIn('scheme.mts');
const rounding = faultsIn('rounding.mts');
const encoding = faultsIn('encoding.mts');
const interfaces = faultsIn('interfaces.mts');

const Z_NORM = 'norm(signature.z)';
const Z_CHECK = `${Z_NORM} >= p.gamma1 - p.beta`;
const SAME = 'same(signature.cTilde, expected)';
const samePart = (range: string): string =>
  `same(signature.cTilde.subarray(${range}), expected.subarray(${range}))`;
const ORDER = 'index > first && byteAt(y, index - 1) >= position';
const PADDING = 'let i = index; i < p.omega';
const COUNT = 'end > p.omega';

export const VERIFIER_FAULTS: Fault[] = [
  encoding(
    'signature-length-unchecked',
    'a signature is padded or cut to length',
    "if (sig.length !== signatureLength(p)) throw new Refusal('IncorrectSignatureLength');",
    'sig = Buffer.concat([sig], signatureLength(p));',
  ),
  encoding(
    'public-key-length-unchecked',
    'a public key of any length is hashed as it is',
    "if (pk.length !== publicKeyLength(p)) throw new Refusal('IncorrectPublicKeyLength');",
    'pk = Buffer.concat([pk], publicKeyLength(p));',
  ),
  interfaces(
    'public-key-resized',
    'a public key is padded or cut to length',
    'const tr = hash(p.tr, pk);',
    'pk = Buffer.concat([pk], 32 + 320 * p.k); $&',
  ),
  scheme(
    'zero-t1-refused',
    'a public key with t1 = 0 is refused',
    'const { rho, t1 } = pkDecode(p, pk);',
    "$& if (norm(t1) === 0) throw new Refusal('InvalidSignature');",
  ),
  encoding(
    'reads-past-signature',
    'the hints are loaded 16 bytes at a time',
    'let index = 0; for (const [i, poly] of h.entries()) { const end',
    'byteAt(y, Math.ceil(y.length / 16) * 16 - 1); $&',
  ),

  scheme('commitment-unchecked', 'c-tilde is not compared', SAME, 'true'),
  scheme(
    'commitment-first-unchecked',
    'the first byte of c-tilde is not compared',
    SAME,
    samePart('1'),
  ),
  scheme(
    'commitment-last-unchecked',
    'the last byte of c-tilde is not compared',
    SAME,
    samePart('0, -1'),
  ),
  scheme('commitment-32-bytes', 'only 32 bytes of c-tilde are compared', SAME, samePart('0, 32')),
  scheme(
    'commitment-as-string',
    'c-tilde is compared up to its first zero byte',
    SAME,
    samePart('0, expected.indexOf(0) + 1 || 64'),
  ),

  scheme('verify-z-unchecked', 'the verifier does not check z', Z_CHECK, 'false'),
  scheme('verify-z-bound-high', 'the verifier accepts z at its bound', Z_CHECK, '$& + 1'),
  scheme('verify-z-bound-low', 'the verifier refuses z just below its bound', Z_CHECK, '$& - 1'),
  scheme(
    'verify-z-ones-complement',
    "the verifier takes |z| by ones' complement",
    Z_NORM,
    'norm(each(signature.z, (x) => x ^ (x >> 31)))',
  ),
  scheme(
    'verify-z-first-unchecked',
    'the verifier skips coefficient 0 of z',
    Z_NORM,
    'norm(signature.z.map((poly) => poly.with(0, 0)))',
  ),
  scheme(
    'verify-z-last-unchecked',
    'the verifier skips the last polynomial of z',
    Z_NORM,
    'norm(signature.z.slice(0, -1))',
  ),

  encoding('hints-order-unchecked', 'hints may come in any order', ORDER, 'false'),
  encoding(
    'hints-repeat-accepted',
    'a hint may be repeated',
    ORDER,
    'index > first && byteAt(y, index - 1) > position',
  ),
  encoding(
    'hints-first-pair-unchecked',
    'the order of the first two hints is not checked',
    'index > first',
    '$& + 1',
  ),
  encoding(
    'hints-order-across-polynomials',
    'hints must rise from one polynomial to the next',
    'index > first',
    'index > 0',
  ),
  encoding('hints-count-unchecked', 'a hint count may exceed omega', COUNT, 'false'),
  encoding('hints-count-bound-high', 'a hint count may be omega + 1', COUNT, '$& + 1'),
  encoding('hints-count-bound-low', 'a hint count may not be omega', COUNT, '$& - 1'),
  encoding('hints-backwards-accepted', 'hint counts may go backwards', 'end < index', 'false'),
  encoding(
    'hints-position-signed',
    "a hint's position is read as a signed byte",
    'poly[position] = 1',
    'poly[(position << 24) >> 24] = 1',
  ),
  encoding(
    'hints-position-zero-skipped',
    'a hint at position 0 is taken for padding',
    'poly[position] = 1',
    'if (position !== 0) $&',
  ),
  encoding(
    'no-hints-faults',
    'a signature with no hints is a fault',
    `for (${PADDING}`,
    "if (index === 0) throw new RangeError('a loop of no steps'); $&",
  ),
  encoding(
    'padding-unchecked',
    'the padding after the hints is not checked',
    'byteAt(y, i) !== 0',
    'false',
  ),
  encoding(
    'padding-first-unchecked',
    'the first byte of padding is not checked',
    PADDING,
    'let i = index + 1; i < p.omega',
  ),
  encoding('padding-last-unchecked', 'the last byte of padding is not checked', PADDING, '$& - 1'),
  {
    name: 'hints-failure-accepted',
    description: 'a failure to decode the hints is taken for success',
    edits: [
      ['encoding.mts', "if (h === undefined) throw new Refusal('InvalidHintsEncoding');", ''],
      [
        'scheme.mts',
        'const signature = sigDecode(p, sig);',
        '$& if (signature.h === undefined) return;',
      ],
    ],
  },

  rounding(
    'use-hint-up-at-zero',
    'UseHint goes up at r0 = 0',
    'lowBits(r, gamma2) > 0',
    'lowBits(r, gamma2) >= 0',
  ),
  rounding(
    'use-hint-down-at-one',
    'UseHint goes down at r0 = 1',
    'lowBits(r, gamma2) > 0',
    'lowBits(r, gamma2) > 1',
  ),
  rounding(
    'use-hint-no-wrap-up',
    'UseHint stays at the top',
    '(r1 + 1) % m',
    'Math.min(r1 + 1, m - 1)',
  ),
  rounding(
    'use-hint-no-wrap-down',
    'UseHint stays at 0',
    '(r1 - 1 + m) % m',
    'Math.max(r1 - 1, 0)',
  ),
];
