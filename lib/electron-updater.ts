// Makes electron-updater refuse any update that the release key did not sign.
import { openAddon } from './addon/native';
import { describeName, toOptions } from './common/arguments';
import type { CompositePublicKey } from './composite';
import { gate } from './electron-updater/gate';
import { checkNames, checkUpdate, toTrustedKeys } from './electron-updater/trust';
import type { KeyInput } from './formats/types';
import type { PublicKey } from './keys/public-key';

/** electron-updater's `autoUpdater`, or an instance of one of its classes. */
export interface AppUpdater {
  checkForUpdates(): Promise<unknown>;
  downloadUpdate(): Promise<unknown>;
}

export interface SignedUpdateOptions {
  /** The app's identifier, as it is given to `mldsa sign-update --app`. */
  app: string;
  /** A signature by any one of these public keys is enough. */
  keys: readonly (PublicKey | CompositePublicKey | KeyInput)[];
}

/**
 * From now on, `updater.checkForUpdates()` rejects before any download, with an `MlDsaError` whose
 * code is `InvalidSignature`, unless one of `keys` signed that very update with `mldsa sign-update`.
 * @throws {TypeError} If an option is wrong, or the updater cannot be gated.
 * @throws {MlDsaError} If one of `keys` cannot be imported as a public key.
 */
export function requireSignedUpdates(updater: AppUpdater, options: SignedUpdateOptions): void {
  const { app, keys } = toOptions(options, ['app', 'keys']);
  if (typeof app !== 'string' || app === '') {
    throw new TypeError(`app must be the app's identifier; got ${describeName(app)}`);
  }
  const trusted = toTrustedKeys(keys);
  gate(updater, (update, downloads) => {
    checkUpdate(app, trusted, update);
    checkNames(downloads());
  });
}

openAddon();
