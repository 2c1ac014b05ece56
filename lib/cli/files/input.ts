import { type Stats, accessSync, constants, fstatSync, statSync } from 'node:fs';
import { type FileHandle, open } from 'node:fs/promises';
import { nameOf } from '../../common/files';
import { MAX_INPUT_LENGTH } from '../../formats/material';
import type { Scratch } from '../../formats/scratch';
import { Failure, cannot, usageError } from '../failure';
import { Progress } from '../terminal/progress';

const CHUNK_LENGTH = 2 ** 20;

/** A missing file's name is not repeated if it could be a key, given in place of its file. */
function cannotRead(path: string, error: unknown): Failure {
  const couldBeKey = /^(M[CDI][\w+/=\s-]{70,}|(0x)?[\da-fA-F]{64,}|[\w+/-]{43}=|[\w-]{43})$/.test(
    path,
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

/** Fails early, before a passphrase is asked for. */
export function checkReadable(path: string): void {
  if (path === '-') return;
  try {
    accessSync(path, constants.R_OK);
    refuseDirectory(statSync(path));
  } catch (error) {
    throw cannotRead(path, error);
  }
}

async function* chunksOf(file: FileHandle): AsyncGenerator<Uint8Array> {
  const buffer = new Uint8Array(CHUNK_LENGTH);
  for (;;) {
    const { bytesRead } = await file.read(buffer, 0, buffer.length, null);
    if (bytesRead === 0) return;
    yield buffer.subarray(0, bytesRead);
  }
}

/** A chunk is valid only until the next is asked for. */
async function* read(path: string, onOpen?: (stats: Stats) => void): AsyncGenerator<Uint8Array> {
  let file: FileHandle | undefined;
  try {
    file = path === '-' ? undefined : await open(path);
    const stats = fstatSync(file?.fd ?? 0);
    // Node would present a directory on standard input as an empty stream.
    refuseDirectory(stats);
    onOpen?.(stats);
    yield* file === undefined ? process.stdin : chunksOf(file);
  } catch (error) {
    throw cannotRead(path, error);
  } finally {
    await file?.close();
  }
}

/** A message of any size, with a progress bar headed `label`. */
export async function* readMessage(path: string, label: string): AsyncGenerator<Uint8Array> {
  let progress: Progress | undefined;
  const onOpen = (stats: Stats): void => {
    const isTyped = path === '-' && process.stdin.isTTY;
    if (!isTyped) progress = new Progress(label, stats.isFile() ? stats.size : undefined);
  };
  try {
    for await (const chunk of read(path, onOpen)) {
      progress?.advance(chunk.length);
      yield chunk;
    }
  } finally {
    progress?.clear();
  }
}

/** All of a key, signature or passphrase file. `what` is "a key". */
export async function readSmall(path: string, what: string, scratch: Scratch): Promise<Uint8Array> {
  const content = scratch.alloc(MAX_INPUT_LENGTH);
  let length = 0;
  for await (const chunk of read(path)) {
    scratch.keep(chunk);
    if (length + chunk.length > content.length) {
      throw new Failure('InputTooLarge', `${nameOf(path)} is over 1 MiB, too large to be ${what}`);
    }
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
