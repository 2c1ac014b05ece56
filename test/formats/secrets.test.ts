// Private key bytes stay out of Node's Buffer pool and its table-driven codecs, and are wiped.
import { PrivateKey } from 'mldsa';
import { afterEach, expect, test, vi } from 'vitest';
import { Scratch } from '../../lib/formats/scratch';
import { encrypt, errorOf, key, otherKey, seed } from './support';

const passphrase = 'a passphrase to look for';
const own = (text) => new TextEncoder().encode(text);
const jwk = key.export('jwk');
const inputs = [
  key.export('pem'),
  own(key.export('pem', { form: 'both' })),
  key.export('der'),
  key.export('cose'),
  jwk,
  JSON.stringify(jwk),
  key.export('der').toString('hex'),
  Uint8Array.from(encrypt(key.export('der'), passphrase)),
];
const needles = [seed, passphrase, jwk.priv, key.export('pem').slice(60, 90), seed.toString('hex')];
const holdsSecret = (bytes) => needles.some((needle) => Buffer.from(bytes.buffer).includes(needle));

function importAndExport() {
  for (const input of inputs) {
    PrivateKey.import(input, { passphrase });
    errorOf(() => PrivateKey.import(input, { passphrase, algorithm: 'ML-DSA-87' }));
  }
  errorOf(() => PrivateKey.import(key.export('pem') + otherKey.export('pem')));
  return ['pem', 'der', 'jwk', 'cose'].map((format) => key.export(format));
}

afterEach(() => vi.restoreAllMocks());

test('nothing lands in the shared pool', () => {
  const { poolSize } = Buffer;
  try {
    // One fresh pool, large enough to serve the whole test.
    Buffer.poolSize = 2 ** 22;
    const before = Buffer.allocUnsafe(2 ** 20);
    Buffer.from(before.buffer).fill(0);
    importAndExport();
    key.export('der', { passphrase });
    expect(Buffer.allocUnsafe(1).buffer).toBe(before.buffer);
    expect(holdsSecret(before)).toBe(false);
    Buffer.from(passphrase);
    expect(holdsSecret(before)).toBe(true);
  } finally {
    Buffer.poolSize = poolSize;
  }
});

test('every temporary copy is wiped, on success and on failure', () => {
  const keep = vi.spyOn(Scratch.prototype, 'keep');
  const exported = vi.spyOn(PrivateKey.prototype, 'export');
  const results = importAndExport();
  const raw = exported.mock.results.filter((_, i) =>
    /seed|expanded/.test(exported.mock.calls[i][0]),
  );
  const copies = [...keep.mock.results, ...raw].map(({ value }) => value);
  expect(raw.length).toBeGreaterThan(3);
  expect(copies.length).toBeGreaterThan(50);
  expect(copies.filter((copy) => copy.some((byte) => byte !== 0))).toEqual([]);
  expect(holdsSecret(results[1])).toBe(true);
});

test("the seed goes through neither Node's codecs nor JSON.parse", () => {
  const from = vi.spyOn(Buffer, 'from');
  const toString = vi.spyOn(Buffer.prototype, 'toString');
  const parse = vi.spyOn(JSON, 'parse');
  importAndExport();
  const encodings = [...from.mock.calls, ...toString.mock.calls].flat();
  const parsed = parse.mock.calls.map(([text]) => text).join();
  vi.restoreAllMocks();
  expect(encodings.filter((value) => typeof value === 'string' && value !== 'latin1')).toEqual([]);
  expect(parsed).toContain(jwk.pub);
  expect(parsed).not.toContain(jwk.priv);
});
