// Puts a check in the way of everything that electron-updater does with a channel file.
//
// Its public hook, `isUpdateSupported`, will not do: an app can replace it, a download does not ask
// it again, and version 7 installs a pending update without it. So three of its methods are wrapped.
import { describe } from '../common/arguments';
import type { Download } from './file-names';

interface Fetched {
  readonly info: unknown;
  readonly provider: { resolveFiles(info: unknown): Download[] };
}

interface Steps {
  getUpdateInfoAndProvider(): Promise<Fetched>;
  isUpdateAvailable(info: unknown): Promise<boolean>;
  doDownloadUpdate(options: { readonly updateInfoAndProvider: Fetched }): Promise<unknown>;
}

interface Updater extends Steps {
  readonly downloadPromise?: unknown;
  readonly downloadedUpdateHelper?: { readonly file: unknown } | null;
}

const STEPS = ['getUpdateInfoAndProvider', 'isUpdateAvailable', 'doDownloadUpdate'] as const;

function toUpdater(value: unknown): Updater {
  const updater = value as Updater | null | undefined;
  if (!updater || STEPS.some((name) => typeof updater[name] !== 'function')) {
    throw new TypeError(
      "the updater must be one from electron-updater 6 or 7, such as its autoUpdater (not Electron's " +
        `own); got ${describe(value)} that cannot be gated`,
    );
  }
  if (updater.downloadPromise || updater.downloadedUpdateHelper?.file) {
    throw new TypeError(
      'the updater has already begun a download: call requireSignedUpdates before checkForUpdates',
    );
  }
  return updater;
}

function downloadsOf({ info, provider }: Fetched): Download[] {
  try {
    return provider.resolveFiles(info);
  } catch {
    // The updater will fail in the same way, should it try to download.
    return [];
  }
}

/** Throws to refuse an update. */
type Check = (info: unknown, downloads: () => readonly Download[]) => void;

/** A second gate adds to the first. */
export function gate(value: unknown, check: Check): void {
  const updater = toUpdater(value);
  const { getUpdateInfoAndProvider, isUpdateAvailable, doDownloadUpdate } = updater;
  const gated: Steps = {
    async getUpdateInfoAndProvider(...args) {
      const fetched = await getUpdateInfoAndProvider.apply(updater, args);
      check(fetched.info, () => downloadsOf(fetched));
      return fetched;
    },
    // A check that is under way has passed the first step.
    async isUpdateAvailable(...args) {
      check(args[0], () => []);
      return isUpdateAvailable.apply(updater, args);
    },
    // A check that has ended has passed both, and the app's listeners may have changed its result.
    async doDownloadUpdate(...args) {
      const fetched = args[0].updateInfoAndProvider;
      check(fetched.info, () => downloadsOf(fetched));
      return doDownloadUpdate.apply(updater, args);
    },
  };
  for (const name of STEPS) {
    const readOnly = { value: gated[name], writable: false, configurable: true };
    Object.defineProperty(updater, name, readOnly);
  }
}
