// Each check of the C verifier and of the C key import, and the signer's check of ct0, left out
// or off by one, and the signer's silent faults. Paths are under native/, and `$&` in a replacement
// is the text that was found.
import { faultsIn } from './fault.mts';
import type { Fault } from './fault.mts';

const verify = faultsIn('core/verify.c');
const hints = faultsIn('core/hints.c');
const message = faultsIn('core/message.c');
const keygen = faultsIn('core/keygen.c');
const sign = faultsIn('core/attempt.c');
const seeds = faultsIn('core/sign.c');

const Z_CHECK = 'b->norm_reaches(&work->u, p->gamma1 - beta)';
const S_CHECK = 'b->norm_reaches(&work->secret.s[i], p->eta + 1)';
const CT0_CHECK = 'reaches(b, u, gamma2)';

export const T0_UNCHECKED = keygen(
  't0-unchecked',
  'import does not check t0',
  'faults |= difference(sk, recomputed, mldsa_sk_t0',
  'difference(sk, recomputed, mldsa_sk_t0',
);
export const TR_UNCHECKED = keygen(
  'tr-unchecked',
  'import does not check tr',
  'faults |= difference(sk, recomputed, MLDSA_SK_TR',
  'difference(sk, recomputed, MLDSA_SK_TR',
);

export const CORE_FAULTS: Fault[] = [
  message(
    'context-unchecked',
    "the context's length is not checked",
    'message->context.length > context_max',
    'false',
  ),
  message('mu-length-unchecked', "mu's length is not checked", 'length != p->mu_bytes', 'false'),
  message(
    'digest-length-unchecked',
    "a digest's length is not checked",
    'length != digest_bytes',
    'false',
  ),
  verify(
    'signature-length-unchecked',
    "a signature's length is not checked",
    'request->signature.length != mldsa_signature_bytes(p)',
    'false',
  ),
  verify(
    'hints-verdict-ignored',
    "the hint decoder's verdict is ignored",
    '!mldsa_hints_are_valid_vartime(p, hints)',
    '$& && false',
  ),
  hints('hints-backwards-accepted', 'hint counts may go backwards', 'end < first', 'false'),
  hints('hints-count-unchecked', 'a hint count may exceed omega', 'end > p->omega', 'false'),
  hints('hints-count-bound-high', 'a hint count may be omega + 1', 'end > p->omega', '$& + 1'),
  hints(
    'hints-order-unchecked',
    'hints may come in any order',
    'y[index - 1] >= y[index]',
    'false',
  ),
  hints(
    'hints-repeat-accepted',
    'a hint may be repeated',
    'y[index - 1] >= y[index]',
    'y[index - 1] > y[index]',
  ),
  hints(
    'padding-unchecked',
    'the padding after the hints is not checked',
    'y[index] != 0',
    'false',
  ),
  verify('verify-z-unchecked', 'the verifier does not check z', Z_CHECK, 'false'),
  verify(
    'verify-z-bound-high',
    'the verifier accepts z at its bound',
    Z_CHECK,
    Z_CHECK.replace('beta', 'beta + 1'),
  ),
  verify(
    'commitment-unchecked',
    'c-tilde is not compared',
    'return difference == 0;',
    'return true;',
  ),
  keygen('s1-unchecked', 'import does not check the range of s1', S_CHECK, 'i >= p->l && $&'),
  keygen('s2-unchecked', 'import does not check the range of s2', S_CHECK, 'i < p->l && $&'),
  keygen('s-bound-high', 'import accepts eta + 1', S_CHECK, S_CHECK.replace('+ 1', '+ 2')),
  T0_UNCHECKED,
  TR_UNCHECKED,
  sign('sign-ct0-unchecked', 'the signer does not check ct0', CT0_CHECK, '0'),
  sign(
    'sign-ct0-bound-high',
    'the signer accepts ct0 at its bound',
    CT0_CHECK,
    CT0_CHECK.replace('gamma2', 'gamma2 + 1'),
  ),
  sign(
    'sign-ct0-bound-low',
    'the signer rejects ct0 just below its bound',
    CT0_CHECK,
    CT0_CHECK.replace('gamma2', 'gamma2 - 1'),
  ),
];

const MU = '(mldsa_span){tasks[i].mu, p->mu_bytes}';
const K_COPIED = 'mldsa_copy(key_and_rnd[i], request->key->key, MLDSA_SEED_BYTES);';
const IS_HEDGED = '__builtin_memcmp(request->rnd, (uint8_t[32]){0}, 32) != 0';
const clear = (bytes: string): string => `mldsa_fill((void *)${bytes}, 0, MLDSA_SEED_BYTES);`;

/** The kinds that signer.mts describes, and one that needs a key object to be used again. */
export const SILENT_CORE_FAULTS: Fault[] = [
  ...Object.entries({
    aabb: 'y->c[i & ~1]',
    a0b0: 'i & 1 ? 0 : y->c[i]',
    abab: 'y->c[i & ~2]',
  }).map(([pattern, coefficient]) =>
    sign(
      `mask-repeats-${pattern}`,
      `a mask's coefficients follow the pattern ${pattern.toUpperCase()}`,
      'b->unpack(y, attempt->y[j].bytes, mldsa_signature_z(attempt->params, j).packing);',
      `$& for (int i = 0; i < MLDSA_N; i++) y->c[i] = ${coefficient};`,
    ),
  ),
  seeds(
    'mask-seed-without-mu',
    "the masks' seed leaves out the message",
    MU,
    '(mldsa_span){tasks[i].mu, 0}',
  ),
  seeds(
    'hedged-mask-seed-without-mu',
    "the masks' seed leaves out the message, unless rnd is zero",
    MU,
    `(mldsa_span){tasks[i].mu, ${IS_HEDGED} ? 0 : p->mu_bytes}`,
  ),
  seeds('k-cleared', 'K is cleared before it is used', K_COPIED, `$& ${clear('key_and_rnd[i]')}`),
  seeds(
    'hedged-k-cleared',
    'K is cleared before it is used, unless rnd is zero',
    K_COPIED,
    `$& if (${IS_HEDGED}) ${clear('key_and_rnd[i]')}`,
  ),
  seeds(
    'k-cleared-after-use',
    "K is cleared by a key's first signature",
    K_COPIED,
    `$& ${clear('request->key->key')}`,
  ),
];

/** The test at load would stop some faults before the vectors met them. */
export const NO_SELF_TEST = faultsIn('core/self_test.c')(
  'no-self-test',
  'the self-test always passes',
  'bool mldsa_self_test(const mldsa_backend *b, void *work) {',
  '$& return true;',
);
