// Reads and writes our own format, vectors/mldsa_extended_schema.json: Wycheproof's, with the
// revision, the parameter set, the signing variant and the interface as fields.
import { algorithmName, PARAMETER_SETS, REVISIONS } from './adapter';
import type { Input, ParameterSet, Revision } from './adapter';
import type { Case, Keys, Task } from './cases';
import { HASH_NAMES, hashOid } from './digest';
import { Fields } from './fields';
import { rebuild } from './recipes';
import type { Builder, Recipe } from './recipes';
import { readGroups, readPureInput } from './wycheproof';

export const EXTENDED_SCHEMA = 'mldsa_extended_schema.json';
const INTERFACES = ['pure', 'preHash', 'internal', 'externalMu'] as const;

export interface Header {
  revision: Revision;
  parameterSet: ParameterSet;
  header: string[];
  notes: Record<string, unknown>;
}

export type Json = Record<string, unknown>;

export const toHex = (bytes: Uint8Array): string => Buffer.from(bytes).toString('hex');

function readInput(test: Fields, kind: Input['interface']): Input {
  if (kind === 'pure') return readPureInput(test);
  if (kind === 'internal') return { interface: kind, message: test.hex('msg') };
  if (kind === 'externalMu') return { interface: kind, mu: test.hex('mu') };
  const hash = test.oneOf('hashAlg', HASH_NAMES);
  if (!hashOid(hash).equals(test.hex('hashOid'))) test.fail(`"hashOid" is not that of ${hash}`);
  const [message, context] = [test.optionalHex('msg'), test.optionalHex('ctx')];
  return { interface: kind, hash, digest: test.hex('digest'), message, context };
}

/** `builder` is asked for only if the file has recipes. */
export function readExtended(json: unknown, name: string, builder: () => Builder): Case[] {
  return Fields.read(json, name, (file) => {
    file.oneOf('schema', [EXTENDED_SCHEMA]);
    const revision = file.oneOf('revision', REVISIONS);
    const algorithm = algorithmName(revision, file.oneOf('parameterSet', PARAMETER_SETS));
    file.oneOf('algorithm', [algorithm]);

    const bytes = (fields: Fields, field: string, input?: Input, rnd?: Uint8Array): Uint8Array =>
      fields.isObject(field)
        ? fields.object(field, (recipe) => rebuild(recipe, builder(), { algorithm, input, rnd }))
        : fields.hex(field);

    return readGroups(file, (group, readLabels) => {
      const signs = group.oneOf('type', ['MlDsaSign', 'MlDsaVerify']) === 'MlDsaSign';
      const kind = group.oneOf('interface', revision === 'fips204' ? INTERFACES : ['pure']);
      const isHedged = signs && group.oneOf('variant', ['deterministic', 'hedged']) === 'hedged';
      const keys: Keys = {};
      if (!signs || group.has('publicKey')) keys.publicKey = bytes(group, 'publicKey');
      if (signs) keys.seed = group.optionalHex('privateSeed');
      if (signs && (!keys.seed || group.has('privateKey')))
        keys.expanded = bytes(group, 'privateKey');

      return group.list('tests', (test): Case => {
        const input = readInput(test, kind);
        const rnd = isHedged ? test.hex('rnd') : undefined;
        const signature = bytes(test, 'sig', input, rnd);
        const task: Task = signs
          ? { operation: 'sign', input, rnd, signature }
          : { operation: 'verify', input, signature };
        return { ...readLabels(test), catches: test.strings('catches'), algorithm, keys, task };
      });
    });
  });
}

function writeInput(input: Input): Json {
  if (input.interface === 'externalMu') return { mu: toHex(input.mu) };
  const msg = input.message && toHex(input.message);
  if (input.interface === 'internal') return { msg };
  const ctx = input.context && toHex(input.context);
  if (input.interface === 'pure') return { msg, ctx };
  const { hash, digest } = input;
  return { msg, ctx, hashAlg: hash, hashOid: toHex(hashOid(hash)), digest: toHex(digest) };
}

/** Puts neighbouring cases in one group if they share their keys and `settings`. */
export function writeGroups(
  cases: readonly Case[],
  settings: (testCase: Case) => Json,
  writeKeys: (keys: Keys) => Json,
  writeTest: (testCase: Case) => Json,
): Json[] {
  const groups: { tests: Json[] }[] = [];
  for (const [index, testCase] of cases.entries()) {
    const previous = cases[index - 1];
    const isSameGroup =
      previous?.keys === testCase.keys &&
      JSON.stringify(settings(previous)) === JSON.stringify(settings(testCase));
    if (!isSameGroup)
      groups.push({ ...settings(testCase), ...writeKeys(testCase.keys), tests: [] });
    groups.at(-1)!.tests.push(writeTest(testCase));
  }
  return groups;
}

export function messageTask({ task }: Case): Exclude<Task, { operation: 'keygen' }> {
  if (task.operation === 'keygen') throw new TypeError('this format has no key generation cases');
  return task;
}

/** `encode` writes each key and signature. */
export function writeExtended(
  { revision, parameterSet, header, notes }: Header,
  cases: readonly Case[],
  encode: (bytes: Uint8Array) => string | Recipe = toHex,
): Json {
  const testGroups = writeGroups(
    cases,
    (testCase) => {
      const task = messageTask(testCase);
      if (task.operation === 'verify')
        return { type: 'MlDsaVerify', interface: task.input.interface };
      const variant = task.rnd ? 'hedged' : 'deterministic';
      return { type: 'MlDsaSign', interface: task.input.interface, variant };
    },
    ({ seed, expanded, publicKey }) => ({
      privateSeed: seed && toHex(seed),
      privateKey: expanded && encode(expanded),
      publicKey: publicKey && encode(publicKey),
    }),
    (testCase) => {
      const { tcId, comment, result, flags, catches } = testCase;
      const task = messageTask(testCase);
      const rnd = task.operation === 'sign' && task.rnd ? toHex(task.rnd) : undefined;
      const sig = encode(task.signature);
      return { tcId, comment, ...writeInput(task.input), rnd, sig, result, flags, catches };
    },
  );
  const algorithm = algorithmName(revision, parameterSet);
  const numberOfTests = cases.length;
  return {
    algorithm,
    revision,
    parameterSet,
    schema: EXTENDED_SCHEMA,
    header,
    notes,
    numberOfTests,
    testGroups,
  };
}
