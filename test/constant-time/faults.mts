// The controls that change the core's source: leaks that only some lists have, and listed
// declassifications that are given something else, which the audit of the source cannot see.
import { expectFailure } from '../../scripts/tools.mts';
import { type Control, controlsIn, linkPlanted } from '../support/planting.mts';
import type { TaintCheck, TaintResult } from './taint.mts';

const sign = controlsIn('core/sign.c');
const schedule = controlsIn('core/schedule.c');
const attempt = controlsIn('core/attempt.c');
const expansion = controlsIn('core/expanded_key.c');
const sampler = controlsIn('backends/portable/sample.c');

const tooMuch = (reason: string): RegExp =>
  new RegExp(`the declassification ${reason} reveals more than is allowed`);
const branchIn = (file: string): RegExp =>
  new RegExp(`depends on uninitialised value.*\\n.*\\(core-${file}:\\d+\\)`);

/** A statement that branches on a byte. */
export const branchOn = (byte: string): string => `if (${byte} & 1) __asm__ volatile("nop");`;

export const SEEDS_DERIVED =
  'derive_seeds(&schedule.lanes, schedule.waiting, schedule.waiting_count);';

/** The z check as a loop that stops at the first coefficient out of range. */
const zCheckByCoefficient = (name: string, before: string): Control =>
  attempt(
    name,
    'reaches(b, &work->z[j], p->gamma1 - beta)',
    `({
      static mldsa_poly one;
      bool out = false;
      for (size_t n = 0; n < MLDSA_N && !out; n++) {
        ${before}
        one.c[0] = work->z[j].c[n];
        out = reaches(b, &one, p->gamma1 - beta);
      }
      out;
    })`,
    tooMuch('REJECTED_ATTEMPT'),
  );

const CONTROLS: readonly Control[] = [
  sign(
    "a branch on rho'', only when a list mixes parameter sets",
    SEEDS_DERIVED,
    `$& if (requests[0].params != requests[count - 1].params) {
      ${branchOn('schedule.waiting[0].rho_double_prime[0]')}
    }`,
    branchIn('sign.c'),
  ),
  schedule(
    "a branch on y, only in a round's second attempt",
    'signer->open_attempts++;',
    `$& if (signer->open_attempts == 2) { ${branchOn('attempt->y->bytes[0]')} }`,
    branchIn('schedule.c'),
  ),
  sign(
    'a branch on K, only when a list is refused',
    'if (status != MLDSA_OK) return status;',
    `if (status != MLDSA_OK) { ${branchOn('requests[i].key->key[0]')} return status; }`,
    branchIn('sign.c'),
  ),
  sign(
    'the work space is not wiped after a list of two',
    'mldsa_wipe(work,',
    'if (count != 2) $&',
    /!holds_secret\(work,/,
  ),
  zCheckByCoefficient('a verdict on each coefficient of z', ''),
  zCheckByCoefficient(
    'the sign of each coefficient of z',
    'one.c[0] = work->z[j].c[n] >> 31; reaches(b, &one, 1);',
  ),
  expansion(
    'K is declassified along with rho',
    'mldsa_declassify(MLDSA_LEAK_RHO,',
    '(mldsa_declassify)(MLDSA_LEAK_RHO, sk, 64); $&',
    tooMuch('RHO'),
  ),
  sampler(
    "the sampler's nibbles are declassified in place of their verdicts",
    'mldsa_declassify(MLDSA_LEAK_REJECTED_NIBBLES, &accepted, sizeof accepted);',
    `mldsa_declassify(MLDSA_LEAK_REJECTED_NIBBLES, &nibble, sizeof nibble);
    accepted = nibble < (eta == 2 ? 15 : 9);`,
    tooMuch('REJECTED_NIBBLES'),
  ),
];

/** These must not compile. */
const WRONG_TYPES: readonly Control[] = [
  sign(
    "rho'' is passed to the declassification of the challenge",
    'MLDSA_LEAK_CHALLENGE, &attempt->c_tilde,',
    'MLDSA_LEAK_CHALLENGE, attempt->signer->task.rho_double_prime,',
    /MLDSA_LEAK_CHALLENGE is given a value of another type/,
  ),
  expansion(
    'K is passed to the declassification of rho',
    'MLDSA_LEAK_RHO, rho,',
    'MLDSA_LEAK_RHO, sk + MLDSA_SK_K,',
    /MLDSA_LEAK_RHO is given a value of another type/,
  ),
];

/** For a build that runs under valgrind. */
export async function checkPlantedLeaks(
  { runner }: TaintCheck,
  { program }: TaintResult,
): Promise<string> {
  async function expectReport(control: Control): Promise<void> {
    const planted = await linkPlanted('taint', program, control);
    const command = [...runner, '--exit-on-first-error=yes', planted];
    await expectFailure(control.name, control.report, command, { MLDSA_QUICK: '1' });
  }
  async function expectRefusal(control: Control): Promise<void> {
    const said = await linkPlanted('taint', program, control).then(() => '', String);
    if (!control.report.test(said)) throw new Error(`${control.name} was not caught\n${said}`);
  }
  await Promise.all([...CONTROLS.map(expectReport), ...WRONG_TYPES.map(expectRefusal)]);
  return [...CONTROLS, ...WRONG_TYPES].map(({ name }) => `caught: ${name}`).join('\n  ');
}
