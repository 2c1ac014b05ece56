// The command line's grammar. One description of a command gives both its parser and its help.
import { parseArgs } from 'node:util';
import { describeName } from '../common/arguments';
import type { Scratch } from '../formats/scratch';
import { usageError } from './failure';

export interface Option {
  readonly help: string;
  readonly short?: string;
  /** The name of its value in the help. A flag has none. */
  readonly value?: string;
}

export interface Command {
  readonly usage: string;
  readonly description: string;
  /** The name of the one operand, if the command takes one. */
  readonly operand?: string;
  readonly options: Readonly<Record<string, Option>>;
  readonly examples: readonly string[];
  /** Resolves to the exit status. `scratch` is wiped afterwards. */
  run(args: Arguments, scratch: Scratch): Promise<number>;
}

const COMMON_OPTIONS: Command['options'] = {
  json: { help: 'print the result, or the error, as JSON' },
  help: { short: 'h', help: 'show this help' },
};

export class Arguments {
  readonly #values: ReadonlyMap<string, string>;
  readonly operand: string;

  constructor(values: ReadonlyMap<string, string>, operand: string) {
    this.#values = values;
    this.operand = operand;
  }

  has(name: string): boolean {
    return this.#values.has(name);
  }

  get(name: string): string | undefined {
    return this.#values.get(name);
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

  atMostOneOf(...names: string[]): void {
    const [first, second] = names.filter((name) => this.has(name));
    if (second !== undefined) throw usageError(`--${first} and --${second} exclude each other`);
  }
}

function unknownOption(rawName: string): Error {
  if (/^--(new-)?pass(phrase|word|in|out)?$/.test(rawName)) {
    return usageError(
      'a passphrase is never an argument, where other users could see it: ' +
        'type it at the prompt, or use --passphrase-file or --passphrase-env',
    );
  }
  return usageError(`unknown option ${describeName(rawName)}`);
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
  const values = new Map<string, string>();
  for (const token of tokens) {
    if (token.kind !== 'option') continue;
    const { name, rawName, value, inlineValue } = token;
    const option = known.get(name);
    if (option === undefined) throw unknownOption(rawName);
    if (option.value === undefined) {
      if (value !== undefined) throw usageError(`${rawName} takes no value`);
    } else if (value === undefined || (!inlineValue && /^-./.test(value))) {
      throw usageError(`${rawName} needs a value (write --${name}=VALUE if it starts with -)`);
    } else if (value === '' && option.value === 'FILE') {
      throw usageError(`${rawName} needs a file name; got an empty one`);
    } else if (values.has(name)) {
      throw usageError(`--${name} is given twice`);
    }
    values.set(name, value ?? '');
  }
  if (!values.has('help')) checkOperands(command, positionals);
  return new Arguments(values, positionals[0] ?? '');
}

function checkOperands({ operand, usage }: Command, given: readonly string[]): void {
  if (operand !== undefined && !given[0]) {
    throw usageError(`${operand} is missing (- is standard input); usage: ${usage}`);
  }
  if (given.length > (operand === undefined ? 0 : 1)) {
    throw usageError(`too many arguments; usage: ${usage}`);
  }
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
