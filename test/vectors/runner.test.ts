// The runner has to fail: on a wrong answer, and on a file that it does not wholly understand.
import { createHash } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import * as fc from 'fast-check';
import { MlDsaError, PrivateKey } from 'mldsa';
import { describe, expect, test } from 'vitest';
import {
  runVectors,
  VectorFileError,
  digest,
  HASH_NAMES,
  slowDigest,
  ownAdapter,
  wrapPrivateKey,
  wrapPublicKey,
} from '../../dist/conformance';
import { allPassed, scratchFolder } from './support';

const scratch = scratchFolder();
const ours = ownAdapter();
const hex = (bytes) => Buffer.from(bytes).toString('hex');
const flipped = (text) => (text[0] === '0' ? '1' : '0') + text.slice(1);

const algorithm = 'ML-DSA-44';
const seed = Buffer.alloc(32, 7);
const key = PrivateKey.fromSeed(algorithm, seed);
const pk = key.publicKey.export('raw');
const sig = hex(key.sign('hi', { deterministic: true }));
const good = {
  tcId: 1,
  comment: 'good',
  msg: '6869',
  sig,
  result: 'valid',
  flags: ['ValidSignature'],
};
const bad = { ...good, tcId: 2, sig: flipped(sig), result: 'invalid', flags: ['InvalidSignature'] };

function wycheproof(schema, group, tests) {
  const testGroups = [{ ...group, publicKey: hex(pk), tests }];
  return structuredClone({
    algorithm,
    header: [],
    notes: {},
    numberOfTests: tests.length,
    schema,
    testGroups,
  });
}
const FILES = {
  verify: () =>
    wycheproof(
      'mldsa_verify_schema.json',
      { type: 'MlDsaVerify', publicKeyDer: hex(wrapPublicKey(algorithm, pk)) },
      [good, bad],
    ),
  sign: () =>
    wycheproof(
      'mldsa_sign_seed_schema.json',
      {
        type: 'MlDsaSign',
        privateSeed: hex(seed),
        privateKeyPkcs8: hex(wrapPrivateKey(algorithm, { form: 'seed', bytes: seed })),
      },
      [{ ...good, mu: hex(key.publicKey.computeMu('hi')) }],
    ),
};

/** Runs a small file, after `change` has had the file, its group and its tests. */
function run(kind, change = () => {}, options = {}, name = 'file.json') {
  const file = FILES[kind]();
  change({ file, group: file.testGroups[0], tests: file.testGroups[0].tests });
  return runVectors({ files: [scratch.write(name, file)], ...options });
}
const reasons = async (running) => (await running).failures.map(({ reason }) => reason).join('\n');

test('the unchanged files pass', async () => {
  expect(await run('verify')).toMatchObject(allPassed(2));
  expect(await run('sign')).toMatchObject({
    ...allPassed(1),
    calls: { deriveKeys: 1, sign: 2, verify: 2, computeMu: 1 },
  });
});

