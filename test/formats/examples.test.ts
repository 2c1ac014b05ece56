// Other people's keys: RFC 9881's, OpenSSL's, the JOSE draft's and Wycheproof's.
import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { PrivateKey, PublicKey } from 'mldsa';
import { describe, expect } from 'vitest';
import { publicKeys, publicVectors } from '../support/resources';
import { ALGORITHMS, derOf, expectRefusal, expectSameKey, hex } from './support';

const bytesOf = (path) => readFileSync(join(publicKeys.path, path));
const textOf = (path) => bytesOf(path).toString();
const exampleSeed = Buffer.from(Array.from({ length: 32 }, (_, i) => i));

publicKeys.test('every example file imports as the key of its seed, or is a bad one', () => {
  const counts = { private: 0, public: 0, bad: 0 };
  for (const folder of ['rfc9881', 'openssl']) {
    for (const name of readdirSync(join(publicKeys.path, folder))) {
      if (/\.(txt|dat)$/.test(name)) continue;
      const expected = PrivateKey.fromSeed(`ML-DSA-${name.match(/44|65|87/)}`, exampleSeed);
      const kind = name.startsWith('bad') ? 'bad' : /priv$|^prv/.test(name) ? 'private' : 'public';
      counts[kind]++;
      const text = textOf(join(folder, name));
      for (const input of [text, Buffer.from(text), derOf(text)]) {
        if (kind === 'bad') expectRefusal(() => PrivateKey.import(input), 'InvalidPrivateKey');
        else if (kind === 'private') expectSameKey(PrivateKey.import(input), expected);
        else expect(PublicKey.import(input).equals(expected.publicKey), name).toBe(true);
      }
    }
  }
  expect(counts).toEqual({ private: 27, public: 9, bad: 3 });
});

describe.each(ALGORITHMS)('%s', (algorithm) => {
  const level = algorithm.slice(-2);
  const key = PrivateKey.fromSeed(algorithm, exampleSeed);

  publicKeys.test("exports are RFC 9881's and OpenSSL's files, byte for byte", () => {
    const opensslNames = { seed: 'seed-only', expanded: 'priv-only', both: 'seed-priv' };
    for (const [form, opensslName] of Object.entries(opensslNames)) {
      const file = textOf(`rfc9881/${algorithm}-${form}.priv`);
      expect(key.export('pem', { form })).toBe(file);
      expect(key.export('der', { form })).toEqual(derOf(file));
      expect(key.export('pem', { form })).toBe(textOf(`openssl/prv-${level}-${opensslName}.pem`));
    }
    expect(key.export('pem')).toBe(textOf(`rfc9881/${algorithm}-seed.priv`));
    expect(key.publicKey.export('pem')).toBe(textOf(`rfc9881/${algorithm}.pub`));
    expect(key.publicKey.export('der')).toEqual(derOf(textOf(`rfc9881/${algorithm}.pub`)));
  });

  publicKeys.test("OpenSSL's signature is reproduced from each of its forms", () => {
    const message = derOf(textOf(`openssl/pub-${level}.pem`));
    const signature = bytesOf(`openssl/sig-${level}.dat`);
    for (const form of 'seed-only priv-only seed-priv oqskeypair bare-seed bare-priv'.split(' ')) {
      const signer = PrivateKey.import(bytesOf(`openssl/prv-${level}-${form}.pem`));
      expect(signer.sign(message, { deterministic: true })).toEqual(signature);
    }
    expect(PublicKey.import(message).verify(message, signature)).toBe(true);
  });

  publicKeys.test('the JOSE example is reproduced', () => {
    const example = JSON.parse(textOf(`jose/ML_DSA_${level}.jose.json`));
    const { kid, ...jwk } = example.jwk;
    const signer = PrivateKey.import(example.jwk);
    expect(signer.export('seed')).toEqual(hex(example.priv));
    expect(signer.export('jwk')).toEqual(jwk);
    expect(signer.publicKey.thumbprint()).toBe(kid);
    const verifier = PublicKey.import({ ...example.jwk, priv: undefined });
    expect(verifier.export('raw')).toEqual(hex(example.raw_public_key));
    const signed = example.jws.slice(0, example.jws.lastIndexOf('.'));
    const signature = signer.sign(signed, { deterministic: true });
    expect(`${signed}.${signature.toString('base64url')}`).toBe(example.jws);
  });

  const groupsOf = (kind) => {
    const path = join(publicVectors.path, `wycheproof/mldsa_${level}_${kind}_test.json`);
    return JSON.parse(readFileSync(path, 'utf8')).testGroups;
  };
  const hasFlag = (group, flag) => group.tests.some(({ flags }) => flags.includes(flag));

  publicVectors.test("Wycheproof's privateKeyPkcs8 is read and written", () => {
    const groups = groupsOf('sign_seed').filter((group) => group.privateKeyPkcs8);
    expect(groups.length).toBeGreaterThan(10);
    for (const { privateKeyPkcs8, privateSeed } of groups) {
      const imported = PrivateKey.import(hex(privateKeyPkcs8));
      expect(imported.export('seed')).toEqual(hex(privateSeed));
      expect(imported.export('der')).toEqual(hex(privateKeyPkcs8));
    }
  });

  publicVectors.test("Wycheproof's publicKeyDer is read and written, and so is its raw key", () => {
    const groups = groupsOf('verify');
    expect(groups.length).toBeGreaterThan(10);
    for (const group of groups) {
      const der = hex(group.publicKeyDer);
      if (hasFlag(group, 'IncorrectPublicKeyLength')) {
        expectRefusal(() => PublicKey.import(der), 'IncorrectPublicKeyLength');
        continue;
      }
      expect(PublicKey.import(der).export('raw')).toEqual(hex(group.publicKey));
      expect(PublicKey.import(hex(group.publicKey)).export('der')).toEqual(der);
    }
  });

  publicVectors.test("Wycheproof's expanded keys, however odd, are known by their length", () => {
    const groups = groupsOf('sign_noseed').filter(({ tests }) => tests[0].result === 'valid');
    expect(groups.length).toBeGreaterThan(10);
    for (const { privateKey } of groups) {
      expect(PrivateKey.import(hex(privateKey)).export('expanded').toString('hex')).toBe(
        privateKey,
      );
    }
  });
});
