// Windows, with MinGW's headers but none of its libraries, which Debian has only for x64.
// native/platform/windows_runtime.c stands in for them.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { run } from '../../tools.mts';
import { NODE_API_IMPORTS, SYSTEM_IMPORTS, type Target } from '../targets.mts';
import { compileStaged, refuseStaticConstructors, stage } from './stage.mts';

const CXX_HEADERS = '/usr/lib/gcc/x86_64-w64-mingw32/12-posix/include/c++';
const HEADERS = {
  c: ['/usr/share/mingw-w64/include'],
  cxx: [CXX_HEADERS, `${CXX_HEADERS}/x86_64-w64-mingw32`],
};

export async function buildPe(target: Target, folder: string): Promise<string> {
  stage(target, folder);
  const objects = await compileStaged(target, folder, HEADERS);
  await refuseStaticConstructors(objects);

  const imports = Object.entries({ ...SYSTEM_IMPORTS.win32, 'node.exe': NODE_API_IMPORTS });
  const libraries = await Promise.all(
    imports.map(async ([name, symbols]) => {
      const [definition, library] = [join(folder, `${name}.def`), join(folder, `${name}.lib`)];
      writeFileSync(definition, [`LIBRARY ${name}`, 'EXPORTS', ...symbols, ''].join('\n'));
      const machine = target.arch === 'x64' ? 'i386:x86-64' : 'arm64';
      await run(['llvm-dlltool-19', '-m', machine, '-d', definition, '-l', library]);
      return library;
    }),
  );

  const output = join(folder, 'mldsa.node');
  await run([
    'lld-link-19',
    `-machine:${target.arch}`,
    ...'-lldmingw -dll -noentry -nodefaultlib -noimplib -opt:ref -timestamp:0'.split(' '),
    // Both would need start-up code.
    ...'-auto-import:no -runtime-pseudo-reloc:no'.split(' '),
    '-delayload:node.exe',
    ...objects,
    ...libraries,
    `-out:${output}`,
  ]);
  return output;
}
