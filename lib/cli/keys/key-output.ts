// Writing the keys that a command makes.
import { encodeBase64, latin1 } from '../../formats/codec';
import { type Scratch, withScratch } from '../../formats/scratch';
import type { Jwk, Pkcs8Options } from '../../formats/types';
import {
  type CurrentPrivateKey,
  type CurrentPublicKey,
  identityOf,
  isComposite,
} from './algorithms';
import { note, printJson, warn } from '../terminal/console';
import { usageError } from '../failure';
import { findPublicName, formatOfName, mentionsPublic } from '../files/file-names';
import type { Arguments, Command } from '../arguments/options';
import { type Destination, checkDestination, isStdout, writeOutputs } from '../files/output';

const FORMATS = {
  public: ['pem', 'der', 'jwk', 'cose', 'raw'],
  private: ['pem', 'der', 'jwk', 'cose', 'seed', 'expanded', 'raw'],
} as const;
const COMPOSITE_FORMATS: readonly Format[] = ['pem', 'der', 'raw'];

type Kind = keyof typeof FORMATS;
export type Format = (typeof FORMATS)[Kind][number];

export const FORCE_OPTION: Command['options'] = {
  force: { help: 'replace a file that exists' },
};
export const FORM_OPTION: Command['options'] = {
  form: { value: 'FORM', help: 'what PKCS#8 holds: seed (default), expanded or both' },
};

/** Where and how a key is to be written. */
export interface Plan extends Destination {
  readonly format: Format;
  readonly form?: Pkcs8Options['form'];
}

export interface KeyOutput extends Destination {
  readonly key: Uint8Array | string | Jwk;
}

export function isPkcs8(format: Format): format is 'pem' | 'der' {
  return format === 'pem' || format === 'der';
}

export function formatOption(kind: Kind, args: Arguments): Format | undefined {
  return args.choice<Format>('format', FORMATS[kind]);
}

/** Checks all that can be known before a passphrase is asked for. */
export function planPublicKey(path: string, given: Format | undefined, args: Arguments): Plan {
  const format = given ?? formatOfName(path);
  const isBinary = format !== 'pem' && format !== 'jwk';
  if (isBinary && isStdout(path) && process.stdout.isTTY && !args.has('json')) {
    throw usageError(`--format ${format} is binary: give --out FILE, or redirect the output`);
  }
  const plan = { path, format, replace: args.has('force') };
  checkDestination(plan);
  return plan;
}

/** The same for a private key. Neither `--form` nor encryption may be dropped in silence. */
export function planPrivateKey(path: string, encrypt: boolean, args: Arguments): Plan {
  const publicName = findPublicName(path);
  if (publicName !== undefined) {
    throw usageError(
      `cannot write ${publicName}: its name says public, and this is a private key. ` +
        'Choose another name, or write the public key with `mldsa pubkey`',
    );
  }
  const plan = planPublicKey(path, formatOption('private', args), args);
  const { format } = plan;
  const form = args.choice('form', ['seed', 'expanded', 'both'] as const);
  if (!isPkcs8(format)) {
    if (encrypt) throw usageError(`the ${format} format cannot be encrypted; pem and der can`);
    if (form !== undefined) throw usageError(`--form is for pem and der, not for ${format}`);
  }
  return { ...plan, form, secret: true };
}

/** The checks that must wait for the key's algorithm. */
export function checkPlan({ format, form, secret }: Plan, key: { algorithm: string }): void {
  if (!isComposite(key)) {
    if (secret && format === 'raw')
      throw usageError('--format for the bytes of an ML-DSA private key is seed or expanded');
  } else if (!COMPOSITE_FORMATS.includes(format)) {
    throw usageError(`a composite key has no ${format} format; it has pem, der and raw`);
  } else if (form !== undefined) {
    throw usageError('--form is for ML-DSA keys; a composite key has only one form');
  }
}

/** The two families' `export`, with a format that `checkPlan` has allowed. */
interface Exporter {
  export(format: Format, options?: Pkcs8Options): KeyOutput['key'];
}

export function encodePrivateKey(
  key: CurrentPrivateKey,
  plan: Plan,
  passphrase: Uint8Array | undefined,
  scratch: Scratch,
): KeyOutput {
  checkPlan(plan, key);
  const { format, form } = plan;
  const options = isPkcs8(format) ? { passphrase, ...(form && { form }) } : undefined;
  const encoded = (key as Exporter).export(format, options);
  return { ...plan, key: encoded instanceof Uint8Array ? scratch.keep(encoded) : encoded };
}

export function encodePublicKey(key: CurrentPublicKey, plan: Plan): KeyOutput {
  checkPlan(plan, key);
  return { ...plan, key: (key as Exporter).export(plan.format) };
}

/** With `--json`, a key that is bound for standard output goes inside the JSON. */
export async function writeKeys(
  outputs: readonly KeyOutput[],
  publicKey: CurrentPublicKey,
  args: Arguments,
): Promise<void> {
  const inJson = ({ path }: KeyOutput): boolean => args.has('json') && isStdout(path);
  await writeOutputs(
    outputs
      .filter((output) => !inJson(output))
      .map(({ key, ...destination }) => ({
        ...destination,
        data: isJwk(key) ? `${JSON.stringify(key, undefined, 2)}\n` : key,
      })),
  );
  for (const { path, secret } of outputs) {
    if (secret && mentionsPublic(path))
      warn(`Warning: ${path} holds a private key, whatever its name suggests. Keep it secret.`);
  }
  const identity = identityOf(publicKey);
  const { algorithm, thumbprint, fingerprint } = identity;
  if (args.has('json')) {
    const members = outputs.map(({ key, path, secret }) => {
      const name = secret ? 'privateKey' : 'publicKey';
      return isStdout(path) ? [name, forJson(key)] : [`${name}File`, path];
    });
    return printJson({ ...identity, ...Object.fromEntries(members) });
  }
  const files = outputs.filter(({ path }) => !isStdout(path));
  for (const { path, secret } of files) {
    note(`Wrote the ${algorithm} ${secret ? 'private' : 'public'} key to ${path}`);
  }
  if (files.length > 0)
    note(thumbprint ? `Thumbprint: ${thumbprint}` : `Fingerprint: ${fingerprint}`);
}

function isJwk(key: KeyOutput['key']): key is Jwk {
  return typeof key === 'object' && 'kty' in key;
}

function forJson(key: KeyOutput['key']): string | Jwk {
  if (typeof key === 'string' || isJwk(key)) return key;
  return withScratch((scratch) => latin1(encodeBase64(key, 'standard', scratch)));
}
