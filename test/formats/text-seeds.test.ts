// Text is never taken for a seed by accident, and a random seed is never taken for text.
import { createHash } from 'node:crypto';
import { PrivateKey } from 'mldsa';
import { CompositePrivateKey } from 'mldsa/composite';
import { LegacyPrivateKey } from 'mldsa/legacy';
import { expect, test } from 'vitest';
import { isAllText, isSpeltAsWords } from '../../lib/formats/text';
import { expectRefusal, hex } from './support';

const options = { algorithm: 'ML-DSA-65' };

test.each([
  Buffer.from('error: secret not found (404).\r\n'),
  Buffer.from('0123456789abcdef0123456789abcdef'),
  Buffer.from('correct-horse-battery-staple-42\0'),
  Buffer.from('\x1b[31mError: access denied!!!\x1b[0m'),
  Buffer.from('Schlüssel größer als erlaubt\n'),
  Buffer.from('Schlüssel wurde nicht gefunden.\n', 'latin1'),
  Buffer.from('ключ не найден, 404\r\n'.slice(0, -1)),
  Buffer.from('\ufeff密钥不存在，请重试\r\n'),
  Buffer.from('\ufeffAccess denied\r\n', 'utf16le'),
  Buffer.concat([Buffer.from('password')], 32),
  Buffer.from('Accès refusé: clé introuvable.\r\n', 'latin1'),
  Buffer.from('\ufeffОшибка доступ\r\n', 'utf16le'),
  Buffer.from('\ufeffΔεν βρέθηκε 404', 'utf16le').swap16(),
  Buffer.from('Access is denied', 'utf16le').swap16(),
])('32 bytes of text are refused, but open as hex or by fromSeed (%#)', (text) => {
  for (const input of [text, text.toString('base64')]) {
    expectRefusal(() => PrivateKey.import(input, options), 'InvalidKeyEncoding', /hex.*fromSeed/);
  }
  const legacy = { algorithm: 'Dilithium2-r3.1' };
  expectRefusal(() => LegacyPrivateKey.import(text, legacy), 'InvalidKeyEncoding', /text/);
  const meant = PrivateKey.fromSeed('ML-DSA-65', text);
  expect(PrivateKey.import(text.toString('hex'), options)).toEqual(meant);
  for (const format of ['pem', 'jwk', 'cose']) {
    expect(PrivateKey.import(meant.export(format))).toEqual(meant);
  }
});

test('a sentence that happens to be base64 of 32 bytes is refused', () => {
  const sentence = 'The Secret That You Asked For Was Not Found In Vault0';
  expect(PrivateKey.import(sentence.replaceAll(' ', ''), options).export('seed').length).toBe(32);
  expectRefusal(() => PrivateKey.import(sentence, options), 'InvalidKeyEncoding', /not a key/);
  const der = PrivateKey.generate('ML-DSA-65').export('der');
  const seed = createHash('sha256').digest();
  const broken = seed.toString('base64').replace(/^.{10}/, '$&\n');
  expect(PrivateKey.import(broken, options).export('seed')).toEqual(seed);
  const uneven = der.toString('base64').replace(/^.{5}/, '$& ');
  expect(PrivateKey.import(uneven).export('der')).toEqual(der);
});

test.each([
  '/run/secrets/production/signing/mldsa65keys',
  'REPLACE_THIS_WITH_YOUR_PRODUCTION_SEED_DATA',
  '/Users/alice/projects/signing/keys/dev/keys',
  'INSERT_YOUR_SEED_HERE_before_deploying_this',
  'secret-not-found-in-vault-ask-the-Admin-now',
  'the-requested-secrets-were-not-found-in-kms\n',
])('a path or a placeholder that happens to be base64 of 32 bytes is refused: %j', (text) => {
  expect(Buffer.from(text, 'base64').length).toBe(32);
  expectRefusal(() => PrivateKey.import(text, options), 'InvalidKeyEncoding', /hex.*fromSeed/);
});

test('a password padded with zeros is no composite key either', () => {
  const padded = Buffer.concat([Buffer.from('password')], 64);
  const composite = { algorithm: 'MLDSA65-Ed25519-SHA512' };
  const open = () => CompositePrivateKey.import(padded, composite);
  expectRefusal(open, 'InvalidKeyEncoding', /not a key/);
});

test('the seeds of test vectors open: one repeated byte, a count, a small number', () => {
  for (const seed of [
    ...Array.from({ length: 256 }, (_, byte) => Buffer.alloc(32, byte)),
    Buffer.from(Array.from({ length: 32 }, (_, i) => i)),
    hex('41'.padStart(64, '0')),
    hex('41'.padEnd(64, '0')),
  ]) {
    for (const input of [seed, seed.toString('base64'), seed.toString('base64url')]) {
      expect(PrivateKey.import(input, options).export('seed').equals(seed)).toBe(true);
    }
  }
});

test('none of 200,000 random seeds is text', () => {
  const stream = createHash('shake128', { outputLength: 200_000 * 32 }).digest();
  let refused = 0;
  for (let at = 0; at < stream.length; at += 32) {
    const seed = stream.subarray(at, at + 32);
    refused += +(isAllText(seed) || isSpeltAsWords(Buffer.from(seed.toString('base64'))));
  }
  expect(refused).toBe(0);
});
