// Finds instructions whose time depends on their operands, which taint tracking does not report.
// It reads objects and linked binaries for x86-64 and arm64, in ELF, Mach-O and PE/COFF.
import { type Command, compile, freshFolder, run } from '../../scripts/tools.mts';

const VARIABLE_LATENCY = new RegExp(
  `^(${[
    'i?div[bwlq]?|[su]divr?', // integer division
    'v?(div|sqrt)[sp][sdh]|fi?div\\w*|fsqrt|fprem1?', // floating point, which compilers divide with
    'p(dep|ext)[lq]?', // microcoded bit by bit on AMD before Zen 3
    '(cmps|scas)[bwlq]', // with a prefix, they stop at the first difference
    'vp?(gather|scatter)\\w+', // an address in each lane
  ].join('|')})$`,
);

/** The compiler's own routines for a division that the CPU lacks. */
const DIVISION_ROUTINE = /\b_+u?(div|mod|divmod)[sdt]i[34]\b/;

/** libc's functions that stop at the first byte that differs or matches. */
const EARLY_EXIT_ROUTINE = /\b_*(bcmp|w?mem(cmp|cmpeq|r?chr|mem)|strn?(case)?cmp|str(r?chr|str))\b/;

/** By the project's convention, these take only public data. */
const PUBLIC_FUNCTION = /_vartime(\.\w+)*$/;

export interface Finding {
  readonly file: string;
  /** In a stripped binary, the nearest symbol or the section. */
  readonly symbol: string;
  readonly instruction: string;
}

export interface Scan {
  /** How many were read. */
  readonly instructions: number;
  /** Those in functions named `*_vartime`. */
  readonly allowed: Finding[];
  /** All others, and bytes that do not decode, which could hide one. */
  readonly findings: Finding[];
}

function isSuspect(instruction: string): boolean {
  const words = instruction.split(/[\s;]+/);
  const mnemonic = words.find((word) => !/^(rep\w*|lock|notrack|\{\w+\})$/.test(word)) ?? '';
  return (
    mnemonic === '<unknown>' ||
    VARIABLE_LATENCY.test(mnemonic) ||
    DIVISION_ROUTINE.test(instruction) ||
    EARLY_EXIT_ROUTINE.test(instruction)
  );
}

export async function scanForVariableLatency(files: readonly string[]): Promise<Scan> {
  const listing = await run(['llvm-objdump-19', '-d', '-r', '--no-show-raw-insn', ...files]);
  const suspects: Finding[] = [];
  let [file, symbol, instructions] = ['', '', 0];
  for (const line of listing.split('\n')) {
    const instruction = /^\s*[\da-f]+:\s+(\S.*)$/.exec(line)?.[1];
    if (instruction === undefined) {
      file = /^(.+):\s+file format /.exec(line)?.[1] ?? file;
      symbol = /^[\da-f]+ <(.+)>:$/.exec(line)?.[1] ?? symbol;
      continue;
    }
    // A relocation has a line of its own, which starts with tabs.
    if (!line.startsWith('\t')) instructions++;
    if (isSuspect(instruction)) suspects.push({ file, symbol, instruction });
  }
  if (instructions === 0) throw new Error(`no machine code was found in ${files.join(', ')}`);
  return {
    instructions,
    allowed: suspects.filter((suspect) => PUBLIC_FUNCTION.test(suspect.symbol)),
    findings: suspects.filter((suspect) => !PUBLIC_FUNCTION.test(suspect.symbol)),
  };
}

/** Throws with a list of the findings, if there are any. */
export async function assertNoVariableLatency(files: readonly string[]): Promise<Scan> {
  const scan = await scanForVariableLatency(files);
  if (scan.findings.length === 0) return scan;
  const lines = scan.findings.map((f) => `  ${f.file}: ${f.symbol}: ${f.instruction}`);
  throw new Error(`variable-latency instructions:\n${lines.join('\n')}`);
}

/** The control: the scan must find the divisions and the memcmp that this compiler emits. */
export async function assertScanFindsDivision(name: string, compiler: Command): Promise<void> {
  const source = 'native/test/constant_time/planted_latency.c';
  const objects = await compile(compiler, [source], freshFolder(`division ${name}`));
  const { findings } = await scanForVariableLatency(objects);
  const functions = new Set(findings.map(({ symbol }) => symbol)).size;
  if (functions !== 5) {
    throw new Error(`${name}: the scan found ${functions} of the 5 planted functions`);
  }
}
