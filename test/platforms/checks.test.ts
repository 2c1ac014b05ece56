// Each static check of a binary is shown a fault that it must catch.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { refuseStaticConstructors } from '../../scripts/prebuilds/build/stage.mts';
import { problemsOf } from '../../scripts/prebuilds/check/index.mts';
import { CLANG } from '../../scripts/prebuilds/flags.mts';
import { binaryOf, TARGETS } from '../../scripts/prebuilds/targets.mts';
import { run, withFolder } from '../support/process';
import { prebuiltTest as test, targetNamed } from './support';

const problems = async (name, binary) => (await problemsOf(targetNamed(name), binary)).join('\n');

function compile(folder, name, source, flags) {
  const output = join(folder, 'planted');
  const target = `--target=${targetNamed(name).triple}`;
  run(CLANG, [target, '-O1', '-fPIC', '-xc', '-', '-xnone', ...flags, '-o', output], {
    input: source,
  });
  return output;
}

/** The problems of a real binary in which the first `from` has become `to`. */
function problemsWith(name, from, to) {
  return withFolder((folder) => {
    const bytes = readFileSync(binaryOf(targetNamed(name)));
    expect(bytes.includes(from)).toBe(true);
    writeFileSync(join(folder, 'changed'), bytes.toString('latin1').replaceAll(from, to), 'latin1');
    return problems(name, join(folder, 'changed'));
  });
}

test('no binary passes as that of another target', async () => {
  for (const target of TARGETS) {
    for (const other of TARGETS.filter((candidate) => candidate !== target)) {
      expect(await problems(target.name, binaryOf(other))).toMatch(/^(is|needs) .*, not /);
    }
  }
});

test('an ELF file is held to every rule', () =>
  withFolder(async (folder) => {
    const source = `
      long getrandom(void *, unsigned long, unsigned);
      void napi_create_external_buffer(void), _Znwm(void);
      long extra(long a, long b) {
        napi_create_external_buffer(), _Znwm();
        return getrandom(&a, 8, 0) / b;
      }`;
    const flags = ['-shared', '-fuse-ld=lld', '-lstdc++', '-Wl,-zexecstack,-zlazy,-rpath,/tmp'];
    const found = await problems(
      'linux-x64-glibc',
      compile(folder, 'linux-x64-glibc', source, flags),
    );
    expect(found).toMatch(/needs libstdc\+\+/);
    expect(found).toMatch(/GLIBC_2\.25.*above the ceiling/);
    expect(found).toMatch(/not on the list: .*_Znwm.*getrandom.*napi_create_external_buffer/);
    expect(found).toMatch(/wrong exports: extra/);
    expect(found).toMatch(/variable-latency instructions: idiv/);
    for (const rule of ['executable stack', 'table writable', 'library path', 'lacks the avx2']) {
      expect(found).toContain(rule);
    }
  }));

test('a DLL that binds to node.exe without the hook is refused', () =>
  withFolder(async (folder) => {
    const [definition, library] = [join(folder, 'node.def'), join(folder, 'node.lib')];
    writeFileSync(definition, 'LIBRARY node.exe\nEXPORTS\nnapi_get_null\n');
    run('llvm-dlltool-19', ['-m', 'i386:x86-64', '-d', definition, '-l', library]);
    const source = 'int napi_get_null(void); int call(int n) { return napi_get_null() / n; }';
    const object = compile(folder, 'win32-x64', source, ['-c']);
    const dll = join(folder, 'planted.node');
    run('lld-link-19', ['-dll', '-noentry', '-export:call', object, library, `-out:${dll}`]);
    const found = await problems('win32-x64', dll);
    expect(found).toMatch(/must delay-load node\.exe.*\nhas no delay-load hook/);
    expect(found).toMatch(/wrong exports: call/);
    expect(found).toMatch(/variable-latency instructions: idiv/);
  }));

for (const name of ['linux-arm64-musl', 'darwin-x64', 'darwin-arm64', 'win32-x64', 'win32-arm64']) {
  test(`${name}: an import that is not on the list is refused`, async () => {
    expect(await problemsWith(name, 'malloc\0', 'system\0')).toContain('not on the list: system');
    expect(await problemsWith(name, 'napi_typeof\0', 'napi_typoef\0')).toContain(
      'list: napi_typoef',
    );
  });
}

test('one changed byte breaks the signature of a Mach-O file', async () => {
  expect(await problemsWith('darwin-arm64', 'out of memory', 'out of mEmory')).toBe(
    'has no valid ad hoc signature',
  );
});

for (const name of ['darwin-arm64', 'win32-x64']) {
  test(`${name}: static constructors and thread-local data are refused`, () =>
    withFolder(async (folder) => {
      const constructor = 'void f(void); __attribute__((constructor)) void start(void) { f(); }';
      for (const source of [constructor, '_Thread_local int count = 1;']) {
        const object = compile(folder, name, source, ['-c']);
        await expect(refuseStaticConstructors([object])).rejects.toThrow('not supported');
      }
    }));
}
