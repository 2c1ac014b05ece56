// Has CBMC prove that the C which reads signatures, messages and keys stays inside its buffers,
// and that hints are applied as FIPS 204 says.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, attempt, freshFolder, run } from '../../scripts/tools.mts';
import { type Edit, editedCopy } from './edits.mts';

/**
 * Gives a loop an invariant, which CBMC proves by induction in place of unrolling the loop. In
 * `fragment`, an @ marks the end of the loop's head.
 */
const loop = (file: string, fragment: string, assigned: string, invariant = '1'): Edit => [
  file,
  fragment.replace('@', ''),
  fragment.replace('@', ` __CPROVER_assigns(${assigned}) __CPROVER_loop_invariant(${invariant})`),
];

interface Harness {
  /** Under native/core, as the edits are. */
  readonly sources: readonly string[];
  /** Whether each of the three security levels has a run of its own. */
  readonly byLevel?: boolean;
  readonly invariants: readonly Edit[];
  readonly controls: readonly (readonly [what: string, edit: Edit, report: RegExp])[];
}

/** By their names in native/test/proofs/decoding. */
export const HARNESSES: Readonly<Record<string, Harness>> = {
  hints: {
    sources: ['hints.c'],
    invariants: [
      ['hints.c', 'bool mldsa_hints_are_valid_vartime', 'extern size_t row; $&'],
      loop(
        'hints.c',
        'const uint8_t *y) {\n  size_t index = 0;\n  for (size_t i = 0; i < p->k; i++)@',
        'i, index',
        'i <= row || y[p->omega + row] <= p->omega',
      ),
      loop('hints.c', 'index < end; index++)@', 'index'),
      loop('hints.c', 'index < p->omega; index++)@', 'index'),
      loop('hints.c', 'n < end; n++)@', 'n, *r1'),
    ],
    controls: [
      [
        'a count of hints that is not bounded',
        ['hints.c', 'if (end > p->omega) return false;', ''],
        /mldsa_hints_are_valid_vartime.*outside object bounds in y\[/,
      ],
    ],
  },
  use_hint: {
    sources: ['hints.c'],
    byLevel: true,
    invariants: [],
    controls: [
      [
        'a hint that moves up where r0 is 0',
        ['hints.c', 'value > level', 'value >= level'],
        /the result is FIPS 204's/,
      ],
    ],
  },
  lengths: {
    sources: ['message.c'],
    invariants: [],
    controls: [
      [
        'a mu that may be short',
        ['message.c', 'length != p->mu_bytes', 'length > p->mu_bytes'],
        /a read is in its buffer/,
      ],
    ],
  },
  keys: {
    sources: ['keygen.c', 'expanded_key.c'],
    byLevel: true,
    invariants: [
      loop('keygen.c', 'i < end; i++)@', 'i, bits'),
      loop('expanded_key.c', 'i < MLDSA_N; i++)@', 'i, __CPROVER_object_whole(out)'),
      loop('expanded_key.c', 'i < p->l + p->k; i++)@', 'i, __CPROVER_object_whole(key)'),
      loop('expanded_key.c', 'i < MLDSA_SEED_BYTES; i++)@', 'i, difference'),
      loop('keygen.c', ')@ b->ntt(&work->secret.s1_hat', 'j'),
      loop('keygen.c', ')@ {\n    mldsa_read(b, &work->secret.s[i]', 'i, faults'),
      loop('expanded_key.c', ')@ mldsa_wait_for_row(&lanes, &a', 'i'),
      loop('expanded_key.c', ')@ mldsa_wait_for_row(&lanes, &expansion', 'i'),
      loop('expanded_key.c', ')@ {\n    mldsa_read(b, &poly, sk, mldsa_sk_t0', 'i'),
      loop('expanded_key.c', ')@ {\n    mldsa_poly t1', 'i'),
      loop('expanded_key.c', 'n < MLDSA_N; n++)@', 'n, t1'),
    ],
    controls: [
      [
        'a public key read one polynomial too far',
        ['expanded_key.c', 'mldsa_pk_t1(i)', 'mldsa_pk_t1(i + 1)'],
        /unpack.*a read is in its buffer/,
      ],
    ],
  },
};

function tool(name: string): string {
  const path = join(ROOT, 'out/cbmc/bin', name);
  if (existsSync(path)) return path;
  throw new Error('CBMC is needed: run scripts/unpack-cbmc.sh');
}

/** Each harness ends with a claim that is false, so none passes by assuming the impossible. */
const END = /the end is out of reach/;

/** Gives the properties that fail, if any do. */
async function failures(
  name: string,
  harness: Harness,
  edits: readonly Edit[],
  level: number,
): Promise<string> {
  const folder = freshFolder(`proofs ${name}`);
  const [compiled, annotated] = [join(folder, 'compiled.gb'), join(folder, 'annotated.gb')];
  const sources = [...harness.sources, 'params.c', 'encoding.c'].map((source) => {
    const changes = edits.flatMap(([file, ...change]) => (file === source ? [change] : []));
    return editedCopy(`native/core/${source}`, changes, folder);
  });
  sources.push(...[name, 'model'].map((file) => `native/test/proofs/decoding/${file}.c`));
  const flags = ['-Inative', '-Inative/core', '-D__CPROVER__', '--function', 'check'];
  flags.push('-D__builtin_memcpy=model_copy', '-D__builtin_memset=model_fill');
  flags.push('-include', 'native/test/proofs/decoding/copies.h');
  if (harness.byLevel) flags.push(`-DLEVEL=${level}`);
  await run([tool('goto-cc'), ...flags, ...sources, '-o', compiled]);
  await run([
    tool('goto-instrument'),
    '--drop-unused-functions',
    '--apply-loop-contracts',
    compiled,
    annotated,
  ]);
  // No loop that is left has over 8 turns, and CBMC proves that too. Coefficients are any
  // values here, so their arithmetic may overflow.
  const options = ['--unwind', '9', '--unwinding-assertions', '--no-signed-overflow-check'];
  options.push('--no-malloc-may-fail', '--slice-formula', '--object-bits', '10');
  const { output } = await attempt([tool('cbmc'), ...options, annotated]);
  const failed = output.match(/^.*: FAILURE$/gm) ?? [];
  if (!failed.some((line) => END.test(line))) {
    throw new Error(`CBMC did not reach the end of the harness\n${output.slice(-2000)}`);
  }
  return failed.filter((line) => !END.test(line)).join('\n');
}

/** Gives a line for the report. */
export async function checkDecoding(name: string, harness: Harness): Promise<string> {
  for (const level of harness.byLevel ? [0, 1, 2] : [0]) {
    const failed = await failures(name, harness, harness.invariants, level);
    if (failed !== '') throw new Error(failed);
  }
  for (const [what, edit, report] of harness.controls) {
    const found = await failures(name, harness, [...harness.invariants, edit], 0);
    if (!report.test(found)) throw new Error(`${what} was not caught\n${found}`);
  }
  return `holds for every input; caught ${harness.controls.map(([what]) => what).join('; ')}`;
}
