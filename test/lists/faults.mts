// The controls: slips in the core that only some lists show, with what must be said of each.
import { controlsIn, type Control } from '../support/planting.mts';

const sign = controlsIn('core/sign.c');
const schedule = controlsIn('core/schedule.c');
const attempt = controlsIn('core/attempt.c');
const lanes = controlsIn('core/lanes.c');
const verify = controlsIn('core/verify.c');
const keygen = controlsIn('core/keygen.c');

const OWN_MASK = /broken invariant: an attempt has the mask of its own message and kappa/;
const WRONG_HASH = /what is declassified is not the commitment hash of any next attempt/;

const SEEDS_DERIVED = 'derive_seeds(&schedule.lanes, schedule.waiting, schedule.waiting_count);';
const sharedMask = (report: RegExp): Control =>
  sign(
    'in a list of 27, two messages get the same mask',
    SEEDS_DERIVED,
    `$& if (count == 27 && schedule.waiting_count > 1)
      mldsa_copy(schedule.waiting[1].rho_double_prime, schedule.waiting[0].rho_double_prime, 64);`,
    report,
  );

export const CONTROLS: readonly Control[] = [
  sharedMask(OWN_MASK),
  schedule(
    'the masks of two attempts share a polynomial',
    'signer->kappa += attempt->params->l;',
    'signer->kappa += attempt->params->l - 1;',
    OWN_MASK,
  ),
  schedule(
    "a rejected attempt's slot is not emptied",
    'signer->slots[signer->oldest_slot].finished = 0;',
    '',
    /broken invariant: (a mask starts in an empty slot|an attempt has the mask of its own message)/,
  ),
  schedule(
    "a signed message's jobs go on into the next message's slots",
    'mldsa_cancel(&schedule->lanes, &signer->slots[n].finished);',
    '',
    /broken invariant: a mask starts in an empty slot/,
  ),
  schedule(
    'an attempt does not wait for its last polynomial',
    '&slot->finished, attempt->params->l);',
    '&slot->finished, attempt->params->l - 1);',
    /broken invariant: a mask is read only when it is complete/,
  ),
  schedule(
    'masks are started for one attempt more than there are slots',
    'fewest_masks = schedule->plan.slots;',
    'fewest_masks = schedule->plan.slots + 1;',
    /broken invariant: (a mask starts in an empty slot|no job writes to an open attempt's slot)/,
  ),
  sign(
    'the attempt after the accepted one is judged too',
    'if (mldsa_is_overtaken(attempt)) continue;',
    '',
    /a verdict is declassified that no open attempt has/,
  ),
  sign(
    "a group's messages all take the first one's rnd",
    'request->rnd,',
    'tasks[0].request->rnd,',
    OWN_MASK,
  ),
  sign(
    "a group's messages all take the first one's tr",
    'request->key->tr,',
    'tasks[0].request->key->tr,',
    WRONG_HASH,
  ),
  sign(
    'only as much work space is wiped as a single message uses',
    'mldsa_used_work_size(b, count)',
    'mldsa_used_work_size(b, count < 8 ? 1 : count)',
    /the work space is not wiped/,
  ),
  lanes(
    'a lane keeps a word of its last job',
    'w < MLDSA_KECCAK_WORDS; w++) lanes->states[w * width + lane] = 0;',
    'w < MLDSA_KECCAK_WORDS - (lane == 7); w++) lanes->states[w * width + lane] = 0;',
    /is not the reference's/,
  ),
  verify(
    'after a signature with a large z, the verdicts go to the wrong requests',
    'remaining[i]->request->status = MLDSA_OK;',
    'work->verifiers[i].request->status = MLDSA_OK;',
    /a status is not the reference's/,
  ),
  attempt(
    'the sign of a coefficient is declassified in place of a verdict',
    'mldsa_declassify(MLDSA_LEAK_REJECTED_ATTEMPT, &verdict, sizeof verdict);',
    `uint32_t sign = (uint32_t)a->c[0] >> 31;
    mldsa_declassify(MLDSA_LEAK_REJECTED_ATTEMPT, &sign, sizeof sign);`,
    /a declassified verdict is not the reference's/,
  ),
  attempt(
    'w is declassified in place of the hints',
    'MLDSA_LEAK_ACCEPTED_SIGNATURE, work->h,',
    'MLDSA_LEAK_ACCEPTED_SIGNATURE, (const mldsa_hint *)attempt->w,',
    /a declassified part of a signature is not the reference's/,
  ),
  sign(
    "rho'' is cast, and declassified in place of the commitment hash",
    'MLDSA_LEAK_CHALLENGE, &attempt->c_tilde,',
    'MLDSA_LEAK_CHALLENGE, (mldsa_commitment_hash *)attempt->signer->task.rho_double_prime,',
    WRONG_HASH,
  ),
  keygen(
    "the start of rho' is declassified in place of rho",
    'mldsa_declassify(MLDSA_LEAK_RHO, rho,',
    'mldsa_declassify(MLDSA_LEAK_RHO, secret_rho + MLDSA_SEED_BYTES,',
    /the declassified rho is not the reference's/,
  ),
];

/** For a build with no assertions and no declassifications, where only the results can tell. */
export const UNCHECKED_CONTROLS: readonly Control[] = [
  sharedMask(/a list of 27: a signature is not the reference's/),
];

/** For scheme_test.c, which rigs a message to take every attempt that it may. */
export const LATE_CONTROLS: readonly Control[] = [
  schedule(
    'masks repeat after 256 polynomials',
    'kappa_at(signer, offset) + j, &slot->finished',
    '(uint8_t)(kappa_at(signer, offset) + j), &slot->finished',
    OWN_MASK,
  ),
];
