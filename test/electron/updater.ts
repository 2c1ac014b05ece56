// electron-updater's own classes in plain Node, as they are on a machine of our choice.
import { mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { folder } from './signing';
import { requireTool } from './tools';

export const UPDATERS = ['electron-updater-oldest', 'electron-updater', 'electron-updater-next'];

/** Until the test ends. */
export function pretendToBe(machine) {
  for (const [name, value] of Object.entries(machine)) {
    const real = process[name];
    Object.defineProperty(process, name, { value });
    onTestFinished(() => void Object.defineProperty(process, name, { value: real }));
  }
}

/** The updater's own executor, but for Electron's `net`. */
function executorOf(name) {
  const runtime = createRequire(requireTool.resolve(name))('builder-util-runtime');
  return new (class extends runtime.HttpExecutor {
    createRequest = (options, callback) => request({ ...options, agent: false }, callback);

    download(url, destination, options) {
      return options.cancellationToken.createPromise((resolve, reject, onCancel) => {
        const callback = (error) => (error ? reject(error) : resolve(destination));
        const target = runtime.configureRequestOptionsFromUrl(url.href, {});
        this.doDownload(target, { destination, options, onCancel, callback }, 0);
      });
    }

    async downloadToBuffer() {
      throw new Error('there are no block maps');
    }
  })();
}

/** The updater of version 1.0.0 of an app. */
export function newUpdater(name, feed, { kind = 'AppImageUpdater', ...machine } = {}) {
  const updaters = requireTool(name);
  const home = mkdtempSync(join(folder, 'home-'));
  const appUpdateConfigPath = join(home, 'app-update.yml');
  writeFileSync(appUpdateConfigPath, 'updaterCacheDirName: cache');
  vi.stubEnv('APPIMAGE', appUpdateConfigPath);
  const httpExecutor = executorOf(name);
  pretendToBe({ platform: 'linux', arch: 'x64', ...machine });
  const updater = new updaters[kind](null, {
    name: 'signer',
    version: '1.0.0',
    isPackaged: true,
    appUpdateConfigPath,
    userDataPath: home,
    baseCachePath: home,
    whenReady: async () => {},
    onQuit() {},
    quit() {},
  });
  Object.assign(updater, { httpExecutor, logger: null, disableDifferentialDownload: true });
  updater.setFeedURL(feed);
  return updater;
}

/** Checks for an update, and gives the bytes of each file that was downloaded. */
export async function download(updater) {
  const { downloadPromise } = await updater.checkForUpdates();
  return Object.values((await downloadPromise) ?? []).map((path) => readFileSync(path));
}
