// Where a compiled binary goes.
import { copyFileSync, existsSync, mkdirSync, renameSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { binaryNames, libcTags } from '../../addon/load';
import { cannot } from '../failure';

/** The paths of this machine's binaries in the package. */
export function hostBinaries(root: string): { built: string; local: string; release: string } {
  const [built, local, release] = binaryNames(libcTags().at(-1)!);
  return { built: join(root, built), local: join(root, local), release: join(root, release) };
}

/** By a rename: the old file may be in use, or be a hard link into a package manager's store. */
export function placeBinary(source: string, destination: string): void {
  const partial = `${destination}.${process.pid}.partial`;
  try {
    mkdirSync(dirname(destination), { recursive: true });
    copyFileSync(source, partial);
    renameSync(partial, destination);
  } catch (error) {
    if (existsSync(partial)) rmSync(partial);
    throw cannot(`write ${destination}`, error);
  }
}
