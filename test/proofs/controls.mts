// Plants each fault of a back end, and requires that a proof fails for the expected reason.
import { freshFolder } from '../../scripts/tools.mts';
import { type Build, build } from './build.mts';
import { CLAIMS } from './claims/index.mts';
import { editedCopy } from './edits.mts';
import { type Fault, FAULTS } from './faults.mts';
import { Machine } from './machine.mts';

async function requireCaught(original: Build, fault: Fault): Promise<void> {
  const {
    what,
    backend,
    kernel,
    edit: [name, from, to],
    report,
  } = fault;
  const [folder, file] = [freshFolder(`proofs ${backend} fault`), `native/backends/${name}`];
  const replacement = editedCopy(file, [[from, to]], folder);
  const { module } = await build(backend, folder, { original, file, replacement });
  try {
    await CLAIMS[kernel](new Machine(module));
  } catch (error) {
    if (report.test(String(error))) return;
    throw new Error(`${what} failed, but not with ${report}: ${String(error)}`, { cause: error });
  }
  throw new Error(`${what} was not caught`);
}

/** Gives a line for the report. */
export async function checkFaults(original: Build, kernels: readonly string[]): Promise<string> {
  const faults = FAULTS.filter(
    ({ backend, kernel }) => backend === original.backend && kernels.includes(kernel),
  );
  for (const fault of faults) await requireCaught(original, fault);
  return `caught ${faults.map(({ what }) => what).join('; ') || 'none, as none is in these kernels'}`;
}
