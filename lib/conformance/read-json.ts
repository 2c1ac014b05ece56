// Reads a vector file's JSON: plain or gzipped, in UTF-8 or UTF-16, and of a bounded size.
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { codeOf, nameOf } from '../common/files';
import { describeError } from './check';
import { sha256Hex } from './digest';
import { VectorFileError } from './fields';

const MAX_MIB = 256;
const MAX_BYTES = MAX_MIB * 2 ** 20;
const CHUNK_BYTES = 2 ** 20;

function readSome(fd: number, chunk: Buffer): number {
  for (;;) {
    try {
      return readSync(fd, chunk);
    } catch (error) {
      // Windows ends a pipe in this way.
      if (codeOf(error) === 'EOF') return 0;
      if (codeOf(error) !== 'EAGAIN') throw error;
      // Standard input may have been left non-blocking by another process.
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
    }
  }
}

/** Undefined if it is over the limit. A pipe or a device has no size, and may have no end. */
function readBounded(path: string): Buffer | undefined {
  const fd = path === '-' ? 0 : openSync(path, 'r');
  try {
    if (fstatSync(fd).size > MAX_BYTES) return undefined;
    const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
    const parts: Buffer[] = [];
    for (let total = 0; total <= MAX_BYTES;) {
      const length = readSome(fd, chunk);
      if (length === 0) return Buffer.concat(parts);
      parts.push(Buffer.from(chunk.subarray(0, length)));
      total += length;
    }
    return undefined;
  } finally {
    if (path !== '-') closeSync(fd);
  }
}

/** JSON starts with ASCII, so UTF-16 shows by its mark or by a zero half. */
function decodeText(bytes: Buffer): string {
  const isBigEndian = bytes[0] === 0xfe || bytes[0] === 0;
  if (!isBigEndian && bytes[0] !== 0xff && bytes[1] !== 0) return bytes.toString('utf8');
  const units = bytes.subarray(0, bytes.length & ~1);
  return (isBigEndian ? units.swap16() : units).toString('utf16le');
}

/** The error's own message quotes the text, which could be a key file given by mistake. */
function locate({ message }: SyntaxError, text: string): string {
  if (text === '') return ' (it is empty)';
  const position = /in JSON at position (\d+)(?: \(.*\))?$/.exec(message)?.[1];
  if (position === undefined) return '';
  return ` (see line ${text.slice(0, Number(position)).split('\n').length})`;
}

/** `path` may be - for standard input. `pins` has the SHA-256 that each path must have. */
export function readJson(path: string, pins?: ReadonlyMap<string, string>): unknown {
  const name = nameOf(path);
  const tooLarge = (): Error =>
    new VectorFileError(`${name} holds over ${MAX_MIB} MiB, the limit for a vector file`);
  let bytes: Buffer | undefined;
  try {
    bytes = readBounded(path);
  } catch (error) {
    if (codeOf(error) === 'EISDIR') {
      throw new VectorFileError(
        `${name} is a folder: name the vector files in it, or give the public suites' folder with --vectors`,
      );
    }
    throw new VectorFileError(`cannot read ${name} (${codeOf(error)})`);
  }
  if (bytes === undefined) throw tooLarge();
  if (pins && pins.get(path) !== sha256Hex(bytes)) {
    throw new VectorFileError(`${name} does not have its pinned SHA-256; fetch it again`);
  }
  let text = '';
  try {
    const isGzip = bytes[0] === 0x1f && bytes[1] === 0x8b;
    if (isGzip) bytes = gunzipSync(bytes, { maxOutputLength: MAX_BYTES });
    text = decodeText(bytes).replace(/^\uFEFF/, '');
    return JSON.parse(text);
  } catch (error) {
    if (codeOf(error) === 'ERR_BUFFER_TOO_LARGE') throw tooLarge();
    const cause = error instanceof SyntaxError ? locate(error, text) : ` (${describeError(error)})`;
    throw new VectorFileError(`${name} is not JSON or gzipped JSON${cause}`);
  }
}
