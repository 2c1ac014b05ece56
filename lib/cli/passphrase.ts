// A passphrase comes from a file, the environment or a prompt. Arguments are visible to all.
import { isUtf8 } from 'node:buffer';
import { equalBytes } from '../formats/codec';
import type { Scratch } from '../formats/scratch';
import { SPACE, hasAt } from '../formats/text';
import { printable } from './console';
import { Failure, usageError } from './failure';
import { readSmall } from './input';
import type { Arguments, Command } from './options';
import { Terminal } from './prompt';

/** The stem of a pair of options, `--STEM-file` and `--STEM-env`. */
export type PassphraseOption = 'passphrase' | 'new-passphrase';

export const PASSPHRASE_OPTIONS: Command['options'] = {
  'passphrase-file': { value: 'FILE', help: "the passphrase is this file's first line" },
  'passphrase-env': { value: 'NAME', help: 'the passphrase is in this environment variable' },
};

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
  if (variable === undefined) return undefined;
  const value = process.env[variable];
  if (typeof value === 'string') return scratch.utf8(value);
  // Not quoted: it may be the passphrase, given in place of the name.
  throw usageError(
    `--${stem}-env takes the name of an environment variable, and that one is unset`,
  );
}

async function fromTerminal(
  stem: PassphraseOption,
  need: string,
  talk: (terminal: Terminal) => Promise<Uint8Array>,
): Promise<Uint8Array> {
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

/** The passphrase that opens the key called `name`. */
export async function existingPassphrase(
  args: Arguments,
  name: string,
  scratch: Scratch,
): Promise<Uint8Array> {
  return (
    (await fromOptions(args, 'passphrase', scratch)) ??
    fromTerminal('passphrase', `${name} needs a passphrase`, (terminal) =>
      terminal.ask(`Passphrase for ${printable(name)}: `, scratch),
    )
  );
}

/** What may have happened to a wrong passphrase on its way here. It is never corrected. */
export function oddityOf(passphrase: Uint8Array): string | undefined {
  if (passphrase.length === 0) return 'is empty';
  if (!isUtf8(passphrase)) return 'is not UTF-8';
  const isPadded = passphrase[0]! <= SPACE || passphrase.at(-1)! <= SPACE;
  return isPadded ? 'starts or ends with white space, which counts' : undefined;
}

function checkNotEmpty(passphrase: Uint8Array): Uint8Array {
  if (passphrase.length === 0) throw usageError('the new passphrase is empty');
  return passphrase;
}

export async function newPassphrase(
  args: Arguments,
  stem: PassphraseOption,
  scratch: Scratch,
): Promise<Uint8Array> {
  const given = await fromOptions(args, stem, scratch);
  if (given !== undefined) return checkNotEmpty(given);
  return fromTerminal(stem, '--encrypt needs a passphrase', async (terminal) => {
    const first = checkNotEmpty(await terminal.ask('New passphrase: ', scratch));
    if (equalBytes(first, await terminal.ask('Repeat it: ', scratch))) return first;
    throw new Failure('PassphraseMismatch', 'the two passphrases differ; nothing was written');
  });
}
