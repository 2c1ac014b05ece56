import { readFileSync, statSync } from 'node:fs';
import { MlDsaError } from '../common/errors';
import { decodeHex } from '../formats/codec';
import { algorithmOfSignature } from '../formats/raw';
import type { Scratch } from '../formats/scratch';
import type { PublicKey } from '../index';
import { note, printJson, printLines } from './console';
import { Failure, usageError } from './failure';
import { checkOneStdin, checkReadable, nameOf, readMessage, readSmall } from './input';
import { KEY_OPTIONS, readKeyFile } from './key-file';
import { fitsKey } from './key-fit';
import type { Arguments, Command } from './options';
import { checkDestination, checkDistinct, isStdout, writeOutputs } from './output';
import {
  SIGNATURE_ENCODINGS,
  decodeSignature,
  encodeSignature,
  identifySignature,
} from './signature-file';

const MAX_CONTEXT_LENGTH = 255;
/** Above any signature's length, even as hex in UTF-16. */
const MAX_SIGNATURE_FILE = 2 ** 15;

const CONTEXT_OPTIONS: Command['options'] = {
  context: { short: 'c', value: 'TEXT', help: 'what the signature is for; at most 255 bytes' },
  'context-hex': { value: 'HEX', help: 'the same, as bytes' },
};

function readContext(args: Arguments, scratch: Scratch): Uint8Array {
  args.atMostOneOf('context', 'context-hex');
  const hex = args.get('context-hex');
  const text = scratch.utf8(hex ?? args.get('context') ?? '');
  const context = hex === undefined ? text : decodeHex(text, scratch);
  if (context === undefined) throw usageError('--context-hex must be pairs of hex digits');
  if (context.length <= MAX_CONTEXT_LENGTH) return context;
  throw new Failure(
    'InvalidContext',
    `the context must be at most ${MAX_CONTEXT_LENGTH} bytes; got ${context.length}`,
  );
}

/** Signing again may replace the old signature, or an empty file, but nothing else. */
function isReplaceable(path: string, scratch: Scratch): boolean {
  try {
    const stats = statSync(path);
    if (!stats.isFile() || stats.size > MAX_SIGNATURE_FILE) return false;
    const content = scratch.keep(readFileSync(path));
    return content.length === 0 || identifySignature(content, scratch) !== undefined;
  } catch {
    return false;
  }
}

export const sign: Command = {
  usage: 'mldsa sign --key KEY FILE [options]',
  description: 'Signs a file of any size. FILE may be - for standard input.',
  operand: 'FILE',
  options: {
    key: { short: 'k', value: 'FILE', help: 'the private key' },
    out: { short: 'o', value: 'FILE', help: 'default: FILE.sig, or standard output if FILE is -' },
    encoding: {
      short: 'e',
      value: 'NAME',
      help: 'raw (default; base64 on a terminal), base64, hex',
    },
    ...CONTEXT_OPTIONS,
    deterministic: { help: 'use no randomness: the same input gives the same signature' },
    ...KEY_OPTIONS,
    force: { help: 'replace a file that is not a signature' },
  },
  examples: [
    'mldsa sign --key key.pem release.tar',
    'echo hello | mldsa sign --key key.pem --context greetings/v1 --encoding base64 -',
  ],
  async run(args, scratch) {
    const file = args.operand;
    const keyPath = args.required('key', 'the private key to sign with');
    const path = args.get('out') ?? (file === '-' ? '-' : `${file}.sig`);
    const onTerminal = isStdout(path) && process.stdout.isTTY;
    const encoding =
      args.choice('encoding', SIGNATURE_ENCODINGS) ?? (onTerminal ? 'base64' : 'raw');
    if (encoding === 'raw' && onTerminal && !args.has('json')) {
      throw usageError('--encoding raw is binary: give --out FILE, or redirect the output');
    }
    const context = readContext(args, scratch);
    checkOneStdin(file, keyPath, args.get('passphrase-file'));
    checkDistinct(path, keyPath, 'the key');
    checkDistinct(path, file, 'the file to sign');
    checkDistinct(path, args.get('passphrase-file'), 'the passphrase file');
    checkReadable(file);
    const mayReplace = (): boolean => args.has('force') || isReplaceable(path, scratch);
    checkDestination({ path, replace: mayReplace() });

    const { privateKey, publicKey } = await readKeyFile(keyPath, 'private', args, scratch);
    const options = { context, deterministic: args.has('deterministic') };
    const signature = await privateKey!.signAsync(readMessage(file, 'Signing'), options);
    if (!args.has('json') || !isStdout(path)) {
      const data = encodeSignature(signature, encoding);
      await writeOutputs([{ path, replace: mayReplace(), data }]);
    }
    if (args.has('json')) {
      await printJson({
        algorithm: publicKey.algorithm,
        thumbprint: publicKey.thumbprint(),
        signature: signature.toString(encoding === 'hex' ? 'hex' : 'base64'),
        signatureFile: isStdout(path) ? undefined : path,
      });
    } else if (!isStdout(path)) {
      note(`Wrote the ${publicKey.algorithm} signature to ${path}`);
    }
    return 0;
  },
};

