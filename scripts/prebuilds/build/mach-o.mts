// macOS, without Apple's SDK. The core needs no system header. The glue borrows Linux's, which is
// sound while it imports only functions of plain C types: the link allows no others.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { run } from '../../tools.mts';
import { EXPORTS, NODE_API_IMPORTS, SYSTEM_IMPORTS, type Target } from '../targets.mts';
import { compileStaged, refuseStaticConstructors, stage } from './stage.mts';

const ARM64 = '/usr/aarch64-linux-gnu/include';
const HEADERS = {
  x64: {
    c: ['/usr/include/x86_64-linux-gnu', '/usr/include'],
    cxx: ['/usr/include/c++/12', '/usr/include/x86_64-linux-gnu/c++/12'],
  },
  arm64: { c: [ARM64], cxx: [`${ARM64}/c++/12`, `${ARM64}/c++/12/aarch64-linux-gnu`] },
};

/** A text stub that stands for libSystem at link time. */
function libSystemStub(arch: string): string {
  const symbols = Object.values(SYSTEM_IMPORTS.darwin).flatMap((names) =>
    names.map((name) => `_${name}`),
  );
  return `--- !tapi-tbd
tbd-version: 4
targets: [ ${arch}-macos ]
install-name: /usr/lib/libSystem.B.dylib
current-version: 1292
exports:
  - targets: [ ${arch}-macos ]
    symbols: [ dyld_stub_binder, ${symbols.join(', ')} ]
...
`;
}

export async function buildMachO(target: Target, folder: string): Promise<string> {
  stage(target, folder);
  const objects = await compileStaged(target, folder, HEADERS[target.arch]);
  await refuseStaticConstructors(objects);

  const arch = target.arch === 'x64' ? 'x86_64' : 'arm64';
  const [stub, output] = [join(folder, 'libSystem.tbd'), join(folder, 'mldsa.node')];
  writeFileSync(stub, libSystemStub(arch));
  await run([
    'ld64.lld-19',
    ...`-arch ${arch} -platform_version macos 11.0 11.0`.split(' '),
    ...'-bundle -dead_strip -x -no_fixup_chains -adhoc_codesign'.split(' '),
    ...NODE_API_IMPORTS.flatMap((name) => ['-U', `_${name}`]),
    ...EXPORTS.flatMap((name) => ['-exported_symbol', `_${name}`]),
    ...objects,
    stub,
    '-o',
    output,
  ]);
  return output;
}
