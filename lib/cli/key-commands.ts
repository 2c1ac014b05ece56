import { ALGORITHMS } from '../common/algorithms';
import type { Scratch } from '../formats/scratch';
import type { PrivateKey, PublicKey } from '../index';
import { usageError } from './failure';
import { checkOneStdin } from './input';
import { KEY_OPTIONS, type KeyFile, readKeyFile } from './key-file';
import {
  FORCE_OPTION,
  FORM_OPTION,
  type KeyOutput,
  PRIVATE_FORMATS,
  PUBLIC_FORMATS,
  checkPkcs8Options,
  encodePrivateKey,
  encodePublicKey,
  formatOfName,
  isPkcs8,
  keyDestination,
  writeKeys,
} from './key-output';
import { library } from './library';
import type { Arguments, Command } from './options';
import { checkDestination, checkDistinct, isStdout } from './output';
import { PASSPHRASE_OPTIONS, hasPassphrase, newPassphrase } from './passphrase';

const PRIVATE_OUT = 'the file for the private key, or - for standard output';

export const keygen: Command = {
  usage: 'mldsa keygen --out FILE [options]',
  description: 'Makes a private key. A passphrase option encrypts it.',
  options: {
    out: { short: 'o', value: 'FILE', help: PRIVATE_OUT },
    'public-out': { value: 'FILE', help: 'also write the public key' },
    algorithm: { short: 'a', value: 'NAME', help: 'ML-DSA-44, ML-DSA-65 (default) or ML-DSA-87' },
    format: { value: 'FORMAT', help: 'pem, der, jwk, seed or expanded (default: by name, or pem)' },
    ...FORM_OPTION,
    encrypt: { help: 'ask for a passphrase' },
    ...PASSPHRASE_OPTIONS,
    ...FORCE_OPTION,
  },
  examples: [
    'mldsa keygen --out key.pem --public-out key.pub',
    'mldsa keygen --algorithm ML-DSA-87 --encrypt --out root.pem',
  ],
  async run(args, scratch) {
    const path = args.required('out', PRIVATE_OUT);
    const algorithm = args.choice('algorithm', ALGORITHMS) ?? 'ML-DSA-65';
    const given = args.choice('format', PRIVATE_FORMATS);
    const format = given ?? formatOfName(path);
    const encrypt = args.has('encrypt') || hasPassphrase(args, 'passphrase');
    const form = checkPkcs8Options(format, encrypt, args);
    const destination = keyDestination(path, format, args);
    checkDistinct(path, args.get('passphrase-file'), 'the passphrase file');

    const publicPath = args.get('public-out');
    const publicFormat =
      given === 'seed' || given === 'expanded' ? 'raw' : (given ?? formatOfName(publicPath ?? ''));
    const publicDestination = publicPath && keyDestination(publicPath, publicFormat, args);
    if (publicPath) {
      checkDistinct(publicPath, path, 'the file for the private key');
      checkDistinct(publicPath, args.get('passphrase-file'), 'the passphrase file');
      if (isStdout(path) && isStdout(publicPath) && format !== 'pem' && !args.has('json')) {
        throw usageError('two keys can share standard output only as pem, or with --json');
      }
    }

    const passphrase = encrypt ? await newPassphrase(args, 'passphrase', scratch) : undefined;
    const key = library().PrivateKey.generate(algorithm);
    scratch.defer(() => key.destroy());
    const encoded = encodePrivateKey(key, format, { form, passphrase }, scratch);
    const outputs: KeyOutput[] = [{ ...destination, secret: true, key: encoded }];
    if (publicDestination) {
      outputs.push({ ...publicDestination, key: encodePublicKey(key.publicKey, publicFormat) });
    }
    await writeKeys(outputs, key.publicKey, args);
    return 0;
  },
};

function writePublicKey(key: PublicKey, args: Arguments): Promise<void> {
  const path = args.get('out') ?? '-';
  const format = args.choice('format', PUBLIC_FORMATS) ?? formatOfName(path);
  const output = { ...keyDestination(path, format, args), key: encodePublicKey(key, format) };
  return writeKeys([output], key, args);
}

