// Packages the app for this machine, and prints the path of its executable.
import { join } from 'node:path';
import { packager } from '@electron/packager';
import { options } from './packager-options.mjs';

const name = 'signer';
const [folder] = await packager({
  dir: import.meta.dirname,
  out: join(import.meta.dirname, 'out'),
  name,
  overwrite: true,
  quiet: true,
  ...options,
});

const executable = { darwin: `${name}.app/Contents/MacOS/${name}`, win32: `${name}.exe` };
console.log(join(folder, executable[process.platform] ?? name));
