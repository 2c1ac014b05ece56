// Controls for native/test/constant_time/ledger.c. Each changes the core so that it reveals more
// through a declassification that is already listed, which the audit of the source cannot see.
import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { compile, expectFailure, freshFolder, ROOT, run } from '../../scripts/tools.mts';
import { TAINT_FLAGS, type TaintCheck, type TaintResult } from './taint.mts';

interface Fault {
  readonly name: string;
  readonly file: string;
  readonly fragment: string;
  readonly replacement: string;
}

/** The z check as a loop that stops at the first coefficient out of range. */
const zCheckByCoefficient = (name: string, before: string): Fault => ({
  name,
  file: 'native/core/attempt.c',
  fragment: 'reaches(b, &work->z[j], p->gamma1 - beta)',
  replacement: `({
    static mldsa_poly one;
    bool out = false;
    for (size_t n = 0; n < MLDSA_N && !out; n++) {
      ${before}
      one.c[0] = work->z[j].c[n];
      out = reaches(b, &one, p->gamma1 - beta);
    }
    out;
  })`,
});

const FAULTS: readonly Fault[] = [
  zCheckByCoefficient('a verdict on each coefficient of z', ''),
  zCheckByCoefficient(
    'the sign of each coefficient of z',
    'one.c[0] = work->z[j].c[n] >> 31; reaches(b, &one, 1);',
  ),
  {
    name: 'K along with rho',
    file: 'native/core/expanded_key.c',
    fragment: 'mldsa_declassify(MLDSA_LEAK_RHO,',
    replacement: 'mldsa_declassify(MLDSA_LEAK_RHO, sk, 64); mldsa_declassify(MLDSA_LEAK_RHO,',
  },
];

async function expectCaught(fault: Fault, build: TaintCheck, sound: TaintResult): Promise<void> {
  const { name, file, fragment, replacement } = fault;
  const parts = readFileSync(join(ROOT, file), 'utf8').split(fragment);
  if (parts.length !== 2) throw new Error(`to plant ${name}, ${file} must have one ${fragment}`);
  const folder = freshFolder(`overdraft ${name}`);
  const [source, program] = [join(folder, 'planted.c'), join(folder, 'harness')];
  writeFileSync(source, parts.join(replacement));
  const compiler = [...build.compiler, ...TAINT_FLAGS, `-I${dirname(file)}`];
  const planted = await compile(compiler, [source], folder);
  const others = sound.objects.filter((object) => !object.includes(file.replaceAll('/', '-')));
  await run([...build.compiler, ...planted, ...others, ...sound.harness, '-o', program]);
  await expectFailure(name, /reveals more than is allowed/, [...build.runner, program]);
}

export async function checkOverdrafts(build: TaintCheck, sound: TaintResult): Promise<string> {
  await Promise.all(FAULTS.map((fault) => expectCaught(fault, build, sound)));
  return `${FAULTS.length} planted misuses of a declassification were caught`;
}
