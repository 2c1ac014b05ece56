// What `verify` says of a signature that it refuses. Most cases skip the cost of a process.
import { createHash, generateKeyPairSync, sign } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import { PrivateKey, PublicKey } from 'mldsa';
import { signInternal } from 'mldsa/hazmat';
import { LegacyPrivateKey } from 'mldsa/legacy';
import { describe, expect, test } from 'vitest';
import { describeFile } from '../../lib/cli/signatures/lookalikes';
import { Message } from '../../lib/cli/files/message';
import { decodeSignature } from '../../lib/cli/signatures/signature-file';
import { Contents } from '../../lib/cli/files/contents';
import { explainRefusal } from '../../lib/cli/signatures/refusal';
import { tryKeys } from '../../lib/cli/signatures/trial';
import { HASHES } from '../../lib/common/hashes';
import { LEGACY_ALGORITHMS } from '../../lib/common/legacy-algorithms';
import { Scratch } from '../../lib/formats/scratch';
import {
  SAVED,
  bits,
  certificate,
  identifier,
  key,
  oid,
  pem,
  seed,
  sequence,
  tlv,
} from '../formats/support';
import { expectFailure, workspace } from './support';

const data = Buffer.from('hello');
const fixed = { deterministic: true };
const signature = key.sign(data, fixed);
const files = { data, 'key.pub': key.publicKey.export('pem') };
const digestOf = (hash, bytes = data, outputLength?) =>
  createHash(hash, { outputLength }).update(bytes).digest();

async function refusalOf(publicKey, made, context = '', content = data) {
  const message = new Message(workspace({ data: content }).path('data'));
  const attempt = { signature: made, context: Buffer.from(context), message };
  const [trial] = await tryKeys([publicKey], attempt, new Contents('', []));
  return trial.isValid ? undefined : explainRefusal(trial, attempt, () => undefined);
}

async function expectScheme(refusal, words) {
  expect(await refusal).toMatchObject({ cause: 'scheme', reason: expect.stringContaining(words) });
}

describe('with the right key and file', () => {
  test.each(HASHES)('HashML-DSA with %s is named', async (name, nodeName, length) => {
    const made = key.signDigest(name, digestOf(nodeName, data, length), { context: 'c', ...fixed });
    await expectScheme(refusalOf(key.publicKey, made, 'c'), `with ${name};`);
    expect(await refusalOf(key.publicKey, made, 'c', Buffer.from('other'))).toMatchObject({
      cause: 'message',
    });
  });

  test.each([
    ['', ''],
    ['c', ''],
    ['', 'c'],
    ['c', 'c'],
  ])('mu with the context %j, signed as a message with %j, is named', (inner, outer) => {
    const made = key.sign(key.publicKey.computeMu(data, { context: inner }), {
      context: outer,
      ...fixed,
    });
    return expectScheme(refusalOf(key.publicKey, made, inner || outer), 'external mu');
  });

  test('a digest signed as a message, the internal interface and a missing context are named', async () => {
    await expectScheme(
      refusalOf(key.publicKey, key.sign(digestOf('sha256'), fixed)),
      'SHA2-256 digest',
    );
    const larger = PrivateKey.fromSeed('ML-DSA-65', seed);
    await expectScheme(
      refusalOf(larger.publicKey, signInternal(larger, data, seed)),
      'internal interface',
    );
    expect((await refusalOf(key.publicKey, signature, 'c')).reason).toMatch(/signed with none/);
  });

  test.each(LEGACY_ALGORITHMS)(
    '%s is named, and verifies only under its own name',
    async (algorithm) => {
      const old = LegacyPrivateKey.fromSeed(algorithm, seed);
      const made = old.sign(data);
      const asStandard = PublicKey.import(old.publicKey.export('raw'));
      await expectScheme(refusalOf(asStandard, made), `--algorithm ${algorithm} `);
      expect(await refusalOf(old.publicKey, made)).toBeUndefined();
      for (const publicKey of [asStandard, old.publicKey]) {
        expect((await refusalOf(publicKey, made, '', Buffer.from('other'))).cause).not.toBe(
          'scheme',
        );
      }
    },
  );

  test('the command exits 1 for them, also from a pipe', () => {
    const { run } = workspace({
      ...files,
      sig: key.signDigest('sha384', digestOf('sha384'), fixed),
    });
    expectFailure(run('verify -k key.pub -s sig -', { input: data }), /HashML-DSA .* SHA2-384/, 1);
  });

  test('a large file is tried with the usual hashes, and the reason admits the rest', async () => {
    const large = Buffer.alloc(2 ** 24 + 1);
    const sig = key.signDigest('sha512', digestOf('sha512', large), fixed);
    await expectScheme(refusalOf(key.publicKey, sig, '', large), 'SHA2-512');
    const { run } = workspace({ ...files, sig });
    expectFailure(run('verify -k key.pub -s sig -', { input: large }), /over 16 MiB, not every/, 1);
  });
});

