// Controls that change the C core's source, for checks that must then fail and say why.
import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { type Command, compile, freshFolder, ROOT, run } from '../../scripts/tools.mts';
import { plant } from '../mutation/faults/fault.mts';

export interface Control {
  readonly name: string;
  /** Under native/. */
  readonly file: string;
  readonly find: string;
  /** `$&` is the text that was found. */
  readonly replacement: string;
  /** What the check must say. */
  readonly report: RegExp;
}

export const controlsIn =
  (file: string) =>
  (name: string, find: string, replacement: string, report: RegExp): Control => ({
    name,
    file,
    find,
    replacement,
    report,
  });

export interface Program {
  /** With all the flags of the core's objects. */
  readonly compiler: Command;
  readonly objects: readonly string[];
}

let planted = 0;

/** Links `program` again with the control planted, and gives its path. */
export async function linkPlanted(
  check: string,
  { compiler, objects }: Program,
  { name, file, find, replacement }: Control,
): Promise<string> {
  const folder = freshFolder(`${check} control ${planted++}`);
  const [source, program] = [join(folder, file.replaceAll('/', '-')), join(folder, 'program')];
  const original = readFileSync(join(ROOT, 'native', file), 'utf8');
  const edits: [string, string, string][] = [[file, find, replacement]];
  writeFileSync(source, plant({ name, description: name, edits }, file, original));
  const changed = await compile([...compiler, `-Inative/${dirname(file)}`], [source], folder);
  const others = objects.filter((object) => !object.endsWith(`-${file.replaceAll('/', '-')}.o`));
  await run([...compiler, ...changed, ...others, '-o', program]);
  return program;
}
