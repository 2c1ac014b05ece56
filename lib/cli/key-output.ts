// Writing the keys that a command makes.
import { extname } from 'node:path';
import { encodeBase64, latin1 } from '../formats/codec';
import { type Scratch, withScratch } from '../formats/scratch';
import type { Jwk, Pkcs8Options, PrivateKey, PublicKey } from '../index';
import { note, printJson } from './console';
import { usageError } from './failure';
import type { Arguments, Command } from './options';
import { type Destination, checkDestination, isStdout, writeOutputs } from './output';

export const PUBLIC_FORMATS = ['pem', 'der', 'jwk', 'raw'] as const;
export const PRIVATE_FORMATS = ['pem', 'der', 'jwk', 'seed', 'expanded'] as const;
type PublicFormat = (typeof PUBLIC_FORMATS)[number];
type PrivateFormat = (typeof PRIVATE_FORMATS)[number];

export const FORCE_OPTION: Command['options'] = {
  force: { help: 'replace a file that exists' },
};
export const FORM_OPTION: Command['options'] = {
  form: { value: 'FORM', help: 'what PKCS#8 holds: seed (default), expanded or both' },
};

export interface KeyOutput extends Destination {
  readonly key: Uint8Array | string | Jwk;
}

export function formatOfName(path: string): 'pem' | 'der' | 'jwk' {
  const extension = extname(path).toLowerCase();
  if (extension === '.der') return 'der';
  return extension === '.jwk' || extension === '.json' ? 'jwk' : 'pem';
}

/** Checks all that can be known before a passphrase is asked for. */
export function keyDestination(
  path: string,
  format: PublicFormat | PrivateFormat,
  args: Arguments,
): Destination {
  const isBinary = format !== 'pem' && format !== 'jwk';
  if (isBinary && isStdout(path) && process.stdout.isTTY && !args.has('json')) {
    throw usageError(`--format ${format} is binary: give --out FILE, or redirect the output`);
  }
  const destination = { path, replace: args.has('force') };
  checkDestination(destination);
  return destination;
}

export function isPkcs8(format: PrivateFormat): format is 'pem' | 'der' {
  return format === 'pem' || format === 'der';
}

/** The value of `--form`. Neither it nor encryption may be dropped in silence. */
export function checkPkcs8Options(
  format: PrivateFormat,
  encrypt: boolean,
  args: Arguments,
): Pkcs8Options['form'] {
  const form = args.choice('form', ['seed', 'expanded', 'both'] as const);
  if (isPkcs8(format)) return form;
  if (encrypt) throw usageError(`the ${format} format cannot be encrypted; pem and der can`);
  if (form !== undefined) throw usageError(`--form is for pem and der, not for ${format}`);
  return undefined;
}

export function encodePrivateKey(
  key: PrivateKey,
  format: PrivateFormat,
  options: Pkcs8Options,
  scratch: Scratch,
): KeyOutput['key'] {
  if (format === 'jwk') return key.export(format);
  if (format === 'pem') return key.export(format, options);
  return scratch.keep(format === 'der' ? key.export(format, options) : key.export(format));
}

export function encodePublicKey(key: PublicKey, format: PublicFormat): KeyOutput['key'] {
  if (format === 'jwk') return key.export(format);
  return format === 'pem' ? key.export(format) : key.export(format);
}

/** With `--json`, a key that is bound for standard output goes inside the JSON. */
export async function writeKeys(
  outputs: readonly KeyOutput[],
  publicKey: PublicKey,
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
  const { algorithm } = publicKey;
  const thumbprint = publicKey.thumbprint();
  if (args.has('json')) {
    const members = outputs.map(({ key, path, secret }) => {
      const name = secret ? 'privateKey' : 'publicKey';
      return isStdout(path) ? [name, forJson(key)] : [`${name}File`, path];
    });
    return printJson({ algorithm, thumbprint, ...Object.fromEntries(members) });
  }
  const files = outputs.filter(({ path }) => !isStdout(path));
  for (const { path, secret } of files) {
    note(`Wrote the ${algorithm} ${secret ? 'private' : 'public'} key to ${path}`);
  }
  if (files.length > 0) note(`Thumbprint: ${thumbprint}`);
}

function isJwk(key: KeyOutput['key']): key is Jwk {
  return typeof key === 'object' && 'kty' in key;
}

function forJson(key: KeyOutput['key']): string | Jwk {
  if (typeof key === 'string' || isJwk(key)) return key;
  return withScratch((scratch) => latin1(encodeBase64(key, 'standard', scratch)));
}
