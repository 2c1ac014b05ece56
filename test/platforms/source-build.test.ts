// MSVC and Xcode are not here. These check what node-gyp would tell them, and that the code which
// only MSVC sees is valid C.
import { readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { CLANG } from '../../scripts/prebuilds/flags.mts';
import { CORE_SOURCES } from '../../scripts/tools.mts';
import { run, withFolder } from '../support/process';
import { root } from '../support/resources';
import { prebuiltTest as test, tools } from './support';

/** binding.gyp's targets for another system, merged with the settings of one version of Node. */
function targetsFor(system, node, variables = '', edit = (text) => text) {
  return withFolder((cwd) => {
    writeFileSync(join(cwd, 'binding.gyp'), edit(readFileSync(join(root, 'binding.gyp'), 'utf8')));
    for (const name of ['native', 'node_modules']) symlinkSync(join(root, name), join(cwd, name));
    const configure = `node-gyp configure --loglevel=error ${variables} -- -f gypd -DOS=${system}`;
    run('npm', ['exec', '--call', configure], {
      cwd,
      env: { npm_config_nodedir: join(tools, node) },
    });
    const toJson =
      "import ast, json; print(json.dumps(ast.literal_eval(open('binding.gypd').read())))";
    const { targets } = JSON.parse(run('python3', ['-c', toJson], { cwd }));
    return targets.map(({ sources, configurations }) => ({ sources, ...configurations.Release }));
  });
}

const standards = ({ msvs_settings }) =>
  msvs_settings.VCCLCompilerTool.AdditionalOptions.filter((option) => /^.std:/.test(option));

for (const node of ['node20', 'node22', 'node26']) {
  test(`with ${node}, MSVC gets one language standard for each file, and the delay-load hook`, async () => {
    const [glue, core] = await targetsFor('win', node, '--clang=0');
    expect(core.sources).toEqual(CORE_SOURCES);
    expect(standards(core)).toEqual(['/std:c11']);
    expect(standards(glue)).toEqual([node === 'node20' ? '-std:c++17' : '-std:c++20']);
    expect(glue.sources.filter((file) => !file.endsWith('.cc'))).toEqual([]);
    expect(glue.sources.at(-1)).toMatch(/win_delay_load_hook/);
  });
}

for (const [kind, flag] of [
  ['thin-lto', '-flto=thin'],
  ['lto', '-flto=full'],
]) {
  test(`MSVC gets none of the flags of a Node that was built with ${kind}`, async () => {
    async function flags(edit) {
      const targets = await targetsFor(
        'win',
        'node26',
        `--clang=0 --enable-${kind}=true --lto-jobs=2`,
        edit,
      );
      const programs = targets.flatMap((target) => Object.values(target.msvs_settings));
      return new Set(
        programs
          .flatMap((tool) => tool.AdditionalOptions ?? [])
          .filter((option) => option.includes('lto')),
      );
    }
    expect(await flags()).toEqual(new Set());
    const unguarded = await flags((text) => text.replaceAll(/^.*'exclude'.*flto.*$/gm, ''));
    expect(unguarded).toEqual(new Set([flag, '/opt:lldltojobs=2']));
  });
}

test("Apple's clang gets C11, C++20 and full optimisation", async () => {
  const [glue, core] = await targetsFor('mac', 'node22');
  expect(core.xcode_settings).toMatchObject({
    GCC_C_LANGUAGE_STANDARD: 'c11',
    GCC_OPTIMIZATION_LEVEL: '3',
  });
  expect(glue.xcode_settings).toMatchObject({ CLANG_CXX_LANGUAGE_STANDARD: 'c++20' });
});

for (const target of ['x86_64', 'aarch64']) {
  test(`on ${target}, the core is valid C for a compiler that is neither GCC nor clang`, () =>
    withFolder((headers) => {
      writeFileSync(
        join(headers, 'string.h'),
        'void *memcpy(void *, const void *, size_t), *memset(void *, int, size_t);\n',
      );
      const flags = `--target=${target}-pc-windows-msvc -U__clang__ -std=c11 -ffreestanding
        -fsyntax-only -Werror -Wall -Wvla -Wgnu -Wpointer-arith`.split(/\s+/);
      const features = target === 'x86_64' ? '-march=icelake-server' : '-march=armv8.4-a+sha3';
      expect(run(CLANG, [...flags, features, `-I${headers}`, ...CORE_SOURCES])).toBe('');
    }));
}
