// Reading the key that a command is given.
import { ALGORITHMS } from '../common/algorithms';
import { MlDsaError } from '../common/errors';
import { findKeys } from '../formats/detect';
import { pickPrivateKey, pickPublicKey } from '../formats/import';
import type { KeyEntry, PrivateForm } from '../formats/material';
import type { Scratch } from '../formats/scratch';
import type { PrivateKey, PublicKey } from '../index';
import { note } from './console';
import { Failure, codeOf } from './failure';
import { nameOf, readSmall } from './input';
import { library } from './library';
import type { Arguments, Command } from './options';
import { PASSPHRASE_OPTIONS, existingPassphrase, oddityOf } from './passphrase';

export const KEY_OPTIONS: Command['options'] = {
  algorithm: { short: 'a', value: 'NAME', help: 'refuse any other set; a bare seed needs this' },
  ...PASSPHRASE_OPTIONS,
};

export interface KeyFile {
  readonly entry: KeyEntry;
  readonly publicKey: PublicKey;
  readonly privateKey?: PrivateKey;
  readonly form?: PrivateForm;
  /** What opened it, if it was encrypted. */
  readonly passphrase?: Uint8Array | undefined;
}

/** Which key to take from a file that has both kinds, and whether the other kind will do. */
export type Wanted = 'private' | 'prefer private' | 'prefer public';

async function pickKey(
  found: readonly KeyEntry[],
  name: string,
  wanted: Wanted,
  args: Arguments,
  scratch: Scratch,
): Promise<KeyFile> {
  const algorithm = args.choice('algorithm', ALGORITHMS);
  const has = (kind: KeyEntry['kind']): boolean => found.some((entry) => entry.kind === kind);
  if (wanted === 'prefer public' ? has('public') : wanted !== 'private' && !has('private')) {
    const { key, entry } = pickPublicKey(library().PublicKey, found, { algorithm });
    if (entry.structure === 'certificate') {
      note(`Note: the key is from the certificate in ${name}, which is not itself validated.`);
    }
    return { entry, publicKey: key };
  }
  const pick = (passphrase?: Uint8Array): KeyFile => {
    const { key, ...origin } = pickPrivateKey(
      library().PrivateKey,
      found,
      { algorithm, passphrase },
      scratch,
    );
    scratch.defer(() => key.destroy());
    return { ...origin, publicKey: key.publicKey, privateKey: key, passphrase };
  };
  try {
    // Without a passphrase first, so that nobody types one for a file that cannot be opened.
    return pick();
  } catch (error) {
    if (codeOf(error) !== 'PassphraseRequired') throw error;
  }
  const passphrase = await existingPassphrase(args, name, scratch);
  try {
    return pick(passphrase);
  } catch (error) {
    const oddity = codeOf(error) === 'IncorrectPassphrase' && oddityOf(passphrase);
    if (!oddity) throw error;
    throw new MlDsaError('IncorrectPassphrase', `the passphrase is wrong; note that it ${oddity}`);
  }
}

/** The private key, if there is one, lasts until `scratch` is wiped. */
export async function parseKeyFile(
  content: Uint8Array,
  path: string,
  wanted: Wanted,
  args: Arguments,
  scratch: Scratch,
): Promise<KeyFile> {
  try {
    return await pickKey(findKeys(content, scratch), nameOf(path), wanted, args, scratch);
  } catch (error) {
    if (!(error instanceof MlDsaError)) throw error;
    throw new Failure(error.code, `${nameOf(path)}: ${error.message}`);
  }
}

export async function readKeyFile(
  path: string,
  wanted: Wanted,
  args: Arguments,
  scratch: Scratch,
): Promise<KeyFile> {
  return parseKeyFile(await readSmall(path, 'a key', scratch), path, wanted, args, scratch);
}
