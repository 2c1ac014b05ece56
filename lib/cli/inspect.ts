import type { Scratch } from '../formats/scratch';
import { printJson, printLines } from './console';
import { checkOneStdin, readSmall } from './input';
import { KEY_OPTIONS, parseKeyFile } from './key-file';
import type { Arguments, Command } from './options';
import { identifySignature } from './signature-file';

type Facts = Readonly<Record<string, string | undefined>>;

async function factsOf(args: Arguments, scratch: Scratch): Promise<Facts> {
  const path = args.operand;
  const content = await readSmall(path, 'a key or a signature', scratch);
  const signature = identifySignature(content, scratch);
  if (signature !== undefined) return { type: 'signature', ...signature };
  const file = await parseKeyFile(content, path, 'prefer private', args, scratch);
  return {
    type: `${file.entry.kind} key`,
    algorithm: file.publicKey.algorithm,
    structure: file.entry.structure,
    form: file.form,
    encoding: file.entry.encoding,
    thumbprint: file.publicKey.thumbprint(),
  };
}

export const inspect: Command = {
  usage: 'mldsa inspect FILE [options]',
  description: 'Says what a key, certificate or signature file holds. It prints no secret.',
  operand: 'FILE',
  options: KEY_OPTIONS,
  examples: ['mldsa inspect key.pem', 'mldsa inspect release.tar.sig --json'],
  async run(args, scratch) {
    checkOneStdin(args.operand, args.get('passphrase-file'));
    const facts = await factsOf(args, scratch);
    const lines = Object.entries(facts).flatMap(([name, value]) =>
      value === undefined ? [] : `${`${name}:`.padEnd(12)}${value}`,
    );
    await (args.has('json') ? printJson(facts) : printLines(lines));
    return 0;
  },
};
