import type { Scratch } from '../../formats/scratch';
import { identityOf } from '../keys/algorithms';
import { printLines } from '../terminal/console';
import { describeFailure } from '../failure';
import { Files } from '../files/each-file';
import { checkOneStdin, checkReadable } from '../files/input';
import {
  KEY_OPTIONS,
  type KeyFile,
  KeyReader,
  type Source,
  readSource,
  spellKid,
} from '../keys/key-file';
import type { Command } from '../arguments/options';
import { identifySignature } from '../signatures/signature-file';

type Facts = Readonly<Record<string, string | undefined>>;

interface Findings {
  readonly facts: Facts;
  /** The members of a key set. */
  readonly keys?: readonly Facts[];
}

function factsOf({ entry, form, publicKey }: KeyFile): Facts {
  const { algorithm, ...print } = identityOf(publicKey);
  const { kind, structure, encoding } = entry;
  return { type: `${kind} key`, algorithm, structure, form, encoding, ...print };
}

async function examine(source: Source, reader: KeyReader, scratch: Scratch): Promise<Findings> {
  const signature = identifySignature(source.content, scratch);
  if (signature !== undefined) return { facts: { type: 'signature', ...signature } };
  const members = await reader.parseSet(source, scratch);
  const keys = members.map(({ kid, key, error }) => ({
    ...(kid && spellKid(kid)),
    ...(key ? factsOf(key) : { problem: describeFailure(error).message }),
  }));
  try {
    // If the other commands would take one key of a set, it heads the list.
    const facts = factsOf(await reader.parse(source, 'prefer private', scratch));
    return members.length > 1 ? { facts, keys } : { facts };
  } catch (error) {
    const usable = members.find(({ key }) => key)?.key;
    if (usable === undefined) throw error;
    return { facts: { type: 'key set', encoding: usable.entry.encoding }, keys };
  }
}

const knownOf = (facts: Facts): [string, string][] =>
  Object.entries(facts).filter((fact): fact is [string, string] => fact[1] !== undefined);

function oneLine({ kid, kidHex, ...facts }: Facts): string {
  const choice = kid ? [`kid ${kid}`] : kidHex ? [`kid-hex ${kidHex}`] : [];
  return [...choice, ...knownOf(facts).map(([, value]) => value)].join(', ');
}

function linesOf({ facts, keys = [] }: Findings, oneLineFor: string | undefined): string[] {
  const members = keys.map((key, index): [string, string] => [`key ${index + 1}`, oneLine(key)]);
  if (oneLineFor !== undefined) {
    return [oneLine(facts), ...members.map((member) => member.join(': '))].map(
      (line) => `${oneLineFor}: ${line}`,
    );
  }
  const rows = [...knownOf(facts), ...members];
  const width = Math.max('thumbprint'.length, ...rows.map(([name]) => name.length)) + 2;
  return rows.map(([name, value]) => `${`${name}:`.padEnd(width)}${value}`);
}

export const inspect: Command = {
  usage: 'mldsa inspect FILE... [options]',
  description:
    'Says what each key, key set, certificate or signature file holds. It prints no secret.',
  operand: 'FILE',
  operandCount: 'one or more',
  operandOption: 'key-env',
  options: KEY_OPTIONS,
  examples: ['mldsa inspect key.pem key.pub', 'mldsa inspect release.tar.sig --json'],
  async run(args, scratch) {
    checkOneStdin([...args.operands, args.get('passphrase-file')]);
    const reader = new KeyReader(args, scratch);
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
      const findings = await examine(source, reader, fileScratch);
      if (!args.has('json'))
        await printLines(linesOf(findings, files.isMany ? source.name : undefined));
      return { ...findings.facts, keys: findings.keys };
    });
    return files.finish();
  },
};
