import { chmodSync, statSync } from 'node:fs';
import { keyIdOf, sha256, signaturesIn } from '../../electron-updater/signatures';
import { UPDATE_CONTEXT } from '../../electron-updater/statement';
import type { Command } from '../arguments/options';
import { checkDestination, writeOutputs } from '../files/output';
import { checkOneStdin } from '../files/input';
import { type CurrentPrivateKey, identityOf } from '../keys/algorithms';
import { KEY_OPTIONS, KeyReader, keyPathOf } from '../keys/key-file';
import { note, printJson, warn } from '../terminal/console';
import { type ChannelFile, readChannelFile, withSignatures } from '../updates/channel-file';

interface Signed extends ChannelFile {
  readonly data: string;
  /** How many signatures of other keys still fit the file, and how many no longer did. */
  readonly kept: number;
  readonly dropped: number;
}

function signFile(file: ChannelFile, privateKey: CurrentPrivateKey): Signed {
  const own = {
    key: keyIdOf(privateKey.publicKey),
    statement: sha256(file.statement),
    signature: privateKey.sign(file.statement, { context: UPDATE_CONTEXT }).toString('base64'),
  };
  const others = signaturesIn(file.update).filter(({ key }) => key !== own.key);
  const kept = others.filter(({ statement }) => statement === own.statement);
  const data = withSignatures(file, [...kept, own]);
  return { ...file, data, kept: kept.length, dropped: others.length - kept.length };
}

async function replaceAll(files: readonly Signed[]): Promise<void> {
  const modes = new Map(files.map(({ path }) => [path, statSync(path).mode]));
  await writeOutputs(files.map(({ path, data }) => ({ path, data, replace: true })));
  // The umask of a machine that holds keys may hide new files from a web server.
  for (const [path, mode] of modes) if (statSync(path).mode !== mode) chmodSync(path, mode);
}

export const signUpdate: Command = {
  usage: 'mldsa sign-update --key KEY --app ID FILE... [options]',
  description:
    "Signs electron-builder's channel files in place, for apps that use mldsa/electron-updater.\n" +
    'Signatures by other keys are kept if they still fit the file.',
  operand: 'FILE',
  operandCount: 'one or more',
  options: {
    key: { short: 'k', value: 'FILE', help: 'the private key' },
    app: { value: 'ID', help: 'the identifier that the app gives to requireSignedUpdates' },
    ...KEY_OPTIONS,
  },
  examples: ['mldsa sign-update --key key.pem --app com.example.notes dist/latest*.yml'],
  async run(args, scratch) {
    const keyPath = keyPathOf(args, 'the private key to sign with');
    const app = args.required('app', "the app's identifier, such as com.example.notes");
    checkOneStdin([keyPath, args.get('passphrase-file')]);
    // No file is changed, and no passphrase is asked for, unless every file is in order.
    const files: ChannelFile[] = [];
    for (const path of args.operands) {
      files.push(await readChannelFile(path, app));
      checkDestination({ path, replace: true });
    }

    const key = await new KeyReader(args, scratch).readCurrent(keyPath, 'private');
    const signed = files.map((file) => signFile(file, key.privateKey!));
    await replaceAll(signed);

    const results = signed.map(({ path, target, update, kept, dropped }) => {
      const version = update['version'] as string;
      if (dropped > 0) warn(`${path}: removed other keys' signatures that no longer fit it`);
      if (!args.has('json')) {
        const others = kept > 0 ? `; ${kept + 1} keys have signed it` : '';
        note(`Signed ${path} as ${app} ${version} for ${target}${others}`);
      }
      return { file: path, target, version, signatures: kept + 1 };
    });
    if (args.has('json')) await printJson({ ...identityOf(key.publicKey), app, files: results });
    return 0;
  },
};
