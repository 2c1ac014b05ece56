// Reads a line from the terminal without showing it.
import { openSync, writeSync } from 'node:fs';
import { ReadStream, isatty } from 'node:tty';
import type { Scratch } from '../../formats/scratch';
import { Failure } from '../failure';

const MAX_LENGTH = 4096;
const CTRL_C = 0x03;
const CTRL_D = 0x04;
const CTRL_U = 0x15;
const ESCAPE = 0x1b;
const BACKSPACES = [0x08, 0x7f];
const LINE_ENDS = [0x0a, 0x0d];

/** Drops the escape sequences (ECMA-48) that the arrows, Home, Delete and their like send. */
async function* withoutEscapes(keys: AsyncIterable<number>): AsyncGenerator<number> {
  let state: 'text' | 'escape' | 'sequence' = 'text';
  for await (const key of keys) {
    const char = state === 'text' ? '' : String.fromCharCode(key);
    if (key === ESCAPE) {
      state = 'escape';
    } else if (state === 'escape' && (char === '[' || char === 'O')) {
      state = 'sequence';
    } else if (state === 'sequence' && /[ -~]/.test(char)) {
      // Parameters come before the last letter. Linux's console has a second bracket.
      if (/[^ -?[]/.test(char)) state = 'text';
    } else {
      state = 'text';
      yield key;
    }
  }
}

export class Terminal {
  readonly #input: ReadStream;
  readonly #output: number;
  readonly #keys: AsyncGenerator<number>;

  /** Undefined if nobody is there to ask. Standard input is left alone: it may be the message. */
  static open(): Terminal | undefined {
    if (!isatty(0) && !isatty(2)) return undefined;
    const isWindows = process.platform === 'win32';
    try {
      const input = openSync(isWindows ? '\\\\.\\CONIN$' : '/dev/tty', 'r+');
      return new Terminal(new ReadStream(input), isWindows ? 2 : openSync('/dev/tty', 'w'));
    } catch {
      return undefined;
    }
  }

  private constructor(input: ReadStream, output: number) {
    this.#input = input.setRawMode(true);
    this.#output = output;
    this.#keys = withoutEscapes(this.#readKeys());
  }

  /** One stream for all questions, so that nothing typed or pasted ahead is lost between them. */
  async *#readKeys(): AsyncGenerator<number> {
    let previous = 0;
    for await (const chunk of this.#input as AsyncIterable<Uint8Array>) {
      for (let i = 0; i < chunk.length; i++) {
        const key = chunk[i]!;
        chunk[i] = 0;
        if (key !== 0x0a || previous !== 0x0d) yield key;
        previous = key;
      }
    }
  }

  async ask(question: string, scratch: Scratch): Promise<Uint8Array> {
    writeSync(this.#output, question);
    try {
      return await this.#readLine(scratch.alloc(MAX_LENGTH));
    } finally {
      writeSync(this.#output, '\n');
    }
  }

  async #readLine(line: Uint8Array): Promise<Uint8Array> {
    let length = 0;
    for (;;) {
      const { done, value: key } = await this.#keys.next();
      if (done || key === CTRL_C || (key === CTRL_D && length === 0)) {
        throw new Failure('Cancelled', 'cancelled');
      }
      if (LINE_ENDS.includes(key) || key === CTRL_D) return line.subarray(0, length);
      if (key === CTRL_U) {
        length = 0;
      } else if (BACKSPACES.includes(key)) {
        // A whole UTF-8 character: its continuation bytes, then its first.
        while (length > 0 && (line[--length]! & 0xc0) === 0x80);
      } else if (length < line.length) {
        line[length++] = key;
      } else {
        throw new Failure('InputTooLarge', `the passphrase is over ${MAX_LENGTH} bytes`);
      }
    }
  }

  close(): void {
    if (this.#input.destroyed) return;
    this.#input.setRawMode(false).destroy();
  }
}
