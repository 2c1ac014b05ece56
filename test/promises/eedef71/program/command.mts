// Uses the flags and outputs that commit eedef71 added, and reads the lists that it wrote. Never
// edit this to make it pass.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { cpSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { PrivateKey } from 'mldsa';
import { CompositePublicKey } from 'mldsa/composite';
import { LegacyPrivateKey } from 'mldsa/legacy';

const manifest = createRequire(import.meta.url).resolve('mldsa/package.json');
const command = join(dirname(manifest), JSON.parse(readFileSync(manifest, 'utf8')).bin.mldsa);

const folder = mkdtempSync('command-');
for (const part of ['lists', 'cose/ML-DSA-44', 'composite/MLDSA44-Ed25519-SHA512'])
  cpSync(`stored/${part}`, folder, { recursive: true });
process.chdir(folder);

const key = PrivateKey.import(readFileSync('private.cose'));
const env = {
  SystemRoot: process.env.SystemRoot,
  KEY: key.export('pem'),
  PUBLIC: key.publicKey.export('pem'),
};

function run(words: string, status = 0): { stdout: Buffer; stderr: Buffer } {
  const result = spawnSync(process.execPath, [command, ...words.split(' ')], { env });
  assert.equal(result.status, status, `mldsa ${words}: ${result.stderr}`);
  return result;
}

/** Later releases may add members, at any depth. */
function expectMembers(actual: unknown, expected: unknown, words: string): void {
  if (typeof expected !== 'object') return assert.equal(actual, expected, `mldsa ${words}`);
  for (const [name, value] of Object.entries(expected!))
    expectMembers(
      (actual as Record<string, unknown> | undefined)?.[name],
      value,
      `${words}: ${name}`,
    );
}

function expectJson(words: string, members: object, status = 0): void {
  expectMembers(JSON.parse(String(run(`${words} --json`, status).stdout)), members, words);
}

// The stored lists, and the signatures that were written beside the files.
const both = 'out/a.txt out/ü.txt';
const allValid = { valid: true, files: both.split(' ').map((file) => ({ file, valid: true })) };
expectJson('verify -k public.cose -s one.json out/a.txt', { valid: true });
expectJson(`verify -k public.cose -s many.json ${both}`, allValid);
expectJson('verify -k public.cose -s many.json out/ü.txt', { valid: true });
expectJson(`verify -k public.cose -s hex.json -c promises/v2 ${both}`, allValid);
expectJson(`verify -k public.der -s composite.json ${both}`, allValid);
expectJson(`verify --key-env PUBLIC ${both}`, allValid);

// Many files, --quiet and --key-env.
const quiet = run(`sign --quiet --key-env KEY ${both}`);
assert.equal(`${quiet.stdout}${quiet.stderr}`, '');
const missing = { valid: false, files: [{ valid: true }, { error: { code: 'ENOENT' } }] };
expectJson('verify -q -k public.cose out/a.txt out/none.txt', missing, 2);
expectJson('inspect public.cose out/a.txt.sig', {
  files: [
    { file: 'public.cose', structure: 'COSE key', thumbprint: key.publicKey.thumbprint() },
    { type: 'signature', algorithm: 'ML-DSA-44' },
  ],
});

// Why a signature is invalid.
const invalid = (cause: string): object => ({ valid: false, cause });
const digest = createHash('sha512').update(readFileSync('out/a.txt')).digest();
writeFileSync('digest.sig', key.signDigest('sha512', digest, { deterministic: true }));
writeFileSync('page.sig', '<html></html>');
expectJson('verify -k public.cose -s deterministic.sig out/a.txt', invalid('message'), 1);
expectJson('verify -k public.cose -s digest.sig out/a.txt', invalid('scheme'), 1);
expectJson('verify -k public.cose -s page.sig out/a.txt', invalid('signature'), 1);

// COSE keys and key sets.
assert.deepEqual(run('pubkey --key-env KEY --format cose').stdout, readFileSync('public.cose'));
run('convert --key-env KEY -o copy.cbor');
assert.deepEqual(readFileSync('copy.cbor'), readFileSync('private.cose'));
const keys = [PrivateKey.generate('ML-DSA-44'), key].map((one, i) => ({
  ...one.export('jwk'),
  kid: `k${i}`,
}));
writeFileSync('set.json', JSON.stringify({ keys }), { mode: 0o600 });
run('sign -k set.json --kid k1 -a ML_DSA_44 -o set.sig out/a.txt');
run('verify -k set.json --kid-hex 6b31 -s set.sig out/a.txt');
run('verify -k set.json --kid k0 -s set.sig out/a.txt', 1);

// Composite keys.
const algorithm = 'MLDSA65-ECDSA-P256-SHA512';
expectJson(`keygen -a ${algorithm} -o hybrid.pem --public-out hybrid.pub`, { algorithm });
const raw = CompositePublicKey.import(readFileSync('hybrid.pub')).export('raw');
const fingerprint = createHash('sha256').update(raw).digest('hex');
expectJson('inspect hybrid.pem', { type: 'private key', algorithm, fingerprint });
assert.deepEqual(run('pubkey hybrid.pem --format raw').stdout, raw);
run('sign -k hybrid.pem -o hybrid.sig out/a.txt');
run('verify -k hybrid.pub -s hybrid.sig out/a.txt');
run('sign -k hybrid.pem --deterministic -o hybrid.sig out/a.txt', 2);

// Keys from before FIPS 204.
const old = LegacyPrivateKey.fromSeed('Dilithium3-r3.1', readFileSync('private.seed'));
writeFileSync('old.pub', old.publicKey.export('raw'));
writeFileSync('old.sig', old.sign(readFileSync('out/a.txt')));
run('verify -k old.pub -a Dilithium3-r3.1 -s old.sig out/a.txt');

assert.match(String(run('build --help').stdout), /^Usage: mldsa build/);
console.log('kept');