test('a key from before FIPS 204 is inspected, verifies when it is named, and does not sign', () => {
  const old = LegacyPrivateKey.fromSeed('Dilithium3-r3.1', seed);
  const raw = old.publicKey.export('raw');
  const { ok, run } = workspace({
    data,
    'data.sig': old.sign(data),
    secret: old.export('expanded'),
    spki: sequence(sequence(oid('2b0601040102820b070605')), bits(raw)),
  });
  const identity = {
    algorithm: 'Dilithium3-r3.1',
    fingerprint: digestOf('sha256', raw).toString('hex'),
  };
  expect(JSON.parse(ok('inspect secret spki data.sig --json').stdout).files).toMatchObject([
    { type: 'private key', ...identity },
    { type: 'public key', ...identity },
    { type: 'signature', algorithm: 'Dilithium3-r3.1 or Dilithium3-r3.0' },
  ]);
  expectFailure(run('verify -k spki data'), /pass --algorithm Dilithium3-r3.1/);
  ok('verify -k spki -a Dilithium3-r3.1 data');
  expectFailure(run('verify -k spki -a Dilithium3-r3.1 -c a data'), /has no context/);
  expectFailure(run('sign -k secret data'), /before FIPS 204/);
});

describe('a signature file', () => {
  const armoured = pem('ML-DSA SIGNATURE', signature);
  const json = `${JSON.stringify({ algorithm: 'ML-DSA-44', signature: signature.toString('base64') }, null, 2)}\n`;

  test.each(Object.keys(SAVED))('is read as PEM when saved as %s', (way) => {
    expect(
      signature.equals(decodeSignature(Buffer.from(SAVED[way](armoured)), new Scratch()).bytes),
    ).toBe(true);
  });

  test.each(Object.keys(SAVED).filter((way) => !/literal|JSON string/.test(way)))(
    'is read as JSON when saved as %s',
    (way) => {
      expect(
        signature.equals(decodeSignature(Buffer.from(SAVED[way](json)), new Scratch()).bytes),
      ).toBe(true);
    },
  );

  test('may be what sign --json printed, which signing does not replace', () => {
    const { shell, ok, run } = workspace({ ...files, 'key.pem': key.export('pem') });
    shell('mldsa sign -k key.pem --json -e hex -o - data > data.sig');
    ok('verify -k key.pub data');
    expect(ok('inspect data.sig').stdout).toMatch(/signature[^]*JSON/);
    expectFailure(run('sign -k key.pem data'), /already exists/);
  });

  const ec = generateKeyPairSync('ec', { namedCurve: 'P-256' }).privateKey;
  const latin1 = signature.toString('latin1');
  const cms = sequence(oid('2a864886f70d010702'), tlv(0xa0, identifier(), signature));

  test.each([
    ['empty', '\n'],
    [
      'an HTML page',
      SAVED['UTF-16 from PowerShell']('\n<!DOCTYPE html>\n<title>Not found</title>'),
    ],
    ['an HTML page', '<html>'.padEnd(2420)],
    ['an XML', '<?xml version="1.0"?><Error><Code>AccessDenied</Code></Error>'],
    ['text, but not', '{ "message": "Not Found" }'],
    ['text, but not', json.slice(0, -9)],
    ['a private key', key.export('pem')],
    ['a private key', JSON.stringify(key.export('jwk'))],
    ['a public key', key.publicKey.export('der')],
    ['a certificate', certificate(key.publicKey.export('der'))],
    ['an OpenPGP signature', pem('PGP SIGNATURE', signature)],
    ['an OpenSSH signature', pem('SSH SIGNATURE', signature)],
    ['text, but not', armoured + armoured],
    ['text, but not', armoured.slice(0, -30)],
    ['a PKCS#7', cms],
    ['a PKCS#7', pem('PKCS7', cms)],
    ['a Git LFS pointer', 'version https://git-lfs.github.com/spec/v1\n'],
    ['a PKCS#12 file', Buffer.concat([Buffer.from('308203e40201033082', 'hex')], 1000)],
    ['a gzip file', gzipSync(signature)],
    ['rewritten as text', signature.toString()],
    ['rewritten as text', Buffer.from(`\ufeff${latin1}`, 'utf16le')],
    ['rewritten as text', Buffer.from(latin1.replaceAll('\n', '\r\n'), 'latin1')],
    ['rewritten as text', Buffer.from(`${latin1}\n`, 'latin1')],
    ['text, but not', '404: Not Found'],
  ])('that is %s is named (%#)', (words, content) => {
    expect(describeFile(Buffer.from(content), new Scratch())).toContain(words);
  });

  test('that bears no mark is not called something else', () => {
    for (const content of [
      signature.subarray(1),
      key.publicKey.export('raw'),
      digestOf('sha512'),
      digestOf('sha256').toString('hex'),
      sign('sha256', data, ec),
      Buffer.from(signature).fill(255, 2400),
      signature.toString('hex').slice(2),
    ]) {
      expect(describeFile(Buffer.from(content), new Scratch())).toBeUndefined();
    }
  });

  test('that is a key exits 1, and is not shown', () => {
    const result = workspace({ ...files, 'data.sig': key.export('pem') }).run(
      'verify -k key.pub data',
    );
    expectFailure(
      result,
      /^Invalid: [^:]*: data.sig is a private key \[IncorrectSignatureLength\]\n$/,
      1,
    );
  });
});
