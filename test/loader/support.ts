import { cpSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { root } from '../support/resources';

export const sourceBuild = join(root, 'build/Release/mldsa.node');
export const BUILT = 'build/Release/mldsa.node';

const isMusl =
  process.platform === 'linux' && !process.report.getReport().header.glibcVersionRuntime;
const tag = process.platform === 'linux' ? (isMusl ? '.musl' : '.glibc') : '';
/** Where this machine's prebuilt binary belongs. */
export const PREBUILT = `prebuilds/${process.platform}-${process.arch}/mldsa${tag}.node`;
export const LOCAL = PREBUILT.replace(/node$/, 'local.node');

/** Makes a package of the loader. A file is text, or `{ copy: path }`. */
export function layOut(folder, files) {
  const own = ['load', 'load-failure', 'bundle'].map((name) => `dist/addon/${name}.js`);
  const copies = Object.fromEntries(own.map((file) => [file, { copy: join(root, file) }]));
  for (const [file, content] of Object.entries({ ...copies, ...files })) {
    const path = join(folder, file);
    mkdirSync(dirname(path), { recursive: true });
    if (typeof content === 'string') writeFileSync(path, content, { mode: 0o755 });
    else cpSync(content.copy, path);
  }
}
