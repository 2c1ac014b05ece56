// Compiles a back end's source to LLVM IR. The only pass is mem2reg, which puts variables in
// registers, so each operation of the source is still there.
import { readFileSync } from 'node:fs';
import { join, normalize } from 'node:path';
import { CLANG } from '../../scripts/prebuilds/flags.mts';
import { type Command, CORE_SOURCES, ROOT, compile, run } from '../../scripts/tools.mts';

/** Each table of kernels, and the macros that make entries.c choose it. */
const MACROS = {
  portable: [],
  avx2: ['PROVE_AVX2'],
  avx512: ['PROVE_AVX512'],
  neon: ['PROVE_NEON=false'],
  'neon-sha3': ['PROVE_NEON=true'],
  'neon-apple': ['PROVE_NEON=true', 'MLDSA_NEON_FAST_SHA3'],
};
export type Backend = keyof typeof MACROS;
export const BACKENDS = Object.keys(MACROS).filter((name): name is Backend => name in MACROS);

export const isArm = (backend: Backend): boolean => backend.startsWith('neon');

export const clangFor = (backend: Backend): Command => [
  CLANG,
  `--target=${isArm(backend) ? 'aarch64' : 'x86_64'}-linux-gnu`,
];

const UNOPTIMISED = ['-O0', '-Xclang', '-disable-O0-optnone', '-Xclang', '-disable-llvm-passes'];

function sourcesOf(backend: Backend): string[] {
  const folder = isArm(backend) ? 'neon' : backend;
  const wanted = new RegExp(`^native/(backends/(tables|portable/sample|${folder}/)|core/params)`);
  return ['native/test/proofs/entries.c', ...CORE_SOURCES.filter((file) => wanted.test(file))];
}

export interface Build {
  readonly backend: Backend;
  readonly objects: ReadonlyMap<string, string>;
  readonly module: string;
}

/** A build that differs from `original` in reading `replacement` wherever it would read `file`. */
export interface Variation {
  readonly original: Build;
  readonly file: string;
  readonly replacement: string;
}

/** Whether compiling `source` read `file`, by the list that the compiler's -MD wrote. */
function reads({ objects }: Build, source: string, file: string): boolean {
  const list = readFileSync(join(ROOT, objects.get(source) ?? '').replace(/o$/, 'd'), 'utf8');
  return list.split(/\s+/).some((path) => normalize(path) === file);
}

export async function build(
  backend: Backend,
  folder: string,
  variation?: Variation,
): Promise<Build> {
  const compiler = [
    ...clangFor(backend),
    ...UNOPTIMISED,
    '-std=c11',
    '-ffreestanding',
    '-emit-llvm',
  ];
  compiler.push('-MD', '-DMLDSA_TAINT', ...MACROS[backend].map((macro) => `-D${macro}`));
  let sources = sourcesOf(backend);
  if (variation !== undefined) {
    const { file, replacement } = variation;
    compiler.push('-Xclang', '-remap-file', '-Xclang', `${join(ROOT, file)};${replacement}`);
    sources = sources.filter((source) => reads(variation.original, source, file));
  }
  const objects = new Map(variation?.original.objects);
  for (const [i, object] of (await compile(compiler, sources, folder)).entries()) {
    objects.set(sources[i] ?? '', object);
  }
  const [linked, text] = [join(folder, 'linked.bc'), join(folder, 'module.ll')];
  await run(['llvm-link-19', ...objects.values(), '-o', linked]);
  await run(['opt-19', '-passes=mem2reg', '-S', linked, '-o', text]);
  return { backend, objects, module: readFileSync(text, 'utf8') };
}
