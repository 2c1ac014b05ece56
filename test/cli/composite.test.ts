import { createHash } from 'node:crypto';
import { readFileSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { PrivateKey } from 'mldsa';
import { CompositePrivateKey, CompositePublicKey } from 'mldsa/composite';
import { expect, test } from 'vitest';
import { identifySignature } from '../../lib/cli/signatures/signature-file';
import { Scratch } from '../../lib/formats/scratch';
import { key as plainKey } from '../formats/support';
import { publicKeys } from '../support/resources';
import { expectFailure, workspace } from './support';

const algorithm = 'MLDSA65-ECDSA-P256-SHA512';
const key = CompositePrivateKey.generate(algorithm);
const signature = key.sign('hello');
const fingerprint = createHash('sha256').update(key.publicKey.export('raw')).digest('hex');
const files = {
  'key.pem': key.export('pem'),
  'key.pub': key.publicKey.export('pem'),
  data: 'hello',
  'data.sig': signature,
};

test('keygen, sign and verify work as they do for ML-DSA, and signing again replaces', () => {
  const { ok, read } = workspace({ data: 'hello', secret: 'secret' });
  ok('keygen -a mldsa44_ed25519_sha512 -o key.pem --public-out key.der --passphrase-file secret');
  expect(read('key.pem').toString()).toMatch(/ENCRYPTED/);
  for (const context of ['a', 'b'])
    ok(`sign -k key.pem --passphrase-file secret -c ${context} data`);
  expect(
    CompositePublicKey.import(read('key.der')).verify('hello', read('data.sig'), { context: 'b' }),
  ).toBe(true);
  expect(ok('verify -k key.der -c b data').stdout).toMatch(
    /^Valid: data is signed by the MLDSA44-Ed25519-SHA512 key [\da-f]{64}\n$/,
  );
});

test('pubkey, convert and inspect', () => {
  const { ok, read } = workspace(files);
  ok('convert key.pem --format raw -o key.raw');
  expect(read('key.raw')).toEqual(key.export('raw'));
  expect(ok(`convert key.raw -a ${algorithm} -o -`).stdout).toBe(files['key.pem']);
  expect(ok('pubkey key.pem --format raw').bytes).toEqual(key.publicKey.export('raw'));
  expect(JSON.parse(ok('inspect key.pem key.pub data.sig --json').stdout).files).toMatchObject([
    { type: 'private key', algorithm, structure: 'PKCS#8', fingerprint },
    { type: 'public key', algorithm, structure: 'SPKI', fingerprint },
    { type: 'signature', algorithm: `${algorithm} or MLDSA65-ECDSA-brainpoolP256r1-SHA512` },
  ]);
});

const flipped = Buffer.from(signature);
flipped[flipped.length - 1] ^= 1;

test.each([
  [{ data: 'other' }, /data was changed/],
  [{ 'data.sig': flipped }, /classical half/],
  [{ 'data.sig': signature.subarray(0, 3309) }, /classical half of the signature is missing/],
  [
    { 'data.sig': PrivateKey.generate('ML-DSA-65').sign('hello') },
    /wrong key: this is an ML-DSA-65 signature/,
  ],
  [{ 'key.pub': CompositePrivateKey.generate(algorithm).publicKey.export('pem') }, /wrong key/],
  [{ 'key.pub': plainKey.publicKey.export('pem') }, /wrong key: this is an MLDSA65-ECDSA-P256/],
])('verify exits 1 with the reason (%#)', (changed, reason) => {
  expectFailure(workspace({ ...files, ...changed }).run('verify -k key.pub data'), reason, 1);
});

test.each([
  [`keygen -a ${algorithm} -o a.pem --public-out a.jwk`, /has no jwk format/],
  ['keygen -a MLDSA65-ECDSA-P256 -o a.pem', /did you mean MLDSA65-ECDSA-P256-SHA512/],
  ['convert key.pem --format seed -o a', /has no seed format/],
  ['convert key.pem --form both -o a', /only one form/],
  ['sign -k key.pem --deterministic data', /--deterministic is for ML-DSA keys/],
  ['verify -k key.pub -a ML-DSA-65 data', /expected ML-DSA-65/],
])('mldsa %s is refused', (args, message) => {
  const { run, list } = workspace(files);
  expectFailure(run(args), message);
  expect(list()).toEqual(Object.keys(files).toSorted());
});

publicKeys.test("the draft's keys, certificates and signatures are all recognised", () => {
  const vectors = JSON.parse(
    readFileSync(join(publicKeys.path, 'composite/testvectors.json'), 'utf8'),
  );
  const cases = vectors.tests.filter(({ tcId }) => tcId.startsWith('id-MLDSA'));
  expect(cases).toHaveLength(18);
  const inputs = cases.flatMap(({ tcId, x5c, sk_pkcs8 }) => [
    [`${tcId}.crt`, x5c],
    [`${tcId}.key`, sk_pkcs8],
  ]);
  const { stdout } = workspace(Object.fromEntries(inputs)).ok([
    'inspect',
    '--json',
    ...inputs.map(([name]) => name),
  ]);
  const found = JSON.parse(stdout).files;
  cases.forEach(({ tcId, s, pk }, i) => {
    const facts = {
      algorithm: tcId.slice(3),
      fingerprint: createHash('sha256').update(pk, 'base64').digest('hex'),
    };
    expect(found.slice(2 * i, 2 * i + 2)).toMatchObject([facts, facts]);
    expect(identifySignature(Buffer.from(s), new Scratch()).algorithm.split(' or ')).toContain(
      facts.algorithm,
    );
  });
});

test.runIf(process.platform === 'linux')(
  '2 GiB is signed in under 150 MB',
  async ({ annotate }) => {
    const { peakOf, path } = workspace({ ...files, large: '' });
    truncateSync(path('large'), 2 ** 31);
    const megabytes = peakOf('sign --key key.pem large');
    await annotate(`${Math.round(megabytes)} MB`);
    expect(megabytes).toBeLessThan(150);
  },
);
