import {
  type Stats,
  accessSync,
  closeSync,
  constants,
  fstatSync,
  openSync,
  readSync,
  statSync,
} from 'node:fs';
import { type FileHandle, open } from 'node:fs/promises';
import { codeOf, nameOf } from '../../common/files';
import { MAX_INPUT_LENGTH } from '../../formats/material';
import type { Scratch } from '../../formats/scratch';
import { Failure, cannot, messageOf, usageError } from '../failure';
import { hasWildcard } from './wildcards';

const MIB = 2 ** 20;
/** The first is worth a trip to another thread, and the second stays in the processor's cache. */
const [POOL_CHUNK_LENGTH, MAIN_CHUNK_LENGTH] = [MIB / 2, MIB / 8];

/** A missing file's name is not repeated if it could be a key, given in place of its file. */
export function cannotRead(path: string, error: unknown): Failure {
  const couldBeKey = /^(M[CDI][\w+/=\s-]{70,}|(0x)?[\da-fA-F]{64,}|[\w+/-]{43}=|[\w-]{43})$/.test(
    path,
  );
  if (codeOf(error) === 'ENOENT' && hasWildcard(path))
    return new Failure(
      'ENOENT',
      `cannot read ${path}: no such file, and none that the wildcard matches`,
    );
  return cannot(`read ${couldBeKey ? 'a file whose name looks like a key' : nameOf(path)}`, error);
}

export function isStdin(path: string | undefined): boolean {
  return path === '-' || path === '/dev/stdin';
}

/** A second reader of standard input would find it empty, and sign that. */
export function checkOneStdin(paths: readonly (string | undefined)[]): void {
  if (paths.filter(isStdin).length > 1) {
    throw usageError('only one input can come from standard input');
  }
}

function refuseDirectory(stats: Stats): void {
  if (stats.isDirectory()) throw Object.assign(new Error(), { code: 'EISDIR' });
}

/** Undefined for a pipe or a device, which can be read only once. */
export function sizeOf(path: string): number | undefined {
  const stats = isStdin(path) ? undefined : statSync(path, { throwIfNoEntry: false });
  return stats?.isFile() ? stats.size : undefined;
}

/** Fails early, before a passphrase is asked for. Gives what `sizeOf` does. */
export function checkReadable(path: string): number | undefined {
  if (path === '-') return undefined;
  try {
    accessSync(path, constants.R_OK);
    const stats = statSync(path);
    refuseDirectory(stats);
    return stats.isFile() && !isStdin(path) ? stats.size : undefined;
  } catch (error) {
    throw cannotRead(path, error);
  }
}

/** `checkReadable` for a file to sign or verify. */
export function checkOperand(path: string): number | undefined {
  try {
    return checkReadable(path);
  } catch (error) {
    if (codeOf(error) !== 'EISDIR') throw error;
    throw new Failure('EISDIR', `${messageOf(error)}, which only --manifest takes`);
  }
}

/** All of a regular file, or undefined if it fills the buffer: a file's size may change, or lie. */
export function readInto(path: string, buffer: Uint8Array): Uint8Array | undefined {
  let fd: number | undefined;
  try {
    fd = openSync(path, 'r');
    for (let length = 0; length < buffer.length;) {
      const count = readSync(fd, buffer, length, buffer.length - length, length);
      if (count === 0) return buffer.subarray(0, length);
      length += count;
    }
    return undefined;
  } catch (error) {
    throw cannotRead(path, error);
  } finally {
    if (fd !== undefined) closeSync(fd);
  }
}

async function* chunksOf(file: FileHandle, onMainThread: boolean): AsyncGenerator<Uint8Array> {
  const buffer = new Uint8Array(onMainThread ? MAIN_CHUNK_LENGTH : POOL_CHUNK_LENGTH);
  for (;;) {
    const bytesRead = onMainThread
      ? readSync(file.fd, buffer, 0, buffer.length, null)
      : (await file.read(buffer, 0, buffer.length, null)).bytesRead;
    if (bytesRead === 0) return;
    yield buffer.subarray(0, bytesRead);
  }
}

/** A chunk is valid only until the next is asked for. Only a regular file is read `onMainThread`. */
export async function* readChunks(path: string, onMainThread = false): AsyncGenerator<Uint8Array> {
  let file: FileHandle | undefined;
  try {
    file = path === '-' ? undefined : await open(path);
    const stats = fstatSync(file?.fd ?? 0);
    // Node would present a directory on standard input as an empty stream.
    refuseDirectory(stats);
    yield* file === undefined ? process.stdin : chunksOf(file, onMainThread && stats.isFile());
  } catch (error) {
    throw cannotRead(path, error);
  } finally {
    await file?.close();
  }
}

/** All of a file that may be a secret, such as a key. `what` is "a key". */
export async function readSmall(
  path: string,
  what: string,
  scratch: Scratch,
  maxMib = MAX_INPUT_LENGTH / MIB,
): Promise<Uint8Array> {
  const checkLength = (length: number): void => {
    if (length <= maxMib * MIB) return;
    const problem = `is over ${maxMib} MiB, too large to be ${what}`;
    throw new Failure('InputTooLarge', `${nameOf(path)} ${problem}`);
  };
  const size = checkReadable(path);
  checkLength(size ?? 0);
  const whole = size !== undefined && readInto(path, scratch.alloc(size + 1));
  if (whole) return whole;
  // Pages that are never written take no memory.
  const content = new Uint8Array(maxMib * MIB);
  let length = 0;
  scratch.defer(() => content.fill(0, 0, length));
  for await (const chunk of readChunks(path)) {
    scratch.keep(chunk);
    checkLength(length + chunk.length);
    content.set(chunk, length);
    length += chunk.length;
  }
  return content.subarray(0, length);
}

/** The value of the environment variable that `--option` names, as UTF-8. */
export function readVariable(name: string, option: string, scratch: Scratch): Uint8Array {
  const value = process.env[name];
  if (typeof value === 'string') return scratch.utf8(value);
  // Not quoted: it may be the secret, given in place of the name.
  throw usageError(`--${option} takes the name of an environment variable, and that one is unset`);
}
