import { readFileSync, statSync } from 'node:fs';
import { withScratch } from '../../formats/scratch';
import { identityOf, isComposite } from '../keys/algorithms';
import { note } from '../terminal/console';
import { CONTEXT_OPTIONS, readContext } from '../arguments/context';
import { Files } from '../files/each-file';
import { usageError } from '../failure';
import { checkOneStdin, checkReadable, readMessage } from '../files/input';
import { KEY_OPTIONS, KeyReader, keyPathOf } from '../keys/key-file';
import type { Arguments, Command } from '../arguments/options';
import {
  type Destination,
  checkDestination,
  checkDistinct,
  isStdout,
  writeOutputs,
} from '../files/output';
import {
  SIGNATURE_ENCODINGS,
  encodeSignature,
  identifySignature,
} from '../signatures/signature-file';

/** Above any signature's length, even as hex in UTF-16. */
const MAX_SIGNATURE_FILE = 2 ** 15;

/** Signing again may replace the old signature, or an empty file, but nothing else. */
function isReplaceable(path: string): boolean {
  try {
    const stats = statSync(path);
    if (!stats.isFile() || stats.size > MAX_SIGNATURE_FILE) return false;
    return withScratch((scratch) => {
      const content = scratch.keep(readFileSync(path));
      const encoding = identifySignature(content, scratch)?.encoding;
      // JSON and PEM may have more in them than the signature.
      return (
        content.length === 0 ||
        (encoding !== undefined && encoding !== 'JSON' && encoding !== 'PEM')
      );
    });
  } catch {
    return false;
  }
}

function outputOf(file: string, args: Arguments): string {
  return args.get('out') ?? (file === '-' ? '-' : `${file}.sig`);
}

function destinationOf(file: string, args: Arguments): Destination {
  const path = outputOf(file, args);
  return { path, replace: args.has('force') || isReplaceable(path) };
}

/** Nothing is signed, and no passphrase is asked for, unless every file is in order. */
function checkFiles(keyPath: string | undefined, args: Arguments): void {
  const files = args.operands;
  if (files.length > 1 && (args.has('out') || files.includes('-'))) {
    throw usageError('--out and - are for one file; each of several is signed into FILE.sig');
  }
  const passphraseFile = args.get('passphrase-file');
  checkOneStdin([...files, keyPath, passphraseFile]);
  checkDistinct(
    files.map((file) => outputOf(file, args)),
    [
      [passphraseFile, 'the passphrase file'],
      ...files.map((file) => [file, `${files.length > 1 ? 'a' : 'the'} file to sign`] as const),
      [keyPath, 'the key'],
    ],
  );
  for (const file of files) {
    checkReadable(file);
    checkDestination(destinationOf(file, args));
  }
}

export const sign: Command = {
  usage: 'mldsa sign --key KEY FILE... [options]',
  description: 'Signs files of any size. FILE may be - for standard input.',
  operand: 'FILE',
  operandCount: 'one or more',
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
    const keyPath = keyPathOf(args, 'the private key to sign with');
    const toStdout = isStdout(outputOf(args.operands[0]!, args));
    const onTerminal = toStdout && process.stdout.isTTY;
    const encoding =
      args.choice('encoding', SIGNATURE_ENCODINGS) ?? (onTerminal ? 'base64' : 'raw');
    if (encoding === 'raw' && onTerminal && !args.has('json')) {
      throw usageError('--encoding raw is binary: give --out FILE, or redirect the output');
    }
    const context = readContext(args, scratch);
    checkFiles(keyPath, args);

    const { privateKey, publicKey } = await new KeyReader(args, scratch).readCurrent(
      keyPath,
      'private',
    );
    if (isComposite(publicKey) && args.has('deterministic')) {
      throw usageError('--deterministic is for ML-DSA keys; a composite signature uses randomness');
    }
    const identity = identityOf(publicKey);
    const options = { context, ...(args.has('deterministic') && { deterministic: true }) };
    const files = new Files(args, args.operands);
    await files.run(async (file) => {
      const signature = await privateKey!.signAsync(readMessage(file, 'Signing'), options);
      const destination = destinationOf(file, args);
      if (!args.has('json') || !toStdout) {
        await writeOutputs([{ ...destination, data: encodeSignature(signature, encoding) }]);
      }
      if (!args.has('json') && !toStdout) {
        note(`Wrote the ${identity.algorithm} signature to ${destination.path}`);
      }
      return {
        ...identity,
        signature: signature.toString(encoding === 'hex' ? 'hex' : 'base64'),
        signatureFile: toStdout ? undefined : destination.path,
      };
    });
    return files.finish();
  },
};