test.each([
  ['verify', /invalid signature was accepted/, ({ tests }) => (tests[0].result = 'invalid')],
  ['verify', /valid signature was refused/, ({ tests }) => (tests[1].result = 'valid')],
  [
    'verify',
    /expected InvalidHintsEncoding; got InvalidSignature/,
    ({ tests }) => (tests[1].flags = ['InvalidHintsEncoding']),
  ],
  [
    'verify',
    /got IncorrectSignatureLength/,
    ({ tests }) => Object.assign(tests[1], { sig: '', flags: ['ModifiedSignature'] }),
  ],
  [
    'sign',
    /signature from signing \(pure, seed\) differs at byte 0/,
    ({ tests }) => (tests[0].sig = flipped(sig)),
  ],
  ['sign', /has 2420 bytes; expected 2421/, ({ tests }) => (tests[0].sig += '00')],
  ['sign', /signature .* differs/, ({ tests }) => (tests[0].rnd = '01'.repeat(32))],
  ['sign', /signature .* differs/, ({ tests }) => (tests[0].ctx = '01')],
  ['sign', /mu differs/, ({ tests }) => (tests[0].mu = flipped(tests[0].mu))],
  ['sign', /public key differs/, ({ group }) => (group.publicKey = flipped(group.publicKey))],
  ['sign', /succeeded on invalid input/, ({ tests }) => (tests[0].result = 'invalid')],
  ['sign', /was refused \(InvalidContext/, ({ tests }) => (tests[0].ctx = '00'.repeat(256))],
  [
    'sign',
    /differs/,
    ({ tests }) => Object.assign(tests[0], { result: 'acceptable', sig: flipped(sig) }),
  ],
  [
    'sign',
    /key from pkcs8 differs/,
    ({ group }) => (group.privateKeyPkcs8 = group.privateKeyPkcs8.replace(/07$/, '08')),
  ],
  ['verify', /spki key was refused/, ({ group }) => (group.publicKeyDer += '00')],
])('a wrong expectation fails its case (%#): %s, %s', async (kind, reason, change) => {
  expect(await reasons(run(kind, change))).toMatch(reason);
});

const throwing = (error) => () => {
  throw error;
};

test.each([
  ['verify', /invalid signature was accepted/, { verify: () => true }],
  ['verify', /valid signature was refused/, { verify: async () => false }],
  ['verify', /did not return a boolean/, { verify: () => 1 }],
  ['verify', /verify crashed \(RangeError: oops\)/, { verify: throwing(new RangeError('oops')) }],
  [
    'verify',
    /expected InvalidSignature; got InvalidContext/,
    { verify: throwing(new MlDsaError('InvalidContext', '')) },
  ],
  ['verify', /spki encoding has 1 bytes/, { encodeKey: () => Buffer.of(0) }],
  ['sign', /is not a Uint8Array/, { sign: () => undefined }],
  ['sign', /just made \(pure\) does not verify/, { verify: () => false }],
  [
    'sign',
    /does not verify/,
    { ownRandomness: true, sign: () => Buffer.alloc(2420), verify: () => false },
  ],
  ['sign', /neither compared nor verified/, { ownRandomness: true, verify: undefined }],
])('a wrong answer fails its case (%#): %s, %s', async (kind, reason, methods) => {
  expect(await reasons(run(kind, undefined, { adapter: { ...ours, ...methods } }))).toMatch(reason);
});

test('what is left out is counted as skipped, never as passed', async () => {
  const skipped = { passed: 0, failed: 0, skipped: 2 };
  for (const methods of [
    { verify: undefined },
    { verify: () => 'unsupported' },
    { algorithms: ['ML-DSA-65'] },
  ]) {
    expect(await run('verify', undefined, { adapter: { ...ours, ...methods } })).toMatchObject(
      skipped,
    );
  }
  const report = await run('verify', undefined, { skipFlags: ['InvalidSignature', 'Misspelt'] });
  expect(report).toMatchObject({ passed: 1, skipped: 1, unusedFlags: ['Misspelt'] });
});

test('a mislabel is excused only in its own file, at its own tcId', async () => {
  const mislabel =
    (tcId) =>
    ({ file, tests }) => {
      file.algorithm = 'ML-DSA';
      Object.assign(tests[1], { tcId, flags: ['InvalidHintsEncoding'] });
    };
  const name = 'mldsa_44_standard_verify_test.json';
  expect(await run('verify', mislabel(19), {}, name)).toMatchObject({
    failed: 0,
    mislabelled: [{ tcId: 19 }],
  });
  expect(await run('verify', mislabel(18), {}, name)).toMatchObject({ failed: 1, mislabelled: [] });
  expect(await run('verify', mislabel(19), {}, 'mldsa_44_standard_other.json')).toMatchObject({
    failed: 1,
  });
});

test.each([
  [/file.json: unknown field "extra"/, ({ file }) => (file.extra = 1)],
  [/testGroups\[0\]: unknown field "privateKey"/, ({ group }) => (group.privateKey = '')],
  [/tests\[1\]: unknown field "rnd"/, ({ tests }) => (tests[1].rnd = '')],
  [/missing field "sig"/, ({ tests }) => delete tests[0].sig],
  [/"msg" is not hexadecimal/, ({ tests }) => (tests[0].msg = '686')],
  [/"msg" is not hexadecimal/, ({ tests }) => (tests[0].msg = '68zz')],
  [/"msg" is not hexadecimal/, ({ tests }) => (tests[0].msg = '6\u0161')],
  [/"result" must be valid or invalid or acceptable/, ({ tests }) => (tests[0].result = 'maybe')],
  [
    /flag "constructor" is not in the file's notes/,
    ({ tests }) => (tests[0].flags = ['constructor']),
  ],
  [/tcId 1 is used twice/, ({ tests }) => (tests[1].tcId = 1)],
  [/declares 2 tests and holds 1/, ({ tests }) => tests.pop()],
  [/holds no test cases/, ({ file }) => Object.assign(file, { numberOfTests: 0, testGroups: [] })],
  [/"schema" must be/, ({ file }) => (file.schema = 'ecdsa_verify_schema.json')],
  [/"algorithm" must be/, ({ file }) => (file.algorithm = 'ML-DSA-128')],
  [/names no parameter set/, ({ file }) => (file.algorithm = 'ML-DSA')],
  [/"type" must be MlDsaVerify/, ({ group }) => (group.type = 'MlDsaSign')],
])('a file that is not understood stops the run (%#): %s', async (message, change) => {
  const running = run('verify', change);
  await expect(running).rejects.toThrow(message);
  await expect(running).rejects.toBeInstanceOf(VectorFileError);
});

test('so does a file that is no JSON, without quoting it, and a run of nothing', async () => {
  const runFile = (content) => runVectors({ files: [scratch.write('other', content)] });
  await expect(runFile('secret text')).rejects.toThrow(/other is not JSON or gzipped JSON$/);
  await expect(runFile(gzipSync('{}').subarray(0, 12))).rejects.toThrow(/not JSON or gzipped/);
  await expect(runFile('null')).rejects.toThrow(/expected an object/);
  await expect(runVectors({})).rejects.toThrow(/no vectors/);
  await expect(runVectors({ files: ['x'], suites: ['acvp'] })).rejects.toThrow(/no suite "acvp"/);
});

describe('ACVP', () => {
  function runAcvp(change) {
    const header = { vsId: 1, algorithm: 'ML-DSA', mode: 'keyGen', revision: 'FIPS204' };
    const question = {
      tgId: 1,
      testType: 'AFT',
      parameterSet: algorithm,
      tests: [{ tcId: 1, seed: hex(seed) }],
    };
    const answers = [{ tcId: 1, pk: hex(pk).toUpperCase(), sk: hex(key.export('expanded')) }];
    change(question, answers);
    scratch.write('expectedResults.json', { ...header, testGroups: [{ tgId: 1, tests: answers }] });
    return runVectors({
      files: [scratch.write('prompt.json', { ...header, testGroups: [question] })],
    });
  }

  test('both keys are compared', async () => {
    expect(await runAcvp(() => {})).toMatchObject(allPassed(1));
    expect(await reasons(runAcvp((_, [answer]) => (answer.pk = flipped(answer.pk))))).toMatch(
      /public key differs/,
    );
    expect(await reasons(runAcvp((_, [answer]) => (answer.sk = flipped(answer.sk))))).toMatch(
      /private key differs/,
    );
  });

  test.each([
    [/tcId 1 has no expected result/, (_, answers) => answers.pop()],
    [/tcId 2 has no prompt/, (_, answers) => answers.push({ ...answers[0], tcId: 2 })],
    [/unknown field "reason"/, (_, [answer]) => (answer.reason = '')],
    [/unknown field "cornerCase"/, (question) => (question.cornerCase = '')],
    [/"testType" must be AFT/, (question) => (question.testType = 'GDT')],
  ])('a pair that is not understood stops the run: %s', async (message, change) => {
    await expect(runAcvp(change)).rejects.toThrow(message);
  });
});

test('the stand-in hashes agree with node:crypto', () => {
  const names = HASH_NAMES.filter((name) => slowDigest(name, Buffer.alloc(0)));
  expect(names).toHaveLength(8);
  const lengths = [0, 71, 72, 103, 104, 111, 112, 128, 135, 136, 143, 144, 167, 168, 400];
  for (const length of lengths) {
    const [message] = fc.sample(fc.uint8Array({ minLength: length, maxLength: length }), {
      seed: 1,
      numRuns: 1,
    });
    for (const name of names)
      expect(hex(slowDigest(name, message)), name).toBe(hex(digest(name, message)));
  }
  expect(hex(digest('SHA3-256', seed))).toBe(createHash('sha3-256').update(seed).digest('hex'));
});
