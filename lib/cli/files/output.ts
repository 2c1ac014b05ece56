// Files appear whole or not at all, and replace another only when told to.
import { randomBytes } from 'node:crypto';
import * as fs from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { codeOf } from '../../common/files';
import { writeStdout } from '../terminal/console';
import { Failure, cannot, usageError } from '../failure';

export interface Destination {
  /** A path, or - for standard output. */
  readonly path: string;
  readonly replace: boolean;
  /** Readable by its owner alone. */
  readonly secret?: boolean;
}

export interface Output extends Destination {
  readonly data: Uint8Array | string;
}

export function isStdout(path: string): boolean {
  return path === '-' || path === '/dev/stdout';
}

function attempt<Result>(path: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw cannot(`write ${path}`, error);
  }
}

function statOf(path: string): fs.Stats | undefined {
  return fs.statSync(path, { throwIfNoEntry: false });
}

/** A pipe or a device is written to, and never replaced by a file. */
function isStream(stats: fs.Stats | undefined): boolean {
  return stats !== undefined && (stats.isFIFO() || stats.isCharacterDevice());
}

function alreadyExists(path: string): Failure {
  return new Failure('EEXIST', `${path} already exists; pass --force to replace it`);
}

/** Follows symbolic links, so that replacing a file keeps the links to it. */
function realPathOf(path: string): string {
  if (fs.existsSync(path)) return fs.realpathSync(path);
  return fs.existsSync(dirname(path))
    ? join(fs.realpathSync(dirname(path)), basename(path))
    : resolve(path);
}

/** A file that the command depends on, if it was given, and its role, such as "the key". */
export type Needed = readonly [path: string | undefined, role: string];

/** Not even `--force` lets an output take the place of a file that the command depends on. */
export function checkDistinct(outputs: readonly string[], needed: readonly Needed[]): void {
  const roles = new Map<string, string>();
  for (const [path, role] of needed) {
    try {
      if (path !== undefined && path !== '-') roles.set(realPathOf(path), role);
    } catch {
      // An open file that has no name, such as a shell's here-document, cannot be replaced.
    }
  }
  for (const output of outputs.filter((path) => !isStdout(path))) {
    const role = attempt(output, () => !isStream(statOf(output)) && roles.get(realPathOf(output)));
    if (role) throw usageError(`cannot write ${output}: it is also ${role}`);
  }
}

/** Fails early, before a prompt or a long read. Writing checks again, without a race. */
export function checkDestination({ path, replace }: Destination): void {
  if (isStdout(path)) return;
  attempt(path, () => {
    const stats = statOf(path);
    if (isStream(stats)) return;
    if (stats?.isFile() === false || /[\\/]$/.test(path)) {
      throw new Failure('EISDIR', `cannot write ${path}: it is a directory or a special file`);
    }
    // A link to nowhere takes up the name too.
    if (!replace && fs.lstatSync(path, { throwIfNoEntry: false })) throw alreadyExists(path);
    fs.accessSync(dirname(realPathOf(path)), fs.constants.W_OK);
  });
}

function writeDurably(path: string, { data, secret }: Output): void {
  const fd = fs.openSync(path, 'wx', secret ? 0o600 : 0o666);
  try {
    fs.writeFileSync(fd, data);
    fs.fsyncSync(fd);
  } finally {
    fs.closeSync(fd);
  }
}

/** Gives the finished file its name. A hard link does that atomically, and fails if it is taken. */
function publish(temporary: string, target: string, { path, replace }: Output): void {
  if (replace) return fs.renameSync(temporary, target);
  try {
    fs.linkSync(temporary, target);
  } catch {
    // The name is taken, or this file system (FAT, some shares) has no links: claim the name.
    try {
      fs.closeSync(fs.openSync(target, 'wx', 0o600));
    } catch (error) {
      throw codeOf(error) === 'EEXIST' ? alreadyExists(path) : error;
    }
    fs.renameSync(temporary, target);
  }
}

function syncFolder(folder: string): void {
  try {
    const fd = fs.openSync(folder, 'r');
    try {
      fs.fsyncSync(fd);
    } finally {
      fs.closeSync(fd);
    }
  } catch {
    // Windows and some file systems cannot sync a folder. The file itself is on disk.
  }
}

/** No file gets its name until every output has been written in full. */
export async function writeOutputs(outputs: readonly Output[]): Promise<void> {
  const isFile = ({ path }: Output): boolean =>
    !isStdout(path) && !isStream(attempt(path, () => statOf(path)));
  const files = outputs.filter(isFile).map((output) => {
    const target = attempt(output.path, () => realPathOf(output.path));
    const temporary = join(dirname(target), `.mldsa-${randomBytes(8).toString('hex')}.tmp`);
    return { output, target, temporary };
  });
  const streams = outputs.filter((output) => !files.some((file) => file.output === output));
  try {
    for (const { output, temporary } of files) {
      attempt(output.path, () => writeDurably(temporary, output));
    }
    for (const { path, data } of streams) {
      if (isStdout(path)) await writeStdout(data);
      else attempt(path, () => fs.writeFileSync(path, data));
    }
    // The first goes last, so that it survives where two names turn out to be one file.
    for (const { output, target, temporary } of files.toReversed()) {
      attempt(output.path, () => publish(temporary, target, output));
    }
  } finally {
    for (const { temporary } of files) fs.rmSync(temporary, { force: true });
  }
  for (const { target } of files) syncFolder(dirname(target));
}
