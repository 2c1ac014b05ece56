// Compares files with a manifest whose signature is valid.
import { codeOf } from '../../common/files';
import { type Failure, describeFailure, usageError } from '../failure';
import { Contents } from '../files/contents';
import { MANY_AT_ONCE, inOrder } from '../files/in-order';
import { cannotRead, isStdin } from '../files/input';
import { isPresent } from '../files/wildcards';
import { digestOf } from './digests';
import { type Folder, isOutside, sizeOfFile } from './folder';
import { hashOf, sortNames } from './format';

export interface Finding {
  /** Relative to the manifest's folder. */
  readonly file: string;
  readonly status: 'good' | 'changed' | 'missing' | 'unlisted' | 'unreadable';
  readonly error?: ReturnType<typeof describeFailure>;
}

function failed(file: string, error: unknown): Finding {
  const isMissing = codeOf(error) === 'ENOENT' || codeOf(error) === 'ENOTDIR';
  return { file, status: isMissing ? 'missing' : 'unreadable', error: describeFailure(error) };
}

/** Gives each entry its file's name on this disk. No file stands for two entries. */
function respell(digests: Map<string, string>, folder: Folder): void {
  for (const [name, digest] of Array.from(digests)) {
    const spelt = folder.respell(name);
    if (digests.has(spelt)) continue;
    digests.delete(name);
    digests.set(spelt, digest);
  }
}

/** The name itself, and each folder above it. */
function* lineageOf(name: string): Generator<string> {
  yield '';
  for (const { index } of name.matchAll(/[\\/]/g)) yield name.slice(0, index);
  yield name;
}

/** What the operands hold, and what the manifest says they should. Some are known to have failed. */
function select(
  operands: readonly string[],
  digests: ReadonlyMap<string, string>,
  folder: Folder,
  exempt: readonly string[],
): Map<string, Failure | undefined> {
  const selected = new Map<string, Failure | undefined>();
  const starts = new Set<string>();
  for (const operand of operands) {
    const name = folder.nameOf(operand);
    if (isStdin(operand) || /^\.\.(\/\.\.)*$/.test(name))
      throw usageError(`${operand} is not in the manifest's folder, ${folder.path}`);
    if (!isOutside(name)) starts.add(folder.respell(name));
    else if (isPresent(operand)) selected.set(name, undefined);
    else selected.set(name, cannotRead(operand, { code: 'ENOENT' }));
  }
  const expected = new Set<string>();
  for (const name of digests.keys()) {
    for (const start of lineageOf(name)) {
      if (!starts.has(start)) continue;
      selected.set(name, undefined);
      expected.add(start);
    }
  }
  for (const start of starts) {
    // Its listed files are each reported as missing.
    if (expected.has(start) && !isPresent(folder.pathOf(start))) continue;
    for (const { name, error } of folder.walk(start)) {
      if (!exempt.includes(name)) selected.set(name, error?.code === 'EILSEQ' ? undefined : error);
    }
  }
  return selected;
}

/** With no operand, every listed file. `exempt` names need not be listed. Reports in order. */
export async function compareFiles(
  operands: readonly string[],
  digests: Map<string, string>,
  folder: Folder,
  exempt: readonly string[],
  report: (finding: Finding) => void,
): Promise<void> {
  respell(digests, folder);
  const selected = operands.length > 0 ? select(operands, digests, folder, exempt) : undefined;
  const names = sortNames((selected ?? digests).keys());
  if (names.length === 0) throw usageError('there is no file to check');
  const plans = names.map((file): number | Finding => {
    const error = selected?.get(file);
    if (error) return failed(file, error);
    try {
      return digests.has(file) ? sizeOfFile(folder.pathOf(file)) : { file, status: 'unlisted' };
    } catch (thrown) {
      return failed(file, thrown);
    }
  });
  const contents = new Contents(
    'Verifying',
    plans.filter((plan) => typeof plan === 'number'),
  );

  async function compare(index: number): Promise<Finding> {
    const [file, plan] = [names[index]!, plans[index]!];
    if (typeof plan !== 'number') return plan;
    const listed = digests.get(file)!;
    try {
      const digest = await digestOf(folder.pathOf(file), plan, hashOf(listed), contents);
      return { file, status: digest === listed ? 'good' : 'changed' };
    } catch (error) {
      return failed(file, error);
    }
  }
  await inOrder(names.keys(), MANY_AT_ONCE, compare, async (_, finding) =>
    report(await finding),
  ).finally(() => contents.close());
}
