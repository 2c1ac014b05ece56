// node lay-out.mjs PLATFORM ARCH, in a project.
// Lays out its app as @electron/packager does, less Electron itself, in out/ARCH.app.
import { mkdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { makeUniversalApp } from '@electron/universal';
// It is not among its package's exports.
import { App } from './node_modules/@electron/packager/dist/platform.js';

const [platform, arch] = process.argv.slice(2);
const { options } = await import(pathToFileURL('packager-options.mjs'));
const [dir, out] = [resolve('.'), resolve('out')];

async function layOut(slice) {
  const folder = join(out, `${slice}.app`);
  const resourcesDir = join(folder, 'Contents/Resources');
  mkdirSync(resourcesDir, { recursive: true });
  const app = new App({ ...options, dir, out, name: 'signer', platform, arch: slice });
  Object.defineProperties(app, {
    resourcesDir: { value: resourcesDir },
    stagingPath: { value: folder },
  });
  await app.buildApp();
  return folder;
}

if (arch === 'universal') {
  const [x64AppPath, arm64AppPath] = [await layOut('x64'), await layOut('arm64')];
  const outAppPath = join(out, 'universal.app');
  // It needs macOS only for lipo, which it has no reason to call here.
  Object.defineProperty(process, 'platform', { value: 'darwin' });
  await makeUniversalApp({ ...options.osxUniversal, x64AppPath, arm64AppPath, outAppPath });
} else {
  await layOut(arch);
}
