// Runs native/test/arm64/workload.c under qemu, with a plugin that counts or traces it.
import { join } from 'node:path';
import { compile, CORE_SOURCES, freshFolder, run } from '../../../scripts/tools.mts';
import { type Build, linkProgram } from './toolchain.mts';

export interface Section {
  readonly name: string;
  /** How many states, calls or messages it covers. */
  readonly units: number;
  /** For each unit. */
  readonly instructions: number;
  /** With `trace`, the bytes of each instruction that ran, a line each. */
  readonly trace: string;
}

export interface Options {
  readonly backend: string;
  readonly cpu: string;
  /** Signs and verifies this many. Without it, the kernels run. */
  readonly messages?: number;
  readonly trace?: boolean;
}

export type Workload = (options: Options) => Promise<Section[]>;

async function build({ name, compiler }: Build): Promise<Workload> {
  const folder = freshFolder(`workload ${name}`);
  const plugin = join(folder, 'plugin.so');
  await run(['cc', '-O2', '-shared', '-fPIC', 'native/test/arm64/qemu_plugin.c', '-o', plugin]);
  const core = await compile(compiler, CORE_SOURCES, folder);
  const program = await linkProgram('workload', core, folder);

  return async ({ backend, cpu, messages, trace }) => {
    const output = await run(
      [
        'qemu-aarch64',
        '-cpu',
        cpu,
        '-plugin',
        `${plugin}${trace ? ',trace=on' : ''}`,
        program,
        backend,
      ],
      messages === undefined ? {} : { MLDSA_MESSAGES: String(messages) },
    );
    const matches = [...output.matchAll(/^section (\d+) (.+)\n([\d \n]*)executed ([1-9]\d*)$/gm)];
    if (matches.length === 0 || matches.length !== output.match(/^section /gm)?.length) {
      throw new Error(`qemu's plugin did not count every section\n${output.slice(0, 2000)}`);
    }
    return matches.map(([, units, section = '', bytes = '', executed]) => ({
      name: section,
      units: Number(units),
      instructions: Number(executed) / Number(units),
      trace: bytes,
    }));
  };
}

const built = new Map<string, Promise<Workload>>();

/** Parts that run side by side share each build. */
export function buildWorkload(wanted: Build): Promise<Workload> {
  const workload = built.get(wanted.name) ?? build(wanted);
  built.set(wanted.name, workload);
  return workload;
}

/** A Markdown table. Numbers are rounded. */
export function printTable(heads: readonly string[], rows: readonly (string | number)[][]): void {
  const lines = [heads, heads.map((_, column) => (column === 0 ? '---' : '--:')), ...rows];
  for (const line of lines) {
    const cells = line.map((cell) =>
      typeof cell === 'number' ? Math.round(cell).toLocaleString('en-US') : cell,
    );
    console.log(`| ${cells.join(' | ')} |`);
  }
}
