import { PrivateKey } from 'mldsa';
import { describe, expect, test } from 'vitest';
import { Scratch } from '../../lib/formats/scratch';
import { fitsKey } from '../../lib/cli/signatures/key-fit';
import { decodeSignature, identifySignature } from '../../lib/cli/signatures/signature-file';
import {
  ALGORITHMS,
  SAVED,
  certificate,
  encrypt,
  key,
  otherKey,
  pem,
  seed,
} from '../formats/support';
import { expectFailure, workspace } from './support';

// Several chunks that all differ, and a last one that is short.
const message = Buffer.alloc(3 * 2 ** 20 + 5, 'not a power of two');
const signature = key.sign(message, { deterministic: true });
const files = {
  'key.pem': key.export('pem'),
  'key.pub': key.publicKey.export('pem'),
  data: message,
};
const signed = { ...files, 'data.sig': signature };
const identity = { algorithm: 'ML-DSA-44', thumbprint: key.publicKey.thumbprint() };

describe('sign', () => {
  test('writes raw bytes beside the file, afresh each time', () => {
    const { ok, read } = workspace(signed);
    ok('sign -k key.pem data');
    expect(read('data.sig')).not.toEqual(signature);
    expect(key.publicKey.verify(message, read('data.sig'))).toBe(true);
  });

  test('reads the message or the key from standard input, and writes each encoding', () => {
    const { ok, shell } = workspace(files);
    const sign = 'sign --deterministic';
    expect(ok(`${sign} -k key.pem -`, { input: message }).bytes).toEqual(signature);
    expect(shell(`mldsa ${sign} -k key.pem -e base64 - < data`).stdout).toBe(
      `${signature.toString('base64')}\n`,
    );
    expect(ok(`${sign} -k - -e hex -o - data`, { input: files['key.pem'] }).stdout).toBe(
      `${signature.toString('hex')}\n`,
    );
    expect(JSON.parse(ok(`${sign} -k key.pem -o - --json data`).stdout)).toEqual({
      ...identity,
      signature: signature.toString('base64'),
    });
  });

  test('reads a key that has no name any more, as in a here-document', () => {
    const { shell, read } = workspace(files);
    const script = '{ rm key.pem; mldsa sign --deterministic -k /dev/stdin data; } < key.pem';
    expect(shell(script).status).toBe(0);
    expect(read('data.sig')).toEqual(signature);
  });

  test('signs an empty file, and takes a context as text or hex', () => {
    const { ok } = workspace({ ...files, empty: '' });
    const expected = key.sign('', { context: 'é/1', deterministic: true });
    for (const context of ['--context é/1', '--context-hex C3a92f31']) {
      expect(ok(`sign -k key.pem --deterministic ${context} -o - empty`).bytes).toEqual(expected);
    }
  });
});

describe('verify', () => {
  test('exits 0 for a valid signature, wherever its inputs come from', () => {
    const { ok } = workspace(signed);
    expect(ok('verify -k key.pub data').stdout).toMatch(
      /^Valid: data is signed by the ML-DSA-44 key/,
    );
    ok('verify -k key.pem -s data.sig -', { input: message });
    const { stdout } = ok('verify -k key.pub -s - --json data', {
      input: signature.toString('base64'),
    });
    expect(JSON.parse(stdout)).toEqual({ valid: true, ...identity });
  });

  test('needs no passphrase when the public key is in the same file', () => {
    const locked = pem('ENCRYPTED PRIVATE KEY', encrypt(key.export('der'), 'x'));
    workspace({ ...signed, both: locked + files['key.pub'] }).ok('verify -k both data');
  });

  const withEnd = (byte) => Buffer.concat([signature.subarray(0, -1), Buffer.of(byte)]);

  test.each([
    [{ data: message.subarray(1) }, '', 'InvalidSignature', 'message', /data was changed/],
    [{}, ' -c other', 'InvalidSignature', 'message', /context differs/],
    [{ 'key.pub': otherKey.publicKey.export('pem') }, '', 'InvalidSignature', 'key', /wrong key/],
    [
      { 'key.pub': PrivateKey.fromSeed('ML-DSA-87', seed).export('pem') },
      '',
      'IncorrectSignatureLength',
      'key',
      /ML-DSA-44 signature, and the key is ML-DSA-87/,
    ],
    [{ 'data.sig': signature.subarray(1) }, '', 'IncorrectSignatureLength', 'signature', /2419/],
    [{ 'data.sig': '' }, '', 'IncorrectSignatureLength', 'signature', /damaged/],
    [{ 'data.sig': withEnd(255) }, '', 'InvalidHintsEncoding', 'signature', /damaged/],
    [
      { 'data.sig': Buffer.from(signature).fill(0, 32, 40) },
      '',
      'InfinityNormViolation',
      'signature',
      /damaged/,
    ],
  ])('exits 1 with the reason (%#)', (changed, extra, code, cause, reason) => {
    const { status, stdout } = workspace({ ...signed, ...changed }).run(
      `verify -k key.pub --json data${extra}`,
    );
    expect(status).toBe(1);
    expect(JSON.parse(stdout)).toMatchObject({
      valid: false,
      code,
      cause,
      reason: expect.stringMatching(reason),
    });
  });

  test('without --json, the reason goes to standard error', () => {
    const result = workspace(signed).run('verify -k key.pub -c other data');
    expectFailure(result, /^Invalid: .*\[InvalidSignature\]/, 1);
    expect(result.stdout).toBe('');
  });
});

