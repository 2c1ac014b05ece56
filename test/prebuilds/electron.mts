// The three ways in which Electron loads the binary, with the Electron that the example installs.
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { ROOT } from '../../scripts/tools.mts';
import type { Launch } from './launch.mts';

const fromExample = createRequire(join(ROOT, 'examples/electron/package.json'));

interface Asar {
  createPackageWithOptions(
    folder: string,
    archive: string,
    options: { unpack: string },
  ): Promise<unknown>;
}

let archived: Promise<string> | undefined;

async function archive(app: string): Promise<string> {
  const asar = (await import(pathToFileURL(fromExample.resolve('@electron/asar')).href)) as Asar;
  await asar.createPackageWithOptions(app, `${app}.asar`, { unpack: '*.node' });
  return `${app}.asar`;
}

function launch(how: string, start: (app: string) => Promise<string[]>): Launch {
  return {
    runtime: 'electron',
    how,
    native: true,
    // Chromium's sandbox needs a set-up that CI machines lack, and it confines only renderers.
    prepare: async (app) => ({
      command: [fromExample('electron') as string, '--no-sandbox', ...(await start(app))],
    }),
  };
}

export const ELECTRON_LAUNCHES: readonly Launch[] = [
  launch('main process', async (app) => [app]),
  launch('utility process', async (app) => [app, '--utility']),
  launch('in an asar', async (app) => [await (archived ??= archive(app))]),
];
