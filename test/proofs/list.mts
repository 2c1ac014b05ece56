// Keeps the page on the proofs complete: each kernel in backend.h has a row there, and is either
// proved or given a reason.
import { throws } from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../../scripts/tools.mts';
import { KERNELS } from './claims/calls.mts';
import { CLAIMS } from './claims/index.mts';

const PAGE = 'docs/maintainers/proofs.md';

function requireListed(kernels: readonly string[], page: string): void {
  const rows = new Map(
    [...page.matchAll(/^\| `(\w+)` +\|(.*)/gm)].map(([, name = '', rest = '']) => [name, rest]),
  );
  for (const name of new Set([...kernels, ...rows.keys(), ...Object.keys(CLAIMS)])) {
    const row = rows.get(name);
    if (!kernels.includes(name)) throw new Error(`${name} is no kernel of backend.h`);
    if (row === undefined) throw new Error(`${PAGE} has no row for ${name}`);
    if (/Not proved, because \w/.test(row) === Object.hasOwn(CLAIMS, name)) {
      throw new Error(`${name} needs either a claim, or "Not proved, because" in ${PAGE}`);
    }
  }
}

/** Gives a line for the report. */
export function checkList(): string {
  const page = readFileSync(join(ROOT, PAGE), 'utf8');
  requireListed(KERNELS, page);
  // The controls: a new kernel, without a row and with one.
  throws(() => requireListed([...KERNELS, 'new'], page), /no row for new/);
  throws(() => requireListed([...KERNELS, 'new'], `${page}| \`new\` | all |`), /needs either/);
  return `${PAGE} has all ${KERNELS.length} kernels`;
}
