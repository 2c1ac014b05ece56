// The controls: faults that are planted in a copy of one source file, and must each fail a proof.
import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, freshFolder } from '../../scripts/tools.mts';
import { type Backend, type Build, build } from './build.mts';
import { type Kernel, CLAIMS } from './claims.mts';
import { Machine } from './machine.mts';

interface Fault {
  readonly what: string;
  readonly backend: Backend;
  readonly kernel: Kernel;
  /** Under native/backends. The first occurrence of `from` in it becomes `to`. */
  readonly edit: readonly [file: string, from: string, to: string];
  readonly report: RegExp;
}

const [WRONG, UNBOUNDED, OVERFLOW] = [/differs from FIPS 204/, /may leave \[/, /may overflow/];

const FAULTS: readonly Fault[] = [
  {
    what: 'the last reduction dropped in one register',
    backend: 'avx512',
    kernel: 'inverse_ntt',
    edit: [
      'avx512/ntt.c',
      'last_butterfly(&v[i], &v[i + PAIRS], q);',
      `const vec unreduced = multiply(vec_add(v[i], v[i + PAIRS]), splat_factor(mldsa_inverse_scale), q);
       $& if (i == 5) v[i] = unreduced;`,
    ],
    report: /coefficient 80 may leave \[0,/,
  },
  {
    what: 'two shuffle indexes swapped',
    backend: 'avx512',
    kernel: 'ntt',
    edit: ['avx512/ntt.c', '23, 7, 22, 6', '23, 6, 22, 7'],
    report: WRONG,
  },
  {
    what: 'a mask that reads one byte too many',
    backend: 'avx512',
    kernel: 'unpack',
    edit: ['avx512/pack.c', 'loadu_epi8(first_lanes(', '$&1 + '],
    report: /leaves the input/,
  },
  {
    what: 'all the terms summed in one byte',
    backend: 'avx2',
    kernel: 'challenge_product',
    edit: ['vector/products_x86.h', 'c->tau / 2', '1'],
    report: OVERFLOW,
  },
  {
    what: 'a buffer for the tail that is too short',
    backend: 'avx2',
    kernel: 'pack',
    edit: ['avx2/pack.c', 'TAIL_BYTES = 48', 'TAIL_BYTES = 24'],
    report: /leaves a local variable/,
  },
  {
    what: 'a Barrett quotient with a wrong digit',
    backend: 'neon',
    kernel: 'ntt',
    edit: ['neon/tables.c', '-915382907', '-915389907'],
    report: UNBOUNDED,
  },
  {
    what: 'a field shifted by one bit too few',
    backend: 'neon',
    kernel: 'pack',
    edit: ['neon/pack.c', 'vsliq_n_u8(even, odd, 3)', 'vsliq_n_u8(even, odd, 2)'],
    report: WRONG,
  },
  {
    what: 'an intrinsic that has no model',
    backend: 'neon',
    kernel: 'dot',
    edit: ['neon/products.c', 'vmulq_s32(', 'vrhaddq_s32('],
    report: /no rule covers neon\.srhadd/,
  },
  {
    what: 'a wrong inverse of q',
    backend: 'portable',
    kernel: 'dot',
    edit: ['backend.h', '58728449', '58728451'],
    report: WRONG,
  },
  {
    what: 'a sum that outgrows 32 bits in the last layer',
    backend: 'portable',
    kernel: 'inverse_ntt',
    edit: ['portable/ntt.c', 'multiply(r0 + r2,', 'multiply(r0 + r2 + MLDSA_Q,'],
    report: OVERFLOW,
  },
  {
    what: 'a branch on one value of a coefficient',
    backend: 'portable',
    kernel: 'ntt',
    edit: ['portable/ntt.c', '*b = *a - t;', '$& if (t == 12345) *b = 0;'],
    report: /no rule covers a branch/,
  },
];

async function requireCaught(original: Build, fault: Fault): Promise<void> {
  const {
    what,
    backend,
    kernel,
    edit: [name, from, to],
    report,
  } = fault;
  const [folder, file] = [freshFolder(`proofs ${backend} fault`), `native/backends/${name}`];
  const source = readFileSync(join(ROOT, file), 'utf8');
  if (!source.includes(from)) throw new Error(`cannot plant ${what}: ${file} has no '${from}'`);
  // A compiler cache sees only this file's name.
  const planted = source.replace(from, to);
  const replacement = join(folder, createHash('sha256').update(planted).digest('hex'));
  writeFileSync(replacement, planted);
  const { module } = await build(backend, folder, { original, file, replacement });
  try {
    CLAIMS[kernel](new Machine(module));
  } catch (error) {
    if (report.test(String(error))) return;
    throw new Error(`${what} failed, but not with ${report}: ${String(error)}`, { cause: error });
  }
  throw new Error(`${what} was not caught`);
}

/** Gives a line for the report. */
export async function checkFaults(original: Build): Promise<string> {
  const faults = FAULTS.filter(({ backend }) => backend === original.backend);
  for (const fault of faults) await requireCaught(original, fault);
  return `caught ${faults.map(({ what }) => what).join('; ')}`;
}
