// prebuilds/targets.json, typed.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { ROOT } from '../tools.mts';

export type Platform = 'linux' | 'darwin' | 'win32';
export type Arch = 'x64' | 'arm64';

/** One way to run a binary. */
export interface Run {
  /** A dependency in test/platforms/package.json. */
  readonly runtime: string;
  readonly via: 'direct' | 'musl' | 'wine' | 'wine-renamed' | 'loader';
  /** Runs under qemu, as this CPU. */
  readonly cpu?: string;
  /** The test loader denies that the CPU has the SHA3 instructions. */
  readonly hideSha3?: boolean;
  /** Runs only this back end, which the package must choose unasked. Otherwise all are run. */
  readonly chooses?: string;
}

export interface Target {
  /** Such as linux-x64-musl or darwin-arm64. */
  readonly name: string;
  /** From the package's root, with forward slashes. */
  readonly file: string;
  readonly platform: Platform;
  readonly arch: Arch;
  readonly libc?: 'glibc' | 'musl';
  readonly triple: string;
  readonly builder: 'prebuildify' | 'relink' | 'mach-o' | 'pe';
  readonly runs: readonly Run[];
}

const table = JSON.parse(readFileSync(join(ROOT, 'prebuilds/targets.json'), 'utf8')) as {
  glibcCeiling: string;
  imports: Record<Platform, Record<string, readonly string[]>>;
  targets: Omit<Target, 'name' | 'file'>[];
};

export const GLIBC_CEILING = table.glibcCeiling;

/** What a binary may import from the system, by library. */
export const SYSTEM_IMPORTS = table.imports;

export const EXPORTS: readonly string[] = [
  'napi_register_module_v1',
  'node_api_module_get_api_version_v1',
];

const nodeApiHeaders = createRequire(import.meta.url)('node-api-headers') as {
  include_dir: string;
  symbols: { v8: Record<string, string[]> };
};

export const NODE_API_HEADERS: string = nodeApiHeaders.include_dir;

/** Node-API 8, less the external buffers that Electron forbids. */
export const NODE_API_IMPORTS: readonly string[] = Object.values(nodeApiHeaders.symbols.v8)
  .flat()
  .filter((name) => !/^napi_create_external_\w*buffer$/.test(name));

export const TARGETS: readonly Target[] = table.targets.map((target) => {
  const { platform, arch, libc } = target;
  return {
    ...target,
    name: `${platform}-${arch}${libc ? `-${libc}` : ''}`,
    file: `prebuilds/${platform}-${arch}/mldsa${libc ? `.${libc}` : ''}.node`,
  };
});

/** The named targets, or all if none is named. */
export function selectTargets(names: readonly string[]): readonly Target[] {
  const known = TARGETS.map(({ name }) => name);
  const unknown = names.find((name) => !known.includes(name));
  if (unknown !== undefined) {
    throw new Error(`there is no target "${unknown}"; there are ${known.join(', ')}`);
  }
  return TARGETS.filter(({ name }) => names.length === 0 || names.includes(name));
}

export const binaryOf = (target: Target, root: string = ROOT): string => join(root, target.file);

/** Where an unchecked build for the same platform would lie. */
export const localBuildOf = (target: Target): string =>
  binaryOf(target).replace(/node$/, 'local.node');
