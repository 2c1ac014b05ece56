// Linux. prebuildify builds for glibc from binding.gyp. musl gets the same objects, linked again:
// no structure of libc's crosses the few imports.
import { cpSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, run } from '../../tools.mts';
import { CLANG, CORE_FLAGS, GLUE_FLAGS } from '../flags.mts';
import { muslLibc } from '../musl.mts';
import { EXPORTS, NODE_API_HEADERS, type Target } from '../targets.mts';
import { stage } from './stage.mts';

const LINK_FLAGS = [
  '--strip-all',
  '--gc-sections',
  '--as-needed',
  '--hash-style=gnu',
  '--eh-frame-hdr',
  '-znow',
  '-zrelro',
  '-znoexecstack',
];

/** In place of Node's own, whose flags change with its version and would be added to ours. */
const COMMON_GYPI = {
  variables: { standalone_static_library: 0 },
  target_defaults: { default_configuration: 'Release', configurations: { Release: {} } },
};

export async function buildWithPrebuildify(target: Target, folder: string): Promise<string> {
  stage(target, folder);
  cpSync(join(ROOT, 'binding.gyp'), join(folder, 'binding.gyp'));
  const headers = join(folder, 'node/include/node');
  cpSync(NODE_API_HEADERS, headers, { recursive: true });
  writeFileSync(join(headers, 'common.gypi'), JSON.stringify(COMMON_GYPI));
  writeFileSync(join(headers, 'config.gypi'), JSON.stringify({ variables: {} }));
  writeFileSync(join(folder, 'exports.map'), `{ global: ${EXPORTS.join('; ')}; local: *; };\n`);

  const compiler = `${CLANG} --target=${target.triple}`;
  const linkFlags = [...LINK_FLAGS, '--version-script=../exports.map'];
  await run(
    [
      process.execPath,
      join(ROOT, 'node_modules/prebuildify/bin.js'),
      `--cwd=${folder}`,
      `--target=${process.versions.node}`,
      `--arch=${target.arch}`,
      '--name=mldsa',
      '--napi',
      '--tag-libc',
    ],
    {
      npm_config_nodedir: join(folder, 'node'),
      CC: compiler,
      CXX: compiler,
      AR: 'llvm-ar-19',
      CPPFLAGS: '',
      CFLAGS: CORE_FLAGS.join(' '),
      CXXFLAGS: GLUE_FLAGS.join(' '),
      LDFLAGS: `-fuse-ld=lld -nostartfiles -static-libgcc -Wl,${linkFlags.join(',')}`,
    },
  );
  return join(folder, target.file);
}

/** `folder` is where buildWithPrebuildify has worked. */
export async function relinkForMusl(target: Target, folder: string): Promise<string> {
  const built = join(folder, 'build/Release/obj.target');
  const objects = readdirSync(built, { recursive: true, encoding: 'utf8' })
    .filter((file) => file.endsWith('.o'))
    .toSorted()
    .map((file) => join(built, file));
  const output = join(folder, target.file);
  await run([
    'ld.lld-19',
    '-shared',
    ...LINK_FLAGS,
    `--version-script=${join(folder, 'exports.map')}`,
    ...objects,
    // By -l and not by path, or the path would become the name of the needed library.
    `-L${join(muslLibc(target.arch), '..')}`,
    '-lc',
    '-o',
    output,
  ]);
  return output;
}
