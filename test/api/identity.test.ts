// Keys compare by their public key, show no secret, and cannot be cloned into an empty shell.
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { run } from '../support/process';
import { node26, root } from '../support/resources';
import { pairsOfEveryClass } from './key-pairs.cjs';
import { keyOf } from './support';

describe.each(Object.entries(pairsOfEveryClass()))('%s', (_, { key, copy, other }) => {
  test('JSON does not show the identity', () => {
    expect(JSON.stringify(key)).toMatch(/"alg(orithm)?":/);
    expect(JSON.stringify(key)).not.toMatch(/identity|sha256/);
  });

  test('Vitest tells a copy from another key', () => {
    for (const matcher of ['toEqual', 'toStrictEqual', 'toMatchObject']) {
      expect(key)[matcher](copy);
      expect({ key }).not[matcher]({ key: other });
    }
  });
});

const IN_NODE = join(root, 'test/api/identity-in-node.cjs');

test("Node's assert, structuredClone and postMessage", () => {
  expect(run(process.execPath, [IN_NODE])).toBe('ok\n');
});

node26.test('and the same in Node 26', () => {
  expect(run(node26.path, [IN_NODE])).toBe('ok\n');
});

test('a public key in JSON is its JWK, and a private key shows no more', () => {
  const key = keyOf();
  const jwk = key.publicKey.export('jwk');
  expect(JSON.parse(JSON.stringify(key.publicKey))).toEqual(jwk);
  expect(JSON.parse(JSON.stringify(key))).toEqual({ algorithm: 'ML-DSA-44', publicKey: jwk });
});

test('a key that was used, destroyed or frozen is still equal to its copy', () => {
  const key = keyOf();
  for (const message of ['one', 'two']) key.publicKey.verify(message, key.sign(message));
  key.destroy();
  const freeze = (object) =>
    Object.values(Object.freeze(object))
      .filter((v) => typeof v === 'object')
      .forEach(freeze);
  freeze(key);
  expect(key).toStrictEqual(keyOf());
  expect(key).not.toEqual(keyOf('ML-DSA-44', 8));
});
