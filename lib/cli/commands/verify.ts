import { resolve } from 'node:path';
import { nameOf } from '../../common/files';
import { withArticle } from '../../common/algorithms';
import { identityOf, isLegacy } from '../keys/algorithms';
import { isQuiet, printLines, warn } from '../terminal/console';
import { CONTEXT_OPTIONS, readContext } from '../arguments/context';
import { Files } from '../files/each-file';
import { Failure, usageError } from '../failure';
import { checkOneStdin, checkReadable, readSmall } from '../files/input';
import { KEY_OPTIONS, type KeyFile, KeyReader, keyPathOf } from '../keys/key-file';
import { describeFile } from '../signatures/lookalikes';
import { Message } from '../files/message';
import type { Arguments, Command } from '../arguments/options';
import { decodeSignature } from '../signatures/signature-file';
import { findRefusal } from '../signatures/verdict';

function signaturePathOf(file: string, args: Arguments): string {
  return file === '-'
    ? args.required('signature', 'standard input has no .sig file beside it')
    : (args.get('signature') ?? `${file}.sig`);
}

function checkKey(
  { name, publicKey, holdsSecret }: KeyFile,
  context: Uint8Array,
  args: Arguments,
): void {
  const { algorithm } = publicKey;
  // A key file alone must not move a verifier off the standard.
  if (isLegacy(publicKey) && !args.has('algorithm')) {
    throw new Failure(
      'WrongAlgorithm',
      `${name}: this is ${withArticle(algorithm)} key, from before FIPS 204; ` +
        `to verify with it, pass --algorithm ${algorithm}`,
    );
  }
  if (isLegacy(publicKey) && context.length > 0) throw usageError(`${algorithm} has no context`);
  if (holdsSecret) {
    warn(
      `Warning: ${name} holds a private key. Verifying needs only the public key, which \`mldsa pubkey\` writes.`,
    );
  }
}

export const verify: Command = {
  usage: 'mldsa verify --key KEY FILE... [options]',
  description:
    'Verifies the signature of each FILE, which may be - for standard input.\n' +
    'A signature may be raw, base64, hex, PEM, or the output of `mldsa sign --json`.\n' +
    'Exits 0 if all are valid, 1 if one is not, and otherwise 2 if one could not be checked.',
  operand: 'FILE',
  operandCount: 'one or more',
  options: {
    key: { short: 'k', value: 'FILE', help: 'a public key, a key set or a certificate' },
    signature: { short: 's', value: 'FILE', help: 'default: FILE.sig' },
    ...CONTEXT_OPTIONS,
    ...KEY_OPTIONS,
  },
  examples: [
    'mldsa verify --key key.pub release.tar',
    'mldsa verify --key key.pub --signature release.tar.sig --json - < release.tar',
  ],
  async run(args, scratch) {
    const paths = args.operands;
    const keyPath = keyPathOf(args, 'the public key to verify with');
    const isOneSignature = args.get('signature')?.toLowerCase().endsWith('.json') === false;
    if (paths.length > 1 && (isOneSignature || paths.includes('-'))) {
      throw usageError(
        '--signature and - are for one file; each of several has its FILE.sig, ' +
          'or its place in a .json file from `mldsa sign --json`',
      );
    }
    const context = readContext(args, scratch);
    checkOneStdin([
      ...paths,
      keyPath,
      signaturePathOf(paths[0]!, args),
      args.get('passphrase-file'),
    ]);
    const keys = new KeyReader(args, scratch);
    const files = new Files(args, paths, (file) => {
      checkReadable(file);
      checkReadable(signaturePathOf(file, args));
    });
    if (files.allFailed) return files.finish({ valid: false });

    const keyFile = await keys.read(keyPath, 'prefer public');
    checkKey(keyFile, context, args);
    const identity = identityOf(keyFile.publicKey);
    const signer = `${identity.algorithm} key ${identity.thumbprint ?? identity.fingerprint}`;
    await files.run(async (file, fileScratch) => {
      const signaturePath = signaturePathOf(file, args);
      const content = await readSmall(signaturePath, 'a signature', fileScratch);
      const isThisFile = (name: unknown): boolean =>
        typeof name === 'string' && resolve(name) === resolve(file);
      const { bytes: signature } = decodeSignature(content, fileScratch, isThisFile);
      const message = new Message(file);
      const refusal = await findRefusal(keyFile.publicKey, { signature, context, message }, () => {
        const what = describeFile(content, fileScratch);
        return what && `${nameOf(signaturePath)} is ${what}`;
      });
      if (!args.has('json') && refusal !== undefined) {
        warn(`Invalid: ${files.isMany ? `${file}: ` : ''}${refusal.reason} [${refusal.code}]`);
      } else if (!args.has('json') && !isQuiet()) {
        await printLines([`Valid: ${message.name} is signed by the ${signer}`]);
      }
      return { valid: refusal === undefined, ...identity, ...refusal };
    });
    return files.finish({ valid: files.status === 0 });
  },
};
