// The public vector files, each pinned by commit and SHA-256 in vectors/pins.json.
import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';

export interface Pin {
  /** Where the file lies in a folder of public vectors. */
  path: string;
  url: string;
  sha256: string;
  /** Absent for what is not run by itself: schemas, licences, ACVP's expected results. */
  suite?: string;
}

interface Source {
  /** Ends in the commit. */
  base: string;
  files: (Omit<Pin, 'url'> & { from: string })[];
}

/** The package's own `vectors` folder. */
export const VECTORS_FOLDER = join(__dirname, '../../vectors');

/** Where `npm run vectors:fetch` puts the public suites. */
export function publicFolder(): string {
  return resolve(process.env.MLDSA_VECTORS || join(VECTORS_FOLDER, 'public'));
}

export function readPins(): Pin[] {
  const sources = JSON.parse(readFileSync(join(VECTORS_FOLDER, 'pins.json'), 'utf8')) as Source[];
  return sources.flatMap(({ base, files }) =>
    files.map(({ from, ...pin }) => ({ ...pin, url: `${base}/${from}` })),
  );
}
