// Copies of source files with small changes: a fault, or a loop's invariant.
import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { extname, join } from 'node:path';
import { ROOT } from '../../scripts/tools.mts';

/** The first `from` becomes `to`, in which $& stands for it. */
export type Change = readonly [from: string, to: string];
export type Edit = readonly [file: string, ...Change];

/** Gives the path of the copy. */
export function editedCopy(file: string, changes: readonly Change[], folder: string): string {
  let source = readFileSync(join(ROOT, file), 'utf8');
  for (const [from, to] of changes) {
    if (!source.includes(from)) throw new Error(`cannot edit ${file}, as it has no '${from}'`);
    source = source.replace(from, to);
  }
  // A compiler cache sees only this file's name.
  const copy = join(folder, createHash('sha256').update(source).digest('hex') + extname(file));
  writeFileSync(copy, source);
  return copy;
}
