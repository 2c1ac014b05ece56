// Each build works in a copy of the sources, so it never touches the development build.
import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ADDON_SOURCES, CORE_SOURCES, ROOT, run } from '../../tools.mts';
import { CLANG, CORE_FLAGS, GLUE_FLAGS } from '../flags.mts';
import { NODE_API_HEADERS, type Target } from '../targets.mts';

/** The C++ as one translation unit: parsing napi.h is most of the time that a file takes. */
const GLUE = 'glue.cc';

/** Copies the sources into `folder`, with a sources.txt that lists what `target` needs. */
export function stage(target: Target, folder: string): void {
  rmSync(folder, { recursive: true, force: true });
  cpSync(join(ROOT, 'native'), join(folder, 'native'), {
    recursive: true,
    filter: (path) => path !== join(ROOT, 'native/test'),
  });
  const inNative = (path: string): string => path.slice('native/'.length);
  const glue = [...ADDON_SOURCES.map(inNative), 'platform/cxx_runtime.cc'];
  writeFileSync(join(folder, 'native', GLUE), glue.map((file) => `#include "${file}"\n`).join(''));
  const sources = [GLUE, ...CORE_SOURCES.map(inNative)];
  if (target.platform === 'win32') sources.push('platform/windows_runtime.c');
  writeFileSync(join(folder, 'native/sources.txt'), sources.join('\n'));
}

/** Compiles a staged copy against `systemHeaders` alone, and gives the objects. */
export function compileStaged(
  target: Target,
  folder: string,
  systemHeaders: { c: readonly string[]; cxx: readonly string[] },
): Promise<string[]> {
  const compiler = [CLANG, `--target=${target.triple}`, '-nostdlibinc', '-Wall', '-Werror'];
  // Mach-O keeps jump tables among the code, where the division scan cannot tell them from it.
  if (target.platform === 'darwin') compiler.push('-fno-jump-tables');
  const cHeaders = systemHeaders.c.flatMap((path) => ['-idirafter', path]);
  const cxxHeaders = [
    join(ROOT, 'node_modules/node-addon-api'),
    NODE_API_HEADERS,
    ...systemHeaders.cxx,
  ].flatMap((path) => ['-isystem', path]);
  const flagsFor = (source: string): string[] => {
    if (source !== GLUE)
      return [...CORE_FLAGS, ...(source.startsWith('platform/') ? cHeaders : [])];
    // Apple's targets predefine __nonnull, which glibc's headers define otherwise.
    return [
      ...GLUE_FLAGS,
      '-nostdinc++',
      '-U__nonnull',
      '-D_GNU_SOURCE',
      ...cxxHeaders,
      ...cHeaders,
    ];
  };

  mkdirSync(join(folder, 'objects'));
  const sources = readFileSync(join(folder, 'native/sources.txt'), 'utf8').split('\n');
  return Promise.all(
    sources.map(async (source) => {
      const object = join(folder, 'objects', `${source.replaceAll('/', '-')}.o`);
      await run([
        ...compiler,
        ...flagsFor(source),
        '-c',
        join(folder, 'native', source),
        '-o',
        object,
      ]);
      return object;
    }),
  );
}

/** Nothing would run them on Windows, or in the test loaders. */
export async function refuseStaticConstructors(objects: readonly string[]): Promise<void> {
  const sections = await run(['llvm-objdump-19', '--section-headers', ...objects]);
  const found = /\s(\.[cd]tors|\.CRT\$|\.tls|__mod_(init|term)_func|__thread_)\S*/.exec(sections);
  if (found === null) return;
  throw new Error(
    `static constructors and thread_local are not supported, but there is${found[0]}`,
  );
}
