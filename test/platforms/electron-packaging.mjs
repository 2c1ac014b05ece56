// node electron-packaging.mjs APP OUT PLATFORM ARCH [all]
// Lays out an app with Electron's own tools, less Electron itself, and prints what they select.
// With `all`, it does so without the example's hook and settings.
import { mkdirSync, readdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { makeUniversalApp } from '@electron/universal';
import { options as example } from '../../examples/electron/packager-options.mjs';
// These two are not among their packages' exports.
import { App } from './node_modules/@electron/packager/dist/platform.js';
import { getFilesToSign } from './node_modules/@electron/windows-sign/dist/files.js';

const [dir, out, platform, arch, all] = process.argv.slice(2);
const options = all ? { asar: example.asar } : example;

async function layOut(slice) {
  const folder = join(out, `${slice}.app`);
  const resourcesDir = join(folder, platform === 'darwin' ? 'Contents/Resources' : 'resources');
  mkdirSync(resourcesDir, { recursive: true });
  const app = new App({
    ...options,
    dir,
    out,
    name: 'signer',
    platform,
    arch: slice,
    prune: false,
  });
  Object.defineProperties(app, {
    resourcesDir: { value: resourcesDir },
    stagingPath: { value: folder },
  });
  await app.buildApp();
  return folder;
}

async function merge() {
  const [x64AppPath, arm64AppPath] = [await layOut('x64'), await layOut('arm64')];
  const outAppPath = join(out, 'universal.app');
  // It needs macOS only for lipo, which it has no reason to call here.
  Object.defineProperty(process, 'platform', { value: 'darwin' });
  await makeUniversalApp({ ...options.osxUniversal, x64AppPath, arm64AppPath, outAppPath });
  return outAppPath;
}

const appDirectory = await (arch === 'universal' ? merge() : layOut(arch));
const files =
  platform === 'win32'
    ? getFilesToSign({ appDirectory })
    : readdirSync(appDirectory, { recursive: true }).filter((file) => file.endsWith('.node'));
console.log(
  files
    .map((file) => `${basename(dirname(file))}/${basename(file)}`)
    .toSorted()
    .join(' '),
);
