// A passphrase comes from a file, the environment or a prompt. Arguments are visible to all.
import { isUtf8 } from 'node:buffer';
import { codeOf } from '../../common/files';
import { MlDsaError } from '../../common/errors';
import { equalBytes } from '../../formats/codec';
import type { Scratch } from '../../formats/scratch';
import { SPACE, hasAt } from '../../formats/text';
import { printable, warn } from '../terminal/console';
import { Failure, usageError } from '../failure';
import { readSmall, readVariable } from '../files/input';
import type { Arguments, Command } from '../arguments/options';
import { Terminal } from '../terminal/prompt';

/** The stem of a pair of options, `--STEM-file` and `--STEM-env`. */
export type PassphraseOption = 'passphrase' | 'new-passphrase';

export const PASSPHRASE_OPTIONS: Command['options'] = {
  'passphrase-file': { value: 'FILE', help: "the passphrase is this file's first line" },
  'passphrase-env': { value: 'NAME', help: 'the passphrase is in this environment variable' },
};

const TRIES = 3;

/** As UTF-8. Windows editors and PowerShell add a byte-order mark, or write UTF-16. */
function firstLine(file: Uint8Array, scratch: Scratch): Uint8Array {
  let text = hasAt(file, '\xef\xbb\xbf', 0) ? file.subarray(3) : file;
  if (hasAt(file, '\xff\xfe', 0) || hasAt(file, '\xfe\xff', 0)) {
    const units = Buffer.from(file.buffer, file.byteOffset + 2, (file.length - 2) & ~1);
    text = scratch.utf8((file[0] === 0xff ? units : units.swap16()).toString('utf16le'));
  }
  const end = text.findIndex((byte) => byte === 0x0a || byte === 0x0d);
  const line = end < 0 ? text : text.subarray(0, end);
  if (line.includes(0)) {
    throw usageError('the passphrase file has a zero byte in its first line: save it as UTF-8');
  }
  return line;
}

async function fromOptions(
  args: Arguments,
  stem: PassphraseOption,
  scratch: Scratch,
): Promise<Uint8Array | undefined> {
  args.atMostOneOf(`${stem}-file`, `${stem}-env`);
  const file = args.get(`${stem}-file`);
  if (file !== undefined) return firstLine(await readSmall(file, 'a passphrase', scratch), scratch);
  const variable = args.get(`${stem}-env`);
  return variable === undefined ? undefined : readVariable(variable, `${stem}-env`, scratch);
}

async function fromTerminal<Result>(
  stem: PassphraseOption,
  need: string,
  talk: (terminal: Terminal) => Promise<Result>,
): Promise<Result> {
  const terminal = Terminal.open();
  if (terminal === undefined) {
    throw new Failure(
      'PassphraseRequired',
      `${need}, and there is no terminal to ask on: use --${stem}-file or --${stem}-env`,
    );
  }
  try {
    return await talk(terminal);
  } finally {
    terminal.close();
  }
}

export function hasPassphrase(args: Arguments, stem: PassphraseOption): boolean {
  return args.has(`${stem}-file`) || args.has(`${stem}-env`);
}

/** What may have happened to a wrong passphrase on its way here. It is never corrected. */
function oddityOf(passphrase: Uint8Array): string | undefined {
  if (passphrase.length === 0) return 'is empty';
  if (!isUtf8(passphrase)) return 'is not UTF-8';
  const isPadded = passphrase[0]! <= SPACE || passphrase.at(-1)! <= SPACE;
  return isPadded ? 'starts or ends with white space, which counts' : undefined;
}

/** Opens a command's encrypted keys. What opened one is tried on the next before asking again. */
export class Passphrases {
  readonly #args: Arguments;
  readonly #scratch: Scratch;
  #given: Promise<Uint8Array | undefined> | undefined;
  readonly #typed: Uint8Array[] = [];

  constructor(args: Arguments, scratch: Scratch) {
    this.#args = args;
    this.#scratch = scratch;
  }

  /** `open` throws IncorrectPassphrase for a wrong one. */
  async unlock<Key>(name: string, open: (passphrase: Uint8Array) => Key): Promise<Key> {
    const attempt = (passphrase: Uint8Array, isLast: boolean): Key | undefined => {
      try {
        return open(passphrase);
      } catch (error) {
        if (codeOf(error) !== 'IncorrectPassphrase') throw error;
        if (!isLast) return undefined;
        const oddity = oddityOf(passphrase);
        if (oddity === undefined) throw error;
        throw new MlDsaError(
          'IncorrectPassphrase',
          `the passphrase is wrong; note that it ${oddity}`,
        );
      }
    };
    // Read once: it may come from a pipe.
    const given = await (this.#given ??= fromOptions(this.#args, 'passphrase', this.#scratch));
    for (const passphrase of given === undefined ? this.#typed : [given]) {
      const key = attempt(passphrase, given !== undefined);
      if (key !== undefined) return key;
    }
    return fromTerminal('passphrase', `${name} needs a passphrase`, async (terminal) => {
      for (let tries = 1; ; tries++) {
        const passphrase = await terminal.ask(`Passphrase for ${printable(name)}: `, this.#scratch);
        const key = attempt(passphrase, tries === TRIES);
        if (key !== undefined) {
          this.#typed.unshift(passphrase);
          return key;
        }
        warn('That passphrase is wrong. Try again.');
      }
    });
  }
}

function checkNotEmpty(passphrase: Uint8Array): Uint8Array {
  if (passphrase.length === 0) throw usageError('the new passphrase is empty');
  return passphrase;
}

/** Undefined if the options give none, so that it must be asked for. */
export async function givenNewPassphrase(
  args: Arguments,
  stem: PassphraseOption,
  scratch: Scratch,
): Promise<Uint8Array | undefined> {
  const given = await fromOptions(args, stem, scratch);
  return given && checkNotEmpty(given);
}

export function askNewPassphrase(stem: PassphraseOption, scratch: Scratch): Promise<Uint8Array> {
  return fromTerminal(stem, '--encrypt needs a passphrase', async (terminal) => {
    const first = checkNotEmpty(await terminal.ask('New passphrase: ', scratch));
    if (equalBytes(first, await terminal.ask('Repeat it: ', scratch))) return first;
    throw new Failure('PassphraseMismatch', 'the two passphrases differ; nothing was written');
  });
}
