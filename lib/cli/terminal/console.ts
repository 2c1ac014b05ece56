import { fstatSync, writeFileSync } from 'node:fs';
import { cannot, messageOf } from '../failure';

/** Escapes whatever could drive a terminal or reorder a line. JSON stays valid. */
export function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\p{Bidi_Control}\p{Zl}\p{Zp}]/gu,
    (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

let statusWidth = 0;

/** A line on the terminal that the next one is drawn over, and that any other output clears. */
export function showStatus(line: string): void {
  // A line that wraps cannot be drawn over.
  const fitted = line.padEnd(statusWidth).slice(0, (process.stderr.columns || 80) - 1);
  statusWidth = fitted.length;
  process.stderr.write(`\r${fitted}`);
}

export function clearStatus(): void {
  if (statusWidth > 0) process.stderr.write(`\r${' '.repeat(statusWidth)}\r`);
  statusWidth = 0;
}

/** Resolves once all of `data` is written, and fails if any of it was not. */
export async function writeStdout(data: Uint8Array | string): Promise<void> {
  clearStatus();
  try {
    // On a file, `process.stdout` ignores a short write, which is how a full disk starts.
    if (fstatSync(1).isFile()) return writeFileSync(1, data);
    await new Promise<void>((resolve, reject) => {
      process.stdout.once('error', reject);
      process.stdout.write(data, (error) => {
        if (error) return reject(error);
        process.stdout.off('error', reject);
        resolve();
      });
    });
  } catch (error) {
    throw cannot('write to standard output', error);
  }
}

export function printLines(lines: readonly string[]): Promise<void> {
  return writeStdout(lines.map((line) => `${printable(line)}\n`).join(''));
}

function toJson(value: object): string {
  return JSON.stringify(value, undefined, 2).replace(/[^\n -~]+/g, printable);
}

const FILES_AT_ONCE = 1000;
const FILES_START = '\n  "files": [';
const FILES_END = '\n  ]';

/** A long list of `files` goes out in parts, so that its text is never all in memory. */
export async function printJson(value: object): Promise<void> {
  const { files } = value as { files?: unknown };
  if (!Array.isArray(files) || files.length <= FILES_AT_ONCE)
    return writeStdout(`${toJson(value)}\n`);
  const [before, after] = toJson({ ...value, files: [] }).split(`${FILES_START}]`);
  for (let at = 0; at < files.length; at += FILES_AT_ONCE) {
    const part = toJson({ files: files.slice(at, at + FILES_AT_ONCE) });
    const items = part.slice(`{${FILES_START}`.length, part.lastIndexOf(FILES_END));
    await writeStdout((at === 0 ? before + FILES_START : ',') + items);
  }
  await writeStdout(`${FILES_END}${after}\n`);
}

let quiet = false;

export function beQuiet(): void {
  quiet = true;
}

export function isQuiet(): boolean {
  return quiet;
}

/** What the person must see even with `--quiet`, kept out of standard output. */
export function warn(line: string): void {
  clearStatus();
  process.stderr.write(`${printable(line)}\n`);
}

/** A remark that `--quiet` leaves out. */
export function note(line: string): void {
  if (!quiet) warn(line);
}

export function reportFailure(error: unknown): void {
  const message = messageOf(error).replace(/\s+/g, (run) => (run.includes('\n') ? ' ' : run));
  // The loader's errors start with the package's name already.
  warn(/^mldsa:? /.test(message) ? message : `mldsa: ${message}`);
}
