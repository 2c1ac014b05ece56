// Proves the kernels and the decoding: see docs/maintainers/proofs.md. Arguments narrow it to some
// parts, and to some kernels.
import { setFlagsFromString } from 'node:v8';
import { freshFolder } from '../../scripts/tools.mts';
import { runParts } from '../support/parts.mts';
import { type Backend, BACKENDS, build } from './build.mts';
import { CLAIMS } from './claims/index.mts';
import { kernel, laneCount } from './claims/calls.mts';
import { checkFaults } from './controls.mts';
import { HARNESSES, checkDecoding } from './decoding.mts';
import { type Shapes, checkModels, recordInto } from './hardware.mts';
import { checkLemmas } from './lemmas.mts';
import { checkList } from './list.mts';
import { Machine } from './machine.mts';

// The inputs live long, which misleads V8 into putting every later form in its old generation.
setFlagsFromString('--no-allocation-site-pretenuring');

/** Prints how a step ended. A failure does not stop the others. */
async function step(name: string, work: () => string | Promise<string>): Promise<void> {
  try {
    console.log(`${name}: ${await work()}`);
  } catch (error) {
    console.error(`${name}: FAILED: ${error instanceof Error ? error.message : String(error)}`);
    process.exitCode = 1;
  }
}

const named = process.argv.filter((argument) => Object.hasOwn(CLAIMS, argument));
process.argv = process.argv.filter((argument) => !named.includes(argument));
const kernels = named.length > 0 ? named : Object.keys(CLAIMS);

/** The back end in which each kernel's source was first met. NEON's variants share most. */
const firstMet = new Map<string, Backend>();

async function prove(backend: Backend): Promise<void> {
  const folder = freshFolder(`proofs ${backend}`);
  const built = await build(backend, folder);
  const used: Shapes = new Map();
  for (const [name, claim] of Object.entries(CLAIMS).filter(([key]) => kernels.includes(key))) {
    await step(`${backend} ${name}`, async () => {
      const machine = new Machine(built.module, recordInto(used));
      const lanes = name.endsWith('_lanes') ? laneCount(machine) : 1;
      const source = `${name} ${lanes} ${machine.sourceOf(kernel(machine, name))}`;
      if (firstMet.has(source)) return `is the same code as in ${firstMet.get(source)}`;
      firstMet.set(source, backend);
      await claim(machine);
      return name.startsWith('sample') ? 'holds for every value' : 'holds for every input';
    });
  }
  await step(`${backend} models`, () => checkModels(built, used, folder));
  await step(`${backend} controls`, () => checkFaults(built, kernels));
}

runParts({
  ...Object.fromEntries(BACKENDS.map((backend) => [backend, () => prove(backend)])),
  ...Object.fromEntries(
    Object.entries(HARNESSES).map(([name, harness]) => [
      name,
      () => step(name, () => checkDecoding(name, harness)),
    ]),
  ),
  lemmas: () => step('lemmas', checkLemmas),
  list: () => step('list', checkList),
});
