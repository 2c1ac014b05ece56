// Reading the key that a command is given.
import { codeOf, nameOf } from '../../common/files';
import { withArticle } from '../../common/algorithms';
import { MlDsaError } from '../../common/errors';
import { findKeys } from '../../formats/detect';
import { pickPrivateKey, pickPublicKey } from '../../formats/import';
import type { KeyEntry, PrivateForm } from '../../formats/material';
import type { Scratch } from '../../formats/scratch';
import type { PickOptions } from '../../formats/select';
import {
  ANY_FAMILY,
  type AnyPrivateKey,
  type AnyPublicKey,
  type CurrentPrivateKey,
  type CurrentPublicKey,
  PRIVATE_KEYS,
  PUBLIC_KEYS,
  algorithmOption,
  isLegacy,
} from './algorithms';
import { note } from '../terminal/console';
import { Failure } from '../failure';
import { readSmall, readVariable } from '../files/input';
import type { Arguments, Command } from '../arguments/options';
import { PASSPHRASE_OPTIONS, Passphrases } from './passphrase';

const KIDS_SHOWN = 10;
const MAX_KID_SHOWN = 256;

export const KEY_OPTIONS: Command['options'] = {
  'key-env': { value: 'NAME', help: 'the key is in this environment variable, not in a file' },
  kid: { value: 'TEXT', help: 'choose the key with this ID from a key set' },
  'kid-hex': { value: 'HEX', help: 'the same, as bytes' },
  algorithm: { short: 'a', value: 'NAME', help: 'refuse any other; a bare seed needs this' },
  ...PASSPHRASE_OPTIONS,
};

export interface KeyFile<Public = AnyPublicKey, Private = AnyPrivateKey> {
  /** How messages name it. */
  readonly name: string;
  readonly entry: KeyEntry;
  /** Whether there is a private key in the input, even if a public one was taken. */
  readonly holdsSecret: boolean;
  readonly publicKey: Public;
  readonly privateKey?: Private;
  readonly form?: PrivateForm;
  /** What opened it, if it was encrypted. */
  readonly passphrase?: Uint8Array | undefined;
}

export type CurrentKeyFile = KeyFile<CurrentPublicKey, CurrentPrivateKey>;

interface SetMember {
  readonly kid: Uint8Array | undefined;
  readonly key?: KeyFile;
  readonly error?: unknown;
}

/** Which key to take from a file that has both kinds, and whether the other kind will do. */
type Wanted = 'private' | 'prefer private' | 'prefer public';

export interface Source {
  readonly name: string;
  readonly content: Uint8Array;
}

/** The file of `--key`. Undefined stands for `--key-env`. */
export function keyPathOf(args: Arguments, purpose: string): string | undefined {
  args.atMostOneOf('key', 'key-env');
  return args.has('key-env') ? undefined : args.required('key', purpose);
}

/** The file at `path`, or with no path the variable of `--key-env`. */
export async function readSource(
  path: string | undefined,
  what: string,
  args: Arguments,
  scratch: Scratch,
): Promise<Source> {
  if (path !== undefined)
    return { name: nameOf(path), content: await readSmall(path, what, scratch) };
  const variable = args.get('key-env')!;
  return { name: `$${variable}`, content: readVariable(variable, 'key-env', scratch) };
}

/** People paste these into a shell, and the key set may be someone else's. */
export function spellKid(kid: Uint8Array): { kid?: string; kidHex?: string } {
  if (kid.length === 0 || kid.length > MAX_KID_SHOWN) return {};
  const bytes = Buffer.from(kid);
  const text = bytes.toString();
  return /^[\p{L}\w.:@/+=-]+$/u.test(text) ? { kid: text } : { kidHex: bytes.toString('hex') };
}

function listKids(found: readonly KeyEntry[]): string {
  const options = found.flatMap((entry) => {
    const { kid, kidHex } = entry.kid ? spellKid(entry.kid) : {};
    if (kid === undefined) return kidHex === undefined ? [] : `--kid-hex ${kidHex}`;
    return `--kid${kid.startsWith('-') ? '=' : ' '}${kid}`;
  });
  if (options.length === 0) return '';
  return ` (${options.slice(0, KIDS_SHOWN).join(', ')}${options.length > KIDS_SHOWN ? ', ...' : ''})`;
}

export class KeyReader {
  readonly #args: Arguments;
  readonly #scratch: Scratch;
  readonly #options: PickOptions;
  readonly #passphrases: Passphrases;

