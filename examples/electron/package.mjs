// Packages the app for this machine, and prints the path of its executable.
import { join } from 'node:path';
import { packager } from '@electron/packager';

const name = 'signer';
const [folder] = await packager({
  dir: import.meta.dirname,
  out: join(import.meta.dirname, 'out'),
  name,
  overwrite: true,
  quiet: true,
  // The system can load a binary only from a real file.
  asar: { unpack: '*.node' },
});

const executable = { darwin: `${name}.app/Contents/MacOS/${name}`, win32: `${name}.exe` };
console.log(join(folder, executable[process.platform] ?? name));
