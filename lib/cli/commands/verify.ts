import { resolve } from 'node:path';
import type { Scratch } from '../../formats/scratch';
import { CONTEXT_OPTIONS, readContext } from '../arguments/context';
import type { Arguments, Command } from '../arguments/options';
import { usageError } from '../failure';
import { Contents } from '../files/contents';
import { Files } from '../files/each-file';
import { checkOneStdin, checkOperand, checkReadable } from '../files/input';
import { Message } from '../files/message';
import { isPresent } from '../files/wildcards';
import { isComposite, isLegacy } from '../keys/algorithms';
import { KEY_OPTIONS, KeyReader, keyPathOf } from '../keys/key-file';
import { readRelease } from '../manifest/release';
import { verifyManifest } from '../manifest/verify';
import {
  SignatureFile,
  hasSigExtension,
  isCompanion,
  mayBeList,
  notFound,
  signaturePathOf,
} from '../signatures/signature-source';
import { TrustedKeys, type VerifyingPlan, describeSigner } from '../signatures/trusted-keys';
import { isQuiet, printLines, warn } from '../terminal/console';

/** A .sig file that has no signature of its own stands for the file that it signs. */
function filesAmong(operands: readonly string[]): string[] {
  const isBesideItsFile = isCompanion(operands);
  return operands.flatMap((operand) => {
    if (!hasSigExtension(operand) || isPresent(`${operand}.sig`)) return operand;
    if (isBesideItsFile(operand)) return [];
    return operand === '-.sig' ? './-' : operand.slice(0, -4);
  });
}

/** A wildcard also takes the .sig files and the list itself, which the list does not cover. */
function filesCovered(operands: readonly string[], list: SignatureFile, path: string): string[] {
  const isBesideItsFile = isCompanion(operands);
  const isExtra = (operand: string): boolean =>
    (isBesideItsFile(operand) || resolve(operand) === resolve(path)) && !list.lists(operand);
  return operands.every(isExtra) ? [...operands] : operands.filter((each) => !isExtra(each));
}

async function verifyFiles(
  plan: VerifyingPlan,
  args: Arguments,
  scratch: Scratch,
): Promise<number> {
  const { operands } = args;
  const given = args.get('signature');
  const isMany = operands.length > 1;
  if (isMany && ((given !== undefined && !mayBeList(given)) || operands.includes('-'))) {
    throw usageError(
      '--signature and - are for one file; each of several has its FILE.sig, ' +
        'or its place in a .json file from `mldsa sign --json`',
    );
  }
  const first = signaturePathOf(operands[0]!, args);
  checkOneStdin([...operands, ...plan.keyPaths, first, args.get('passphrase-file')]);
  const reader = new KeyReader(args, scratch);
  // If it cannot be read, each file says so.
  const shared =
    isMany && given ? await SignatureFile.read(given, scratch).catch(() => undefined) : undefined;
  const paths = shared
    ? filesCovered(operands, shared, given!)
    : given
      ? operands
      : filesAmong(operands);
  const sizes: (number | undefined)[] = [];
  let hasPipe = false;
  const check = (file: string): void => {
    const size = checkOperand(file);
    const signatureSize = shared ? 0 : checkReadable(signaturePathOf(file, args));
    hasPipe ||= size === undefined || signatureSize === undefined;
    sizes.push(size);
  };
  const files = new Files(args, paths, check, isMany);
  if (files.allFailed) return files.finish({ valid: false });

  const keys = await TrustedKeys.read(plan, reader, args);
  const contents = new Contents('Verifying', sizes, !keys.some(isComposite));
  // The schemes before FIPS 204 hold a whole file in memory.
  await files
    .runTogether(!keys.some(isLegacy) && !hasPipe, async (file, fileScratch) => {
      const signaturePath = signaturePathOf(file, args);
      const source = shared ?? (await SignatureFile.read(signaturePath, fileScratch));
      const { signature, isCertain } = source.find(file, shared && paths.length > 1);
      const attempt = { signature, context: plan.context, message: new Message(file) };
      const trials = await keys.try(attempt, contents);
      if (!isCertain && !trials.some(({ isValid }) => isValid)) throw notFound(file, signaturePath);
      return async () => {
        const verdict = await keys.judge(trials, attempt, () => source.describe(fileScratch));
        if (args.has('json')) return verdict;
        if (!verdict.valid) {
          warn(`Invalid: ${isMany ? `${file}: ` : ''}${verdict.reason} [${verdict.code}]`);
        } else if (!isQuiet()) {
          const { name } = attempt.message;
          await printLines([`Valid: ${name} is signed by ${describeSigner(verdict)}`]);
        }
        return verdict;
      };
    })
    .finally(() => contents.close());
  return files.finish({ valid: files.status === 0 });
}

export const verify: Command = {
  usage: 'mldsa verify --key KEY FILE... [options]',
  description:
    'Verifies the signature of each FILE, which may be - for standard input.\n' +
    'A signature may be raw, base64, hex, PEM, or the output of `mldsa sign --json`.\n' +
    'With --manifest it verifies that list of checksums, and then every file in the list;\n' +
    'or, if files and folders are named, those, and that each file among them is listed.\n' +
    'Exits 0 if all are valid, 1 if one is not, and otherwise 2 if one could not be checked.',
  operand: 'FILE',
  operandCount: 'one or more',
  operandsOptionalWith: 'manifest',
  options: {
    key: {
      short: 'k',
      value: 'FILE',
      repeatable: true,
      help: 'a public key, a key set or a certificate; of several, any one may have signed',
    },
    signature: { short: 's', value: 'FILE', help: 'default: FILE.sig' },
    manifest: { value: 'FILE', help: 'a signed list of SHA-256, SHA-384 or SHA-512 checksums' },
    release: { value: 'TEXT', help: 'refuse the manifest of any other release' },
    ...CONTEXT_OPTIONS,
    ...KEY_OPTIONS,
  },
  examples: [
    'mldsa verify --key key.pub release.tar',
    'mldsa verify --key key.pub --signature release.tar.sig --json - < release.tar',
    'mldsa verify --key key.pub --manifest SHA512SUMS --release 1.0',
  ],
  run(args, scratch) {
    const keyPath = keyPathOf(args, 'the public key to verify with');
    const plan = { keyPaths: args.all('key') ?? [keyPath], context: readContext(args, scratch) };
    const [manifest, release] = [args.get('manifest'), readRelease(args)];
    if (manifest === undefined) return verifyFiles(plan, args, scratch);
    const path = args.has('signature') ? manifest : filesAmong([manifest])[0]!;
    return verifyManifest(path, release, plan, args, scratch);
  },
};