  constructor(args: Arguments, scratch: Scratch) {
    this.#args = args;
    this.#scratch = scratch;
    this.#passphrases = new Passphrases(args, scratch);
    this.#options = {
      family: ANY_FAMILY,
      algorithm: algorithmOption(args, ANY_FAMILY.names),
      kid: args.bytes('kid', scratch),
    };
  }

  /** A private key lasts until the command ends. `path` is as for `readSource`. */
  async read(
    path: string | undefined,
    wanted: Wanted,
    beforeUnlocking?: () => void,
  ): Promise<KeyFile> {
    const source = await readSource(path, 'a key', this.#args, this.#scratch);
    return this.parse(source, wanted, this.#scratch, beforeUnlocking);
  }

  /** Refuses a key from before FIPS 204, with which the command makes nothing new. */
  async readCurrent(...request: Parameters<KeyReader['read']>): Promise<CurrentKeyFile> {
    const file = await this.read(...request);
    if (!isLegacy(file.publicKey)) return file as CurrentKeyFile;
    throw new Failure(
      'WrongAlgorithm',
      `${file.name}: this is ${withArticle(file.publicKey.algorithm)} key, from before FIPS 204. ` +
        "Only inspect and verify take it; in a program, 'mldsa/legacy' signs with it",
    );
  }

  /** `beforeUnlocking` may refuse an encrypted key before anyone types its passphrase. */
  async parse(
    { name, content }: Source,
    wanted: Wanted,
    scratch: Scratch,
    beforeUnlocking?: () => void,
  ): Promise<KeyFile> {
    let found: readonly KeyEntry[] = [];
    try {
      found = findKeys(content, scratch);
      const has = (kind: KeyEntry['kind']): boolean => found.some((entry) => entry.kind === kind);
      const facts = { name, holdsSecret: has('private') };
      const pick = async (kind: KeyEntry['kind']): Promise<KeyFile> => ({
        ...facts,
        ...(kind === 'public'
          ? this.#pickPublic(found, name)
          : await this.#pickPrivate(found, name, scratch, beforeUnlocking)),
      });
      if (wanted === 'private') return await pick('private');
      const [first, second] =
        wanted === 'prefer public'
          ? (['public', 'private'] as const)
          : (['private', 'public'] as const);
      if (!has(first)) return await pick(second);
      return await pick(first).catch((error: unknown) => {
        // In a key set, the key that was chosen may be of the other kind.
        if (codeOf(error) === 'WrongKeyType') return pick(second);
        throw error;
      });
    } catch (error) {
      if (!(error instanceof MlDsaError)) throw error;
      const kids = /\bkid\b/.test(error.message) ? listKids(found) : '';
      throw new Failure(error.code, `${name}: ${error.message}${kids}`);
    }
  }

  /** Each key of a key set, or why it cannot be used. Empty for other input, and with `--kid`. */
  async parseSet({ name, content }: Source, scratch: Scratch): Promise<SetMember[]> {
    let found: readonly KeyEntry[];
    try {
      found = this.#options.kid === undefined ? findKeys(content, scratch) : [];
    } catch {
      // `parse` says why.
      return [];
    }
    const open = async (entry: KeyEntry): Promise<SetMember> => {
      const { kid, kind } = entry;
      try {
        const picked =
          kind === 'public'
            ? this.#pickPublic([entry], name)
            : await this.#pickPrivate([entry], name, scratch);
        return { kid, key: { name, holdsSecret: kind === 'private', ...picked } };
      } catch (error) {
        return { kid, error };
      }
    };
    return Promise.all(found.filter(({ isInSet }) => isInSet).map(open));
  }

  #pickPublic(found: readonly KeyEntry[], name: string): Pick<KeyFile, 'entry' | 'publicKey'> {
    const { key, entry } = pickPublicKey(PUBLIC_KEYS, found, this.#options);
    if (entry.structure.startsWith('certificate')) {
      note(
        `Note: the key is from the ${entry.structure} in ${name}, which is not itself validated.`,
      );
    }
    return { entry, publicKey: key };
  }

  async #pickPrivate(
    found: readonly KeyEntry[],
    name: string,
    scratch: Scratch,
    beforeUnlocking?: () => void,
  ): Promise<Omit<KeyFile, 'name' | 'holdsSecret'>> {
    const pick = (passphrase?: Uint8Array): Omit<KeyFile, 'name' | 'holdsSecret'> => {
      const options = { ...this.#options, passphrase };
      const { key, ...origin } = pickPrivateKey(PRIVATE_KEYS, found, options, scratch);
      scratch.defer(() => key.destroy());
      return { ...origin, publicKey: key.publicKey, privateKey: key, passphrase };
    };
    try {
      // Without a passphrase first, so that nobody types one for a file that cannot be opened.
      return pick();
    } catch (error) {
      if (codeOf(error) !== 'PassphraseRequired') throw error;
    }
    beforeUnlocking?.();
    return this.#passphrases.unlock(name, pick);
  }
}
