// Reads NIST's ACVP files for ML-DSA: a prompt, joined with its expected results on tcId.
import { PARAMETER_SETS } from './adapter';
import type { Input } from './adapter';
import type { Case } from './cases';
import { digest, HASH_NAMES } from './digest';
import { Fields } from './fields';

const MODES = ['keyGen', 'sigGen', 'sigVer'] as const;
type Mode = (typeof MODES)[number];
type Body = Pick<Case, 'result' | 'keys' | 'task'>;

interface Expected {
  publicKey?: Uint8Array;
  expanded?: Uint8Array;
  signature?: Uint8Array;
  passed?: boolean;
}

function readHeader(file: Fields, modes: readonly Mode[]): Mode {
  file.ignore('vsId', 'isSample');
  file.oneOf('algorithm', ['ML-DSA']);
  file.oneOf('revision', ['FIPS204']);
  return file.oneOf('mode', modes);
}

function readExpected(json: unknown, name: string, mode: Mode): Map<number, Expected> {
  const answers = new Map<number, Expected>();
  Fields.read(json, `${name} (expected results)`, (file) => {
    readHeader(file, [mode]);
    file.list('testGroups', (group) => {
      group.ignore('tgId');
      group.list('tests', (test) => {
        const tcId = test.integer('tcId');
        if (answers.has(tcId)) test.fail(`tcId ${tcId} is used twice`);
        if (mode === 'keyGen')
          answers.set(tcId, { publicKey: test.hex('pk'), expanded: test.hex('sk') });
        else if (mode === 'sigGen') answers.set(tcId, { signature: test.hex('signature') });
        else answers.set(tcId, { passed: test.boolean('testPassed') });
      });
    });
  });
  return answers;
}

function readInterface(group: Fields): Input['interface'] {
  if (group.oneOf('signatureInterface', ['external', 'internal']) === 'external') {
    return group.oneOf('preHash', ['pure', 'preHash']);
  }
  return group.boolean('externalMu') ? 'externalMu' : 'internal';
}

function readInput(test: Fields, kind: Input['interface']): Input {
  if (kind === 'externalMu') return { interface: kind, mu: test.hex('mu') };
  const message = test.hex('message');
  if (kind === 'internal') return { interface: kind, message };
  const context = test.hex('context');
  if (kind === 'pure') return { interface: kind, message, context };
  const hash = test.oneOf('hashAlg', HASH_NAMES);
  return { interface: kind, hash, digest: digest(hash, message), message, context };
}

/** Reads a group's settings, and gives their description and a reader for its tests. */
function readSettings(
  group: Fields,
  mode: Mode,
): [string, (test: Fields, answer: Expected) => Body] {
  if (mode === 'keyGen') {
    return [
      mode,
      (test, answer) => ({
        result: 'valid',
        keys: { seed: test.hex('seed'), ...answer },
        task: { operation: 'keygen' },
      }),
    ];
  }
  const kind = readInterface(group);
  if (mode === 'sigVer') {
    return [
      `${mode}, ${kind}`,
      (test, answer) => ({
        result: answer.passed ? 'valid' : 'invalid',
        keys: { publicKey: test.hex('pk') },
        task: {
          operation: 'verify',
          input: readInput(test, kind),
          signature: test.hex('signature'),
        },
      }),
    ];
  }
  const deterministic = group.boolean('deterministic');
  return [
    `${mode}, ${kind}, ${deterministic ? 'deterministic' : 'hedged'}`,
    (test, answer) => ({
      result: 'valid',
      keys: { expanded: test.hex('sk') },
      task: {
        operation: 'sign',
        input: readInput(test, kind),
        rnd: deterministic ? undefined : test.hex('rnd'),
        signature: answer.signature!,
      },
    }),
  ];
}

export function readAcvp(prompt: unknown, expectedResults: unknown, name: string): Case[] {
  return Fields.read(prompt, name, (file) => {
    const mode = readHeader(file, MODES);
    const answers = readExpected(expectedResults, name, mode);
    const cases = file.list('testGroups', (group) => {
      group.ignore('tgId');
      group.oneOf('testType', ['AFT']);
      const algorithm = group.oneOf('parameterSet', PARAMETER_SETS);
      const [settings, readBody] = readSettings(group, mode);
      return group.list('tests', (test): Case => {
        const tcId = test.integer('tcId');
        const answer = answers.get(tcId) ?? test.fail(`tcId ${tcId} has no expected result`);
        answers.delete(tcId);
        const comment = `${algorithm} ${settings}`;
        return { tcId, comment, algorithm, flags: [], ...readBody(test, answer) };
      });
    });
    for (const tcId of answers.keys())
      file.fail(`the expected result for tcId ${tcId} has no prompt`);
    return cases.flat();
  });
}
