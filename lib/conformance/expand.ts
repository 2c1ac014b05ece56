// Turns the compact vectors into full files: all of them in our format, and in Wycheproof's three
// schemas those that they can express.
import type { Input } from './adapter';
import type { Case, Keys } from './cases';
import { hashOid, muOf } from './digest';
import { messageTask, readExtended, toHex, writeExtended, writeGroups } from './extended';
import type { Header, Json } from './extended';
import { ownAdapter, ownFiles } from './files';
import { readJson } from './read-json';
import { wrapPrivateKey, wrapPublicKey } from './key-wrapping';
import type { Builder } from './recipes';

const SOURCE = { name: 'mldsa', version: '1' };
const INTERNAL_NOTE = { bugType: 'BASIC', description: 'mu is given, and no message.' };

function muFor(publicKey: Uint8Array, input: Input): Uint8Array {
  if (input.interface === 'externalMu') return input.mu;
  if (input.interface === 'internal') return muOf(publicKey, input.message);
  const context = input.context ?? Buffer.alloc(0);
  const body = input.interface === 'pure' ? [input.message] : [hashOid(input.hash), input.digest];
  const domain = input.interface === 'pure' ? 0 : 1;
  return muOf(publicKey, Buffer.concat([Buffer.of(domain, context.length), context, ...body]));
}

/** Wycheproof verifies only through the pure interface. It signs through any, as a bare mu. */
function isExpressible(testCase: Case): boolean {
  const { operation, input } = messageTask(testCase);
  if (input.interface === 'pure') return true;
  return operation === 'sign' && (input.interface === 'externalMu' || testCase.result === 'valid');
}

function writeTest(testCase: Case): Json {
  const { tcId, comment, result, flags, keys } = testCase;
  const task = messageTask(testCase);
  const { input } = task;
  const test: Json = { tcId, comment };
  if (input.interface === 'pure') {
    test.msg = toHex(input.message);
    test.ctx = input.context && toHex(input.context);
  }
  if (task.operation === 'sign') {
    test.rnd = task.rnd && toHex(task.rnd);
    if (result === 'valid' || input.interface === 'externalMu')
      test.mu = toHex(muFor(keys.publicKey!, input));
  }
  const allFlags = input.interface === 'pure' ? flags : [...flags, 'Internal'];
  return { ...test, sig: toHex(task.signature), result, flags: allFlags };
}

function toWycheproof({ parameterSet, header, notes }: Header, cases: Case[]): [string, Json][] {
  const publicKeyOf = ({ publicKey }: Keys): string | null => (publicKey ? toHex(publicKey) : null);
  const writers: Record<string, (keys: Keys) => Json | undefined> =
    cases[0]!.task.operation === 'verify'
      ? {
          verify: (keys) => ({
            publicKey: publicKeyOf(keys),
            publicKeyDer: toHex(wrapPublicKey(parameterSet, keys.publicKey!)),
          }),
        }
      : {
          sign_seed: (keys) =>
            keys.seed && {
              privateSeed: toHex(keys.seed),
              privateKeyPkcs8:
                keys.publicKey &&
                toHex(wrapPrivateKey(parameterSet, { form: 'seed', bytes: keys.seed })),
              publicKey: publicKeyOf(keys),
            },
          sign_noseed: (keys) =>
            keys.expanded && { privateKey: toHex(keys.expanded), publicKey: publicKeyOf(keys) },
        };

  return Object.entries(writers).map(([kind, writeKeys]) => {
    const chosen = cases.filter((testCase) => isExpressible(testCase) && writeKeys(testCase.keys));
    const type = kind === 'verify' ? 'MlDsaVerify' : 'MlDsaSign';
    const file = {
      algorithm: parameterSet,
      schema: `mldsa_${kind}_schema.json`,
      header,
      notes: { ...notes, Internal: INTERNAL_NOTE },
      numberOfTests: chosen.length,
      testGroups: writeGroups(
        chosen,
        () => ({ type, source: SOURCE }),
        (keys) => writeKeys(keys)!,
        writeTest,
      ),
    };
    return [`wycheproof/mldsa_${parameterSet.slice(-2)}_${kind}_test.json`, file];
  });
}

/** Each full file, by its relative path. */
export function expandOwnVectors(builder: () => Builder = ownAdapter): Map<string, Json> {
  const files = new Map<string, Json>();
  for (const { name, path } of ownFiles()) {
    const json = readJson(path);
    const cases = readExtended(json, name, builder);
    const header = json as Header;
    files.set(`extended/${name}`, writeExtended(header, cases));
    if (header.revision !== 'fips204') continue;
    for (const [target, file] of toWycheproof(header, cases)) files.set(target, file);
  }
  return files;
}
