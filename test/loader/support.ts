import { cpSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { buildSync } from 'esbuild';
import { CORE } from '../../scripts/core-layout.mts';
import { root } from '../support/resources';

export const sourceBuild = join(root, 'build/Release/mldsa.node');
export const BUILT = 'build/Release/mldsa.node';

const isMusl =
  process.platform === 'linux' && !process.report.getReport().header.glibcVersionRuntime;
const tag = process.platform === 'linux' ? (isMusl ? '.musl' : '.glibc') : '';
/** Where this machine's prebuilt binary belongs. */
export const PREBUILT = `prebuilds/${process.platform}-${process.arch}/mldsa${tag}.node`;
export const LOCAL = PREBUILT.replace(/node$/, 'local.node');

/** The loader alone, bundled. */
export const bundleLoader = (options = {}) =>
  buildSync({
    entryPoints: [join(root, 'lib/addon/load.ts')],
    bundle: true,
    platform: 'node',
    external: ['#bun-binaries'],
    write: false,
    ...options,
  }).outputFiles[0].text;

export const CORE_FILE = `dist/${CORE}.js`;
const loader = bundleLoader();

/** Makes a package of the loader. A file is text, or `{ copy: path }`. */
export function layOut(folder, files) {
  for (const [file, content] of Object.entries({ [CORE_FILE]: loader, ...files })) {
    const path = join(folder, file);
    mkdirSync(dirname(path), { recursive: true });
    if (typeof content === 'string') writeFileSync(path, content, { mode: 0o755 });
    else cpSync(content.copy, path);
  }
}
