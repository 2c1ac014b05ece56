import type { Scratch } from '../../formats/scratch';
import { identityOf } from '../keys/algorithms';
import { printLines } from '../terminal/console';
import { Files } from '../files/each-file';
import { checkOneStdin, checkReadable } from '../files/input';
import { KEY_OPTIONS, KeyReader, type Source, readSource } from '../keys/key-file';
import type { Command } from '../arguments/options';
import { identifySignature } from '../signatures/signature-file';

type Facts = Readonly<Record<string, string | undefined>>;

async function factsOf(source: Source, keys: KeyReader, scratch: Scratch): Promise<Facts> {
  const signature = identifySignature(source.content, scratch);
  if (signature !== undefined) return { type: 'signature', ...signature };
  const { entry, form, publicKey } = await keys.parse(source, 'prefer private', scratch);
  const { algorithm, ...print } = identityOf(publicKey);
  const { kind, structure, encoding } = entry;
  return { type: `${kind} key`, algorithm, structure, form, encoding, ...print };
}

function linesOf(facts: Facts, oneLineFor: string | undefined): string[] {
  const known = Object.entries(facts).filter(([, value]) => value !== undefined);
  if (oneLineFor !== undefined)
    return [`${oneLineFor}: ${known.map(([, value]) => value).join(', ')}`];
  const width = Math.max('thumbprint'.length, ...known.map(([name]) => name.length)) + 2;
  return known.map(([name, value]) => `${`${name}:`.padEnd(width)}${value}`);
}

export const inspect: Command = {
  usage: 'mldsa inspect FILE... [options]',
  description: 'Says what each key, certificate or signature file holds. It prints no secret.',
  operand: 'FILE',
  operandCount: 'one or more',
  operandOption: 'key-env',
  options: KEY_OPTIONS,
  examples: ['mldsa inspect key.pem key.pub', 'mldsa inspect release.tar.sig --json'],
  async run(args, scratch) {
    checkOneStdin([...args.operands, args.get('passphrase-file')]);
    const keys = new KeyReader(args, scratch);
    const fromVariable = args.has('key-env');
    const files = fromVariable
      ? new Files(args, [''])
      : new Files(args, args.operands, checkReadable);
    await files.run(async (path, fileScratch) => {
      const source = await readSource(
        fromVariable ? undefined : path,
        'a key or a signature',
        args,
        fileScratch,
      );
      const facts = await factsOf(source, keys, fileScratch);
      if (!args.has('json'))
        await printLines(linesOf(facts, files.isMany ? source.name : undefined));
      return facts;
    });
    return files.finish();
  },
};
