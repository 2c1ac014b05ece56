// The command line's grammar. One description of a command gives both its parser and its help.
import { parseArgs } from 'node:util';
import { describeName } from '../../common/arguments';
import { decodeHex } from '../../formats/codec';
import type { Scratch } from '../../formats/scratch';
import { usageError } from '../failure';
import { expandWildcards } from '../files/wildcards';
import { nearest } from './nearest';

export interface Option {
  readonly help: string;
  readonly short?: string;
  /** The name of its value in the help. A flag has none. */
  readonly value?: string;
  readonly repeatable?: boolean;
}

export interface Command {
  readonly usage: string;
  readonly description: string;
  /** The name of the operand, if the command takes any. */
  readonly operand?: string;
  /** The default is exactly one. */
  readonly operandCount?: 'one or more' | 'any';
  /** An option that stands in for the operands. */
  readonly operandOption?: string;
  readonly operandsOptionalWith?: string;
  readonly options: Readonly<Record<string, Option>>;
  readonly examples: readonly string[];
  /** Otherwise the addon is loaded before the command runs. */
  readonly worksWithoutBinary?: true;
  /** Resolves to the exit status. `scratch` is wiped afterwards. */
  run(args: Arguments, scratch: Scratch): Promise<number>;
}

const COMMON_OPTIONS: Command['options'] = {
  quiet: { short: 'q', help: 'print no remarks, only results, warnings and failures' },
  json: { help: 'print the result, or the error, as JSON' },
  help: { short: 'h', help: 'show this help' },
};

export class Arguments {
  readonly #values: ReadonlyMap<string, readonly string[]>;
  readonly operands: readonly string[];

  constructor(values: ReadonlyMap<string, readonly string[]>, operands: readonly string[]) {
    this.#values = values;
    this.operands = operands;
  }

  has(name: string): boolean {
    return this.#values.has(name);
  }

  get(name: string): string | undefined {
    return this.#values.get(name)?.at(-1);
  }

  all(name: string): readonly string[] | undefined {
    return this.#values.get(name);
  }

  /** Every value of a repeatable option, split at commas. */
  list(name: string): string[] | undefined {
    return this.#values.get(name)?.flatMap((value) => value.split(','));
  }

  required(name: string, purpose: string): string {
    const value = this.get(name);
    if (value === undefined) throw usageError(`--${name} is required: ${purpose}`);
    return value;
  }

  /** Matches in any letter case. */
  choice<Choice extends string>(name: string, choices: readonly Choice[]): Choice | undefined {
    const value = this.get(name);
    if (value === undefined) return undefined;
    const match = choices.find((choice) => choice.toLowerCase() === value.toLowerCase());
    if (match !== undefined) return match;
    throw usageError(`--${name} must be one of ${choices.join(', ')}; got ${describeName(value)}`);
  }

  /** The value of `--NAME` as UTF-8, or that of `--NAME-hex`. */
  bytes(name: string, scratch: Scratch): Uint8Array | undefined {
    this.atMostOneOf(name, `${name}-hex`);
    const text = this.get(name);
    const hex = this.get(`${name}-hex`);
    if (hex === undefined) return text === undefined ? undefined : scratch.utf8(text);
    const bytes = decodeHex(scratch.utf8(hex), scratch);
    if (bytes === undefined) throw usageError(`--${name}-hex must be pairs of hex digits`);
    return bytes;
  }

  atMostOneOf(...names: string[]): void {
    const [first, second] = names.filter((name) => this.has(name));
    if (second !== undefined) throw usageError(`--${first} and --${second} exclude each other`);
  }
}

function unknownOption(rawName: string, names: readonly string[]): Error {
  if (/^--(new-)?pass(phrase|word|in|out)?$/.test(rawName)) {
    return usageError(
      'a passphrase is never an argument, where other users could see it: ' +
        'type it at the prompt, or use --passphrase-file or --passphrase-env',
    );
  }
  const meant = nearest(rawName, names);
  const advice = meant ? `did you mean --${meant}?` : '--help lists them';
  return usageError(`unknown option ${describeName(rawName)}; ${advice}`);
}

/** Errors quote file names, so a key that was given in place of one must stop here. */
function refuseInlineKey(argv: readonly string[]): void {
  if (argv.some((arg) => /-----BEGIN|"kty"/.test(arg))) {
    throw usageError("an argument holds a key itself: give its file's name, or - and pipe it in");
  }
}

export function parseCommandLine(command: Command, argv: readonly string[]): Arguments {
  refuseInlineKey(argv);
  const known = new Map(Object.entries({ ...command.options, ...COMMON_OPTIONS }));
  const options = Object.fromEntries(
    [...known].map(([name, { short, value }]) => [
      name,
      { type: value ? ('string' as const) : ('boolean' as const), ...(short && { short }) },
    ]),
  );
  // Not strict, because Node's own errors repeat the arguments.
  const { tokens, positionals } = parseArgs({
    args: [...argv],
    options,
    strict: false,
    tokens: true,
  });
  const values = new Map<string, string[]>();
  for (const token of tokens) {
    if (token.kind !== 'option') continue;
    const { name, rawName, value, inlineValue } = token;
    const option = known.get(name);
    // OpenSSL's -out would otherwise be -o with the value "ut".
    const word = argv[token.index]!;
    if (known.has(word.slice(1))) throw unknownOption(word, [...known.keys()]);
    if (option === undefined) throw unknownOption(rawName, [...known.keys()]);
    if (option.value === undefined) {
      if (value !== undefined) throw usageError(`${rawName} takes no value`);
    } else if (value === undefined || (!inlineValue && /^-./.test(value))) {
      throw usageError(`${rawName} needs a value (write --${name}=VALUE if it starts with -)`);
    } else if (value === '' && option.value !== 'TEXT' && option.value !== 'HEX') {
      const what = option.value === 'FILE' ? 'a file name' : 'a value';
      throw usageError(`${rawName} needs ${what}; got an empty one`);
    } else if (values.has(name) && !option.repeatable) {
      throw usageError(`--${name} is given twice`);
    }
    values.set(name, [...(values.get(name) ?? []), value ?? '']);
  }
  const args = new Arguments(
    values,
    command.operandCount ? positionals.flatMap(expandWildcards) : positionals,
  );
  if (!args.has('help')) checkOperands(command, args);
  return args;
}

function checkOperands(command: Command, args: Arguments): void {
  const { operand, operandCount, operandOption, usage } = command;
  const { operands } = args;
  if (operands.length === 0 && args.has(command.operandsOptionalWith ?? '')) return;
  if (operand === undefined || (operandOption !== undefined && args.has(operandOption))) {
    if (operands.length === 0) return;
  } else if (operands.includes('') || (operands.length === 0 && operandCount !== 'any')) {
    throw usageError(`${operand} is missing (- is standard input); usage: ${usage}`);
  } else if (operandCount !== undefined || operands.length === 1) {
    return;
  }
  throw usageError(`too many arguments; usage: ${usage}`);
}

export function helpOf(command: Command): string[] {
  const rows = Object.entries({ ...command.options, ...COMMON_OPTIONS }).map(
    ([name, { short, value, help }]) =>
      [`${short ? `-${short},` : '   '} --${name}${value ? ` ${value}` : ''}`, help] as const,
  );
  const width = Math.max(...rows.map(([left]) => left.length));
  return [
    `Usage: ${command.usage}`,
    '',
    ...command.description.split('\n'),
    '',
    'Options:',
    ...rows.map(([left, help]) => `  ${left.padEnd(width)}  ${help}`),
    '',
    'Examples:',
    ...command.examples.map((example) => `  ${example}`),
  ];
}
