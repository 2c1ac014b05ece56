// Proves the transforms, the products and the packing for every input: see docs/maintainers/proofs.md.
// The parts are the four back ends and `lemmas`.
import { setFlagsFromString } from 'node:v8';
import { freshFolder } from '../../scripts/tools.mts';
import { runParts } from '../support/parts.mts';
import { type Backend, BACKENDS, build } from './build.mts';
import { CLAIMS } from './claims.mts';
import { checkFaults } from './faults.mts';
import { type Shapes, checkModels, recordInto } from './hardware.mts';
import { checkLemmas } from './lemmas.mts';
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

async function prove(backend: Backend): Promise<void> {
  const folder = freshFolder(`proofs ${backend}`);
  const built = await build(backend, folder);
  const used: Shapes = new Map();
  const machine = new Machine(built.module, recordInto(used));
  for (const [kernel, claim] of Object.entries(CLAIMS)) {
    await step(`${backend} ${kernel}`, () => {
      claim(machine);
      return 'holds for every input';
    });
  }
  await step(`${backend} models`, () => checkModels(built, used, folder));
  await step(`${backend} controls`, () => checkFaults(built));
}

runParts({
  ...Object.fromEntries(BACKENDS.map((backend) => [backend, () => prove(backend)])),
  lemmas: () => step('lemmas', checkLemmas),
});
