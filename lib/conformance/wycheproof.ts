// Reads Wycheproof's three ML-DSA schemas, and the older two of its pull request 112.
import { algorithmName, PARAMETER_SETS } from './adapter';
import type { Input, ParameterSet, Revision } from './adapter';
import { KNOWN_FLAGS, MISLABELS, VERDICTS } from './cases';
import type { Case, Keys, Task } from './cases';
import { Fields, quote } from './fields';

type Labels = Pick<Case, 'tcId' | 'comment' | 'result' | 'flags'>;

/** The frame that all files in Wycheproof's style share: notes, groups and a count of cases. */
export function readGroups(
  file: Fields,
  readGroup: (group: Fields, readLabels: (test: Fields) => Labels) => Case[],
): Case[] {
  file.ignore('header', 'generatorVersion');
  const notes = file.record('notes');
  const seen = new Set<number>();

  function readLabels(test: Fields): Labels {
    const tcId = test.integer('tcId');
    if (seen.has(tcId)) test.fail(`tcId ${tcId} is used twice`);
    seen.add(tcId);
    const flags = test.strings('flags');
    const unknown = flags.find(
      (flag) => !KNOWN_FLAGS.includes(flag) && !Object.hasOwn(notes, flag),
    );
    if (unknown !== undefined) test.fail(`flag ${quote(unknown)} is not in the file's notes`);
    return { tcId, comment: test.string('comment'), result: test.oneOf('result', VERDICTS), flags };
  }

  const cases = file.list('testGroups', (group) => readGroup(group, readLabels)).flat();
  const declared = file.integer('numberOfTests');
  if (declared !== cases.length) file.fail(`declares ${declared} tests and holds ${cases.length}`);
  return cases;
}

export function readPureInput(test: Fields): Input {
  return { interface: 'pure', message: test.hex('msg'), context: test.optionalHex('ctx') };
}

function readSignTask(test: Fields): Task {
  const common = {
    operation: 'sign',
    rnd: test.optionalHex('rnd'),
    signature: test.hex('sig'),
  } as const;
  if (!test.has('msg'))
    return { ...common, input: { interface: 'externalMu', mu: test.hex('mu') } };
  return { ...common, input: readPureInput(test), mu: test.optionalHex('mu') };
}

function readVerifyTask(test: Fields): Task {
  return { operation: 'verify', input: readPureInput(test), signature: test.hex('sig') };
}

/** A key with no valid encoding has an empty DER field. */
function readDer(group: Fields, name: string): Uint8Array | undefined {
  const der = group.optionalHex(name);
  return der?.length ? der : undefined;
}

const KEY_READERS = {
  'mldsa_sign_seed_schema.json': (group): Keys => ({
    seed: group.hex('privateSeed'),
    pkcs8: readDer(group, 'privateKeyPkcs8'),
    publicKey: group.nullableHex('publicKey'),
  }),
  'mldsa_sign_noseed_schema.json': (group): Keys => ({
    expanded: group.hex('privateKey'),
    publicKey: group.nullableHex('publicKey'),
  }),
  'mldsa_sign_schema.json': (group): Keys => ({ expanded: group.hex('privateKey') }),
  'mldsa_verify_schema.json': (group): Keys => ({
    publicKey: group.hex('publicKey'),
    spki: readDer(group, 'publicKeyDer'),
  }),
} satisfies Record<string, (group: Fields) => Keys>;

const SCHEMAS = Object.keys(KEY_READERS) as (keyof typeof KEY_READERS)[];

const OLDER_REVISIONS: Record<string, Revision> = {
  standard: 'fips204',
  draft: 'fips204-ipd',
  round3: 'round3.0',
};

/** The older files give their parameter set and revision nowhere but in their names. */
function algorithmFromName(file: Fields, name: string): string {
  const [, size, revision = ''] = /^mldsa_(44|65|87)_(standard|draft|round3)_/.exec(name) ?? [];
  const known = OLDER_REVISIONS[revision];
  if (known === undefined) {
    file.fail('names no parameter set, so its name must begin like mldsa_44_standard_');
  }
  return algorithmName(known, `ML-DSA-${size}` as ParameterSet);
}

export function readWycheproof(json: unknown, name: string): Case[] {
  return Fields.read(json, name, (file) => {
    const schema = file.oneOf('schema', SCHEMAS);
    const declared = file.oneOf('algorithm', [...PARAMETER_SETS, 'ML-DSA']);
    const isOlder = declared === 'ML-DSA';
    const algorithm = isOlder ? algorithmFromName(file, name) : declared;
    const verifies = schema === 'mldsa_verify_schema.json';

    return readGroups(file, (group, readLabels) => {
      group.oneOf('type', [verifies ? 'MlDsaVerify' : 'MlDsaSign']);
      group.ignore('source');
      const keys = KEY_READERS[schema](group);
      return group.list('tests', (test): Case => {
        const labels = readLabels(test);
        const isMislabelled = isOlder && MISLABELS[name] === labels.tcId;
        return {
          ...labels,
          algorithm,
          keys,
          task: verifies ? readVerifyTask(test) : readSignTask(test),
          correctedCode: isMislabelled ? 'InvalidSignature' : undefined,
        };
      });
    });
  });
}
