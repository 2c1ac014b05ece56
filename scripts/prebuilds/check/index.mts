// What can be known of a binary without running it.
import { scanForVariableLatency } from '../../../test/constant-time/latency-scan.mts';
import { attempt } from '../../tools.mts';
import { EXPORTS, NODE_API_IMPORTS, SYSTEM_IMPORTS, type Target } from '../targets.mts';
import { backendsIn } from './backends.mts';
import { broken, type Description } from './description.mts';
import { describeElf } from './elf.mts';
import { describeMachO } from './mach-o.mts';
import { describePe } from './pe.mts';

/** With LLVM's names for them. */
const FORMATS = {
  linux: { describe: describeElf, x64: 'elf64-x86-64', arm64: 'elf64-littleaarch64' },
  darwin: { describe: describeMachO, x64: 'mach-o 64-bit x86-64', arm64: 'mach-o arm64' },
  win32: { describe: describePe, x64: 'coff-x86-64', arm64: 'coff-arm64' },
};

function isAllowed(
  { platform }: Target,
  { name, library }: Description['imports'][number],
): boolean {
  const system = SYSTEM_IMPORTS[platform];
  if (library !== undefined) return system[library]?.includes(name) ?? false;
  // ELF does not say where an import comes from.
  return NODE_API_IMPORTS.includes(name) || (system['libc']?.includes(name) ?? false);
}

/** Everything that makes `binary` unfit to be the target's. */
export async function problemsOf(target: Target, binary: string): Promise<string[]> {
  const { describe, [target.arch]: expected } = FORMATS[target.platform];
  const { output } = await attempt(['llvm-objdump-19', '--file-headers', binary]);
  const format = /file format (.+)/.exec(output)?.[1] ?? 'no known format';
  if (format !== expected) return [`is ${format}, not ${expected}`];

  const { imports, exports, problems } = await describe(target, binary);
  const forbidden = imports.filter((entry) => !isAllowed(target, entry)).map(({ name }) => name);
  const vectorBackend = target.arch === 'x64' ? 'avx2' : 'neon';
  const { findings } = await scanForVariableLatency([binary]);
  const instructions = findings
    .slice(0, 5)
    .map(({ instruction }) => instruction.replaceAll('\t', ' '));
  return [
    ...problems,
    ...broken([
      [imports.some(({ name }) => NODE_API_IMPORTS.includes(name)), 'imports nothing of Node-API'],
      [forbidden.length === 0, `imports what is not on the list: ${forbidden.join(', ')}`],
      [
        exports.toSorted().join() === EXPORTS.join(),
        `has the wrong exports: ${exports.join(', ')}`,
      ],
      [backendsIn(binary).includes(vectorBackend), `lacks the ${vectorBackend} back end`],
      [findings.length === 0, `has variable-latency instructions: ${instructions.join('; ')}`],
    ]),
  ];
}
