import type { Scratch } from '../../formats/scratch';
import { CONTEXT_OPTIONS, readContext } from '../arguments/context';
import type { Arguments, Command } from '../arguments/options';
import { usageError } from '../failure';
import { Contents } from '../files/contents';
import { Files } from '../files/each-file';
import { checkOneStdin, checkOperand } from '../files/input';
import {
  type Destination,
  checkDestination,
  checkDistinct,
  isStdout,
  writeOutputs,
} from '../files/output';
import { isComposite } from '../keys/algorithms';
import { KEY_OPTIONS, keyPathOf } from '../keys/key-file';
import { readRelease } from '../manifest/release';
import { signManifest } from '../manifest/sign';
import { SIGNATURE_ENCODINGS, encodeSignature } from '../signatures/signature-file';
import { isCompanion } from '../signatures/signature-source';
import { type SigningPlan, isReplaceable, openSigner } from '../signatures/signing';
import { note } from '../terminal/console';

function outputOf(file: string, args: Arguments): string {
  return args.get('out') ?? (file === '-' ? '-' : `${file}.sig`);
}

function destinationOf(file: string, args: Arguments): Destination {
  const path = outputOf(file, args);
  return { path, replace: args.has('force') || isReplaceable(path) };
}

/** Nothing is signed, and no passphrase is asked for, unless every file is in order. Gives sizes. */
function checkFiles(
  files: readonly string[],
  keyPath: string | undefined,
  args: Arguments,
): Map<string, number | undefined> {
  if (args.operands.length > 1 && (args.has('out') || files.includes('-'))) {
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
  const sizes = new Map<string, number | undefined>();
  for (const file of files) {
    sizes.set(file, checkOperand(file));
    checkDestination(destinationOf(file, args));
  }
  return sizes;
}

async function signFiles(plan: SigningPlan, args: Arguments, scratch: Scratch): Promise<number> {
  // A wildcard also takes the signatures of the last run.
  const isBesideItsFile = isCompanion(args.operands);
  const paths = args.operands.filter((path) => !(isBesideItsFile(path) && isReplaceable(path)));
  const sizes = checkFiles(paths, plan.keyPath, args);
  const signer = await openSigner(plan, args, scratch);
  const files = new Files(args, paths, undefined, args.operands.length > 1);
  const contents = new Contents('Signing', [...sizes.values()], !isComposite(signer.identity));
  await files
    .runTogether(![...sizes.values()].includes(undefined), async (file) => {
      const signature = await contents.use(file, sizes.get(file), signer.sign);
      return async () => {
        const destination = destinationOf(file, args);
        const toStdout = isStdout(destination.path);
        if (!args.has('json') || !toStdout) {
          await writeOutputs([{ ...destination, data: encodeSignature(signature, plan.encoding) }]);
        }
        if (!args.has('json') && !toStdout) {
          note(`Wrote the ${signer.identity.algorithm} signature to ${destination.path}`);
        }
        const signatureFile = toStdout ? undefined : destination.path;
        return { ...signer.describe(signature), signatureFile };
      };
    })
    .finally(() => contents.close());
  return files.finish();
}

export const sign: Command = {
  usage: 'mldsa sign --key KEY FILE... [options]',
  description:
    'Signs files of any size. FILE may be - for standard input.\n' +
    'With --manifest it lists files and whole folders as sha512sum does, and signs that list.',
  operand: 'FILE',
  operandCount: 'one or more',
  options: {
    key: { short: 'k', value: 'FILE', help: 'the private key' },
    out: { short: 'o', value: 'FILE', help: 'default: FILE.sig, or standard output if FILE is -' },
    manifest: { value: 'FILE', help: 'where to write the list; names are relative to its folder' },
    release: { value: 'TEXT', help: 'name the release in the manifest' },
    encoding: {
      short: 'e',
      value: 'NAME',
      help: 'raw (default; base64 on a terminal), base64, hex',
    },
    ...CONTEXT_OPTIONS,
    deterministic: { help: 'use no randomness: the same input gives the same signature' },
    ...KEY_OPTIONS,
    force: { help: 'replace a file that is not a signature or a manifest' },
  },
  examples: [
    'mldsa sign --key key.pem release.tar',
    'mldsa sign --key key.pem --manifest SHA512SUMS --release 1.0 release.tar',
    'echo hello | mldsa sign --key key.pem --context greetings/v1 --encoding base64 -',
  ],
  run(args, scratch) {
    const keyPath = keyPathOf(args, 'the private key to sign with');
    const toStdout = isStdout(outputOf(args.operands[0]!, args));
    const onTerminal = toStdout && process.stdout.isTTY;
    const encoding =
      args.choice('encoding', SIGNATURE_ENCODINGS) ?? (onTerminal ? 'base64' : 'raw');
    if (encoding === 'raw' && onTerminal && !args.has('json')) {
      throw usageError('--encoding raw is binary: give --out FILE, or redirect the output');
    }
    const plan = { keyPath, context: readContext(args, scratch), encoding };
    const [manifest, release] = [args.get('manifest'), readRelease(args)];
    return manifest === undefined
      ? signFiles(plan, args, scratch)
      : signManifest(manifest, release, plan, args, scratch);
  },
};