interface Refusal {
  readonly code: string;
  /** The likely culprit. */
  readonly cause: 'key' | 'message' | 'signature' | 'unknown';
  readonly reason: string;
}

/** What is wrong with the signature whatever the message, found before a large file is read. */
function checkForm(key: PublicKey, signature: Uint8Array): Refusal | undefined {
  try {
    key.verifyOrThrow('', signature);
    return undefined;
  } catch (error) {
    if (!(error instanceof MlDsaError)) throw error;
    const { code, message } = error;
    if (code === 'InvalidSignature') return undefined;
    const signer = algorithmOfSignature(signature.length);
    if (signer === undefined || signer === key.algorithm) {
      return {
        code,
        cause: 'signature',
        reason: `the signature is damaged or not one: ${message}`,
      };
    }
    const reason = `wrong key: this is an ${signer} signature, and the key is ${key.algorithm}`;
    return { code, cause: 'key', reason };
  }
}

function explainMismatch(key: PublicKey, signature: Uint8Array, file: string): Refusal {
  const code = 'InvalidSignature';
  const changed = `${nameOf(file)} was changed after signing, or the context differs`;
  switch (fitsKey(key.algorithm, key.export('raw'), signature)) {
    case true:
      return { code, cause: 'message', reason: `${changed} (the key appears to be the right one)` };
    case false: {
      const reason = 'wrong key: the signature was made with another key, or is damaged';
      return { code, cause: 'key', reason };
    }
    default:
      return { code, cause: 'unknown', reason: `${changed}, or the key is the wrong one` };
  }
}

export const verify: Command = {
  usage: 'mldsa verify --key KEY FILE [options]',
  description:
    'Verifies a signature, which may be raw, base64 or hex. FILE may be - for standard input.\n' +
    'Exits 0 if it is valid, 1 if it is not, and 2 if it could not be checked.',
  operand: 'FILE',
  options: {
    key: { short: 'k', value: 'FILE', help: 'a public key, a certificate or a private key' },
    signature: { short: 's', value: 'FILE', help: 'default: FILE.sig' },
    ...CONTEXT_OPTIONS,
    ...KEY_OPTIONS,
  },
  examples: [
    'mldsa verify --key key.pub release.tar',
    'mldsa verify --key key.pub --signature release.tar.sig --json - < release.tar',
  ],
  async run(args, scratch) {
    const file = args.operand;
    const keyPath = args.required('key', 'the public key to verify with');
    const signaturePath =
      file === '-'
        ? args.required('signature', 'standard input has no .sig file beside it')
        : (args.get('signature') ?? `${file}.sig`);
    const context = readContext(args, scratch);
    checkOneStdin(file, keyPath, signaturePath, args.get('passphrase-file'));
    checkReadable(file);
    const content = await readSmall(signaturePath, 'a signature', scratch);
    const signature = decodeSignature(content, scratch).bytes;
    const { publicKey } = await readKeyFile(keyPath, 'prefer public', args, scratch);

    const malformed = checkForm(publicKey, signature);
    const valid =
      malformed === undefined &&
      (await publicKey.verifyAsync(readMessage(file, 'Verifying'), signature, { context }));
    const refusal = valid ? undefined : (malformed ?? explainMismatch(publicKey, signature, file));
    const { algorithm } = publicKey;
    const thumbprint = publicKey.thumbprint();
    if (args.has('json')) await printJson({ valid, algorithm, thumbprint, ...refusal });
    else if (refusal !== undefined) note(`Invalid: ${refusal.reason} [${refusal.code}]`);
    else
      await printLines([`Valid: ${nameOf(file)} is signed by the ${algorithm} key ${thumbprint}`]);
    return valid ? 0 : 1;
  },
};
