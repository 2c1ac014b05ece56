import { run } from '../../tools.mts';
import type { Target } from '../targets.mts';
import { broken, captures, type Description } from './description.mts';

export async function describePe(_target: Target, binary: string): Promise<Description> {
  const dump = await run([
    'llvm-readobj-19',
    '--file-headers',
    '--coff-imports',
    '--coff-exports',
    binary,
  ]);
  const tables = [...dump.matchAll(/^(Delay)?Import \{\n +Name: (\S+)([^]*?)^\}/gm)].map(
    ([, delay, library, body]) => ({
      library: library!,
      isDelayed: delay !== undefined,
      names: captures(body!, /Symbol: (\S*) /g),
    }),
  );
  const imports = tables.flatMap(({ library, names }) =>
    names.map((name) => ({ name, library: library === 'node.exe' ? undefined : library })),
  );
  const has = (wanted: string): boolean => imports.some(({ name }) => name === wanted);
  return {
    imports,
    exports: captures(dump, /^Export \{\n.*\n +Name: (.*)/gm),
    problems: broken([
      [dump.includes('IMAGE_FILE_DLL'), 'is not a DLL'],
      [/DYNAMIC_BASE/.test(dump) && /NX_COMPAT/.test(dump), 'opts out of ASLR or DEP'],
      [
        tables.every(({ library, isDelayed }) => isDelayed === (library === 'node.exe')),
        'must delay-load node.exe and nothing else, or it fails in Electron',
      ],
      // Without the hook, the helper would import LoadLibrary, which is not on the list.
      [has('GetModuleHandleA') && has('GetProcAddress'), 'has no delay-load hook'],
    ]),
  };
}
