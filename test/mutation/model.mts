// The mutation matrix. Plants each fault in the model and runs the cases that name it: every one
// must fail, on its verdict or its bytes and without the help of error codes.
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { compileFunction } from 'node:vm';
import { build } from 'esbuild';
import {
  MISLABELS,
  Checker,
  loadCases,
  ownFiles,
  publicFolder,
} from '../../dist/conformance/index.js';
import type { Case } from '../../dist/conformance/index.js';
import { COMMON_FAULTS, MISSING_REDUCTION } from './faults/common.mts';
import { plant } from './faults/fault.mts';
import type { Fault } from './faults/fault.mts';
import { SIGNER_FAULTS, SILENT_FAULTS, STRICT_IMPORT_FAULTS } from './faults/signer.mts';
import { VERIFIER_FAULTS } from './faults/verifier.mts';
import type * as Model from '../../vectors/model/index.mts';

const FAULTS = [...SIGNER_FAULTS, ...VERIFIER_FAULTS, ...COMMON_FAULTS];
const problems: string[] = [];
const describe = ({ algorithm, task, tcId, comment }: Case): string =>
  `${algorithm} ${task.operation} ${tcId} (${comment})`;

/**
 * Gives a function that picks the cases which fail on the model with this fault. With
 * `ownRandomness`, signatures are verified and not compared.
 */
async function mutant(
  fault: Fault,
  ownRandomness = false,
): Promise<(cases: Case[]) => Promise<Case[]>> {
  const { outputFiles } = await build({
    entryPoints: [fileURLToPath(new URL('../../vectors/model/index.mts', import.meta.url))],
    bundle: true,
    write: false,
    platform: 'node',
    logLevel: 'error',
    plugins: [
      {
        name: 'fault',
        setup: (bundler) =>
          bundler.onLoad({ filter: /\.mts$/ }, ({ path }) => ({
            contents: plant(fault, basename(path), readFileSync(path, 'utf8')),
            loader: 'ts',
          })),
      },
    ],
  });
  const module = { exports: {} as typeof Model };
  compileFunction(outputFiles[0]!.text, ['module', 'require'])(
    module,
    createRequire(import.meta.url),
  );
  const checker = new Checker({
    ...module.exports.modelAdapter(STRICT_IMPORT_FAULTS.includes(fault)),
    errorCodes: false,
    ownRandomness,
  });

  return async (cases) => {
    const catching: Case[] = [];
    for (const testCase of cases) {
      const outcome = await checker.check(testCase);
      if (outcome.status !== 'failed') continue;
      if (/(Reference|Type)Error/.test(outcome.reason))
        problems.push(`${fault.name} is miswritten: ${outcome.reason}`);
      catching.push(testCase);
    }
    return catching;
  };
}

async function runOwnCases(): Promise<void> {
  const cases = ownFiles().flatMap((file) => loadCases(file));
  const baseline = cases.filter(
    ({ comment, algorithm }) => comment === 'baseline' && /^ML-DSA-\d+$/.test(algorithm),
  );
  for (const testCase of cases) {
    const unknown = testCase.catches!.filter(
      (name) => !FAULTS.some((fault) => fault.name === name),
    );
    if (testCase.catches!.length === 0) problems.push(`${describe(testCase)} names no fault`);
    if (unknown.length > 0) problems.push(`${describe(testCase)} names the unknown ${unknown}`);
  }

  let [pairs, subtle] = [0, 0];
  console.log(`${'fault'.padEnd(34)}  caught/named  baseline  description`);
  for (const fault of FAULTS) {
    const catching = await mutant(fault);
    const named = cases.filter(({ catches }) => catches!.includes(fault.name));
    const caught = await catching(named);
    if (caught.length === 0) problems.push(`${fault.name} survives`);
    for (const testCase of named.filter((candidate) => !caught.includes(candidate))) {
      problems.push(`${describe(testCase)} does not catch ${fault.name}`);
    }
    if (SILENT_FAULTS.includes(fault) && (await (await mutant(fault, true))(named)).length > 0) {
      problems.push(`${fault.name} is miswritten: its signatures do not verify`);
    }
    const isBlatant = (await catching(baseline)).length > 0;
    const score = `${caught.length}/${named.length}`.padStart(12);
    console.log(
      `${fault.name.padEnd(34)}  ${score}  ${isBlatant ? 'catches ' : 'misses  '}  ${fault.description}`,
    );
    pairs += caught.length;
    if (!isBlatant) subtle++;
  }
  console.log(
    `\n${FAULTS.length} faults, of which the baseline cases miss ${subtle}; ${cases.length} cases; ${pairs} named catches`,
  );
}

async function runPublicCases(folder: string): Promise<void> {
  const read = (path: string): Case[] =>
    loadCases({ suite: '', name: path, path: join(folder, path) });
  const mislabelled = Object.keys(MISLABELS).flatMap((name) =>
    read(`wycheproof-pr112/${name}`).filter(({ correctedCode }) => correctedCode),
  );
  if (mislabelled.length !== 9) problems.push(`found ${mislabelled.length} mislabelled cases`);
  for (const name of ['hints-count-bound-high', 'hints-count-unchecked']) {
    const caught = await (await mutant(FAULTS.find((fault) => fault.name === name)!))(mislabelled);
    console.log(
      `${caught.length} of pull request 112's ${mislabelled.length} "omega+1" cases catch ${name}`,
    );
    if (caught.length > 0) problems.push(`a case listed as mislabelled catches ${name}`);
  }

  const verifying = read('wycheproof/mldsa_87_verify_test.json');
  const flagged = verifying.filter(({ flags }) => flags.includes('MissingReduction'));
  const caught = await (await mutant(MISSING_REDUCTION))([verifying[0]!, ...flagged]);
  console.log(
    `${caught.length} of Wycheproof's ${flagged.length} MissingReduction cases catch ${MISSING_REDUCTION.name}`,
  );
  if (caught.length === 0) problems.push(`${MISSING_REDUCTION.name} survives`);
  if (caught.includes(verifying[0]!)) problems.push(`${MISSING_REDUCTION.name} is not rare`);
}

await runOwnCases();
if (existsSync(join(publicFolder(), 'wycheproof'))) {
  await runPublicCases(publicFolder());
} else {
  const notice = 'Not run: the public cases. Run `npm run vectors:fetch`, or set MLDSA_VECTORS.';
  if (process.env.CI) problems.push(notice);
  else console.log(notice);
}
for (const problem of problems) console.error(problem);
console.log(problems.length === 0 ? 'No survivor.' : `${problems.length} problems.`);
process.exitCode = problems.length === 0 ? 0 : 1;