function checkFiles(args: Arguments): void {
  const path = args.get('out') ?? '-';
  const passphraseFiles = [args.get('passphrase-file'), args.get('new-passphrase-file')];
  checkOneStdin(args.operand, ...passphraseFiles);
  for (const file of passphraseFiles) checkDistinct(path, file, 'the passphrase file');
  checkDestination({ path, replace: args.has('force') });
}

export const pubkey: Command = {
  usage: 'mldsa pubkey KEY [options]',
  description: 'Writes the public key of a private key, a public key or a certificate.',
  operand: 'KEY',
  options: {
    out: { short: 'o', value: 'FILE', help: 'where to write it (default: standard output)' },
    format: { value: 'FORMAT', help: 'pem, der, jwk or raw (default: by name, or pem)' },
    ...KEY_OPTIONS,
    ...FORCE_OPTION,
  },
  examples: ['mldsa pubkey key.pem --out public.pem', 'mldsa pubkey key.pem --format jwk'],
  async run(args, scratch) {
    checkDistinct(args.get('out') ?? '-', args.operand, 'the key');
    checkFiles(args);
    const { publicKey } = await readKeyFile(args.operand, 'prefer private', args, scratch);
    await writePublicKey(publicKey, args);
    return 0;
  },
};

async function convertPrivateKey(
  key: PrivateKey,
  file: KeyFile,
  args: Arguments,
  scratch: Scratch,
): Promise<void> {
  const path = args.required('out', PRIVATE_OUT);
  const format = args.choice('format', PRIVATE_FORMATS) ?? formatOfName(path);
  const encrypt = args.has('encrypt') || hasPassphrase(args, 'new-passphrase');
  const form = checkPkcs8Options(format, encrypt, args);
  const isMeantPlain = args.has('decrypt') || !hasPassphrase(args, 'passphrase');
  if (file.passphrase === undefined && !encrypt && !isMeantPlain) {
    throw usageError(
      'the key has no passphrase: to give it one, use --new-passphrase-file or --new-passphrase-env',
    );
  }
  const destination = keyDestination(path, format, args);
  let passphrase = args.has('decrypt') ? undefined : file.passphrase;
  if (encrypt) passphrase = await newPassphrase(args, 'new-passphrase', scratch);
  if (passphrase !== undefined && !isPkcs8(format)) {
    throw usageError(`the key is encrypted, and ${format} cannot be: pass --decrypt to allow that`);
  }
  const encoded = encodePrivateKey(key, format, { form, passphrase }, scratch);
  await writeKeys([{ ...destination, secret: true, key: encoded }], key.publicKey, args);
}

export const convert: Command = {
  usage: 'mldsa convert KEY --out FILE [options]',
  description:
    'Writes a key in another format, or changes its passphrase.\n' +
    'An encrypted key keeps its passphrase unless you give a new one or --decrypt.',
  operand: 'KEY',
  options: {
    out: { short: 'o', value: 'FILE', help: 'where to write it; - is standard output' },
    format: { value: 'FORMAT', help: 'pem, der, jwk; seed, expanded (private); raw (public)' },
    ...FORM_OPTION,
    ...KEY_OPTIONS,
    encrypt: { help: 'ask for a new passphrase' },
    'new-passphrase-file': { value: 'FILE', help: "the new passphrase is this file's first line" },
    'new-passphrase-env': { value: 'NAME', help: 'the new passphrase is in this variable' },
    decrypt: { help: 'write the key with no passphrase' },
    ...FORCE_OPTION,
  },
  examples: [
    'mldsa convert key.pem --out key.jwk',
    'mldsa convert key.pem --form both --out for-openssl.pem',
    'mldsa convert key.pem --encrypt --out key.pem --force',
  ],
  async run(args, scratch) {
    const encrypting = ['encrypt', 'new-passphrase-file', 'new-passphrase-env'];
    for (const name of encrypting) args.atMostOneOf(name, 'decrypt');
    checkFiles(args);
    const file = await readKeyFile(args.operand, 'prefer private', args, scratch);
    if (file.privateKey !== undefined) {
      await convertPrivateKey(file.privateKey, file, args, scratch);
      return 0;
    }
    const misplaced = [...encrypting, 'decrypt', 'form'].find((name) => args.has(name));
    if (misplaced) throw usageError(`--${misplaced} is for a private key; this is a public key`);
    await writePublicKey(file.publicKey, args);
    return 0;
  },
};
