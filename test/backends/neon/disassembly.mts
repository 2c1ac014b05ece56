// The functions of an arm64 object file, in ELF, Mach-O or COFF.
import { run } from '../../../scripts/tools.mts';

export interface Instruction {
  readonly address: number;
  readonly mnemonic: string;
  /** An address in brackets, or a list in braces, is one operand. */
  readonly operands: readonly string[];
  /** The symbol that the linker fills in. */
  relocation?: string;
}

export interface Routine {
  readonly name: string;
  readonly code: Instruction[];
}

export async function disassemble(object: string): Promise<Routine[]> {
  const listing = await run([
    'llvm-objdump-19',
    '--disassemble',
    '--reloc',
    '--no-show-raw-insn',
    '--mattr=+sha3',
    '-mllvm',
    '--aarch64-neon-syntax=generic',
    object,
  ]);
  const routines: Routine[] = [];
  for (const line of listing.split('\n')) {
    const name = /^[\da-f]+ <_?(.+)>:$/.exec(line)?.[1];
    if (name !== undefined) routines.push({ name, code: [] });
    const [, address, first, rest = ''] = /^\s*([\da-f]+):\s+(\S+)\s*(.*)$/.exec(line) ?? [];
    if (address === undefined || first === undefined) continue;
    const code = routines.at(-1)?.code;
    if (code === undefined) throw new Error(`${object} has code outside any function`);

    const previous = code.at(-1);
    if (line.startsWith('\t') && previous !== undefined) {
      previous.relocation = rest;
    } else {
      const text = rest.replace(/\s*(\/\/|;|<).*/, '');
      const operands = text.match(/(?:\[[^\]]*\]|\{[^}]*\}|[^,])+/g) ?? [];
      code.push({
        address: Number.parseInt(address, 16),
        mnemonic: first,
        operands: operands.map((operand) => operand.trim()),
      });
    }
  }
  return routines;
}