test.each(Object.keys(SAVED))('a signature is recognised when saved as %s', (way) => {
  for (const encoding of ['base64', 'base64url', 'hex']) {
    const text = signature.toString(encoding).replace(/.{1,76}/g, '$&\n');
    const { bytes } = decodeSignature(Buffer.from(SAVED[way](text)), new Scratch());
    expect(signature.equals(bytes)).toBe(true);
  }
});

test("a key or a text of a signature's length is not taken for one, and so not replaced", () => {
  const identify = (content) => identifySignature(Buffer.from(content), new Scratch());
  const sized = Array.from({ length: 600 }, (_, i) =>
    certificate(key.publicKey.export('der'), 'x'.repeat(400 + i)),
  ).filter(({ length }) => length === 2420 || length === 3309);
  expect(sized).toHaveLength(1);
  for (const content of [
    ...sized,
    files['key.pem'].padEnd(2420),
    'Dear diary, '.padEnd(3309, '.'),
  ]) {
    expect(identify(content)).toBeUndefined();
  }
  expect(identify(signature)).toEqual({ algorithm: 'ML-DSA-44', encoding: 'binary' });
});

test.each(ALGORITHMS)("%s: the hints tell the signer's key from another", (algorithm) => {
  const keys = Array.from({ length: 6 }, (_, i) =>
    PrivateKey.fromSeed(algorithm, Buffer.alloc(32, i)),
  );
  keys.forEach((signer, i) => {
    const made = signer.sign(`message ${i}`, { deterministic: true });
    const fits = ({ publicKey }) => fitsKey(algorithm, publicKey.export('raw'), made);
    expect([fits(signer), fits(keys.at(i - 1))]).toEqual([true, false]);
    made.fill(0, made.length - 84);
    expect(fits(signer)).toBeUndefined();
  });
});

test.each([
  ['sign data', /--key is required/],
  ['sign -k key.pem', /FILE is missing/],
  ['sign -k key.pem -o a data key.pub', /--out and - are for one file/],
  ['sign -k key.pem key.pub missing', /cannot read missing/],
  ['sign -k key.pem --key-env KEY data', /exclude each other/],
  ['sign --key-env hunter2 data', /^(?!.*hunter2).*unset/],
  ['verify -k key.pub -s data.sig data data', /--signature and - are for one file/],
  ['sign -k key.pub data', /key.pub: this is a public key/],
  ['sign -k key.pem missing', /cannot read missing: no such file/],
  ['sign -k key.pem -o a .', /cannot read .: it is a directory, which only --manifest/],
  ['sign -k key.pem - < .', /cannot read standard input: it is a directory/],
  ['sign -k - - < key.pem', /only one input/],
  ['sign -k key.pem -o key.pub data', /key.pub already exists/],
  ['sign -k key.pem -o key.pem --force data', /also the key/],
  ['sign -k key.pem -o data --force data', /also the file to sign/],
  [`sign -k key.pem -c ${'é'.repeat(128)} data`, /at most 255 bytes; got 256/],
  ['sign -k key.pem --context-hex abc data', /pairs of hex digits/],
  ['sign -k key.pem -o - data > /dev/full', /standard output: the disk is full/],
  ['verify -k key.pub data > /dev/full', /standard output: the disk is full/],
  ['verify -k key.pub -', /--signature is required/],
  ['verify -k key.pub key.pem', /cannot read key.pem.sig: no such file/],
  ['verify -k data.sig data', /data.sig: this has the size of an ML-DSA-44 signature/],
])('mldsa %s exits 2 with its cause, and changes nothing', (args, cause) => {
  const { shell, list, read } = workspace(signed);
  expectFailure(shell(`mldsa ${args}`), cause);
  expect(list()).toEqual(Object.keys(signed).toSorted());
  for (const name of list()) expect(read(name).equals(Buffer.from(signed[name]))).toBe(true);
});

test('a short write to a redirected standard output is a failure', () => {
  const result = workspace(files).shell('ulimit -f 1; mldsa sign -k key.pem -o - data > out');
  expectFailure(result, /standard output: file too large/);
});
