// Uses every command, flag and exit status of commit 52206e8. Never edit this to make it pass.
import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdtempSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { PrivateKey, PublicKey } from 'mldsa';

const manifestPath = createRequire(import.meta.url).resolve('mldsa/package.json');
const manifest: { version: string; bin: { mldsa: string } } = JSON.parse(
  readFileSync(manifestPath, 'utf8'),
);
const command = join(dirname(manifestPath), manifest.bin.mldsa);

const folder = mkdtempSync('command-');
cpSync('stored/ML-DSA-44', folder, { recursive: true });
cpSync('stored/message.txt', join(folder, 'message'));
process.chdir(folder);

interface Run {
  status?: number;
  input?: Buffer;
  env?: Record<string, string>;
}

function run(words: string, { status = 0, input, env }: Run = {}): Buffer {
  const result = spawnSync(process.execPath, [command, ...words.split(' ').filter(Boolean)], {
    input,
    env: { SystemRoot: process.env.SystemRoot, OLD: 'pässphrase', NEW: 'new', ...env },
  });
  assert.equal(result.status, status, `mldsa ${words}: ${result.stderr}`);
  return result.stdout;
}

const text = (words: string, options?: Run): string => run(words, options).toString();
const read = (name: string): Buffer => readFileSync(name);
const expectBytes = (words: string, name: string, options?: Run): void =>
  assert.deepEqual(run(words, options), read(name));

/** Later releases may add members. */
function expectJson(words: string, members: object, options?: Run): void {
  const result: Record<string, unknown> = JSON.parse(text(`${words} --json`, options));
  for (const [name, value] of Object.entries(members))
    assert.deepEqual(result[name], value, `mldsa ${words}: ${name}`);
}

function expectError(words: string, code: string): void {
  const { error } = JSON.parse(text(`--json ${words}`, { status: 2 }));
  assert.deepEqual([error.code, typeof error.message], [code, 'string'], `mldsa ${words}`);
}

const message = read('message');
const thumbprint = read('thumbprint.txt').toString();
const identity = { algorithm: 'ML-DSA-44', thumbprint };
writeFileSync('old.txt', 'pässphrase\n');
writeFileSync('new.txt', 'new\n');

// The command itself.
assert.equal(text('--version'), `${manifest.version}\n`);
expectJson('-v', { version: manifest.version });
for (const words of ['--help', '-h', 'help', 'help sign', 'verify --help', 'conformance -h'])
  assert.match(text(words), /^Usage: mldsa /);
run('', { status: 2 });
expectError('unknown', 'Usage');
expectError('sign --unknown', 'Usage');

// keygen.
run('keygen --out made.pem --public-out made.pub');
assert.equal(
  PrivateKey.import(read('made.pem'), { algorithm: 'ML-DSA-65' }).publicKey.export('pem'),
  read('made.pub').toString(),
);
expectError('keygen -o made.pem', 'EEXIST');
expectJson(
  'keygen -o made.pem --force -a ml-dsa-87 --form both --format der --public-out made.pub',
  {
    algorithm: 'ML-DSA-87',
    privateKeyFile: 'made.pem',
    publicKeyFile: 'made.pub',
  },
);
assert.deepEqual(
  PrivateKey.import(read('made.pem')).export('der', { form: 'both' }),
  read('made.pem'),
);
assert.deepEqual(PublicKey.import(read('made.pub')).export('der'), read('made.pub'));
assert.equal(run('keygen --algorithm ML-DSA-44 --format=expanded -o -').length, 2560);
for (const source of ['--passphrase-file new.txt', '--passphrase-env NEW']) {
  const { privateKey } = JSON.parse(text(`keygen -o - ${source} --json`));
  assert.match(privateKey, /ENCRYPTED/);
  PrivateKey.import(privateKey, { passphrase: 'new' });
}
// There is no terminal to ask on.
expectError('keygen -o - --encrypt', 'PassphraseRequired');

// pubkey.
expectBytes('pubkey private.jwk', 'public.pem');
expectBytes('pubkey - -a ML-DSA-44 --format raw', 'public.raw', { input: read('private.seed') });
expectBytes('pubkey encrypted-seed.pem --passphrase-file old.txt --format der -o -', 'public.der');
expectJson('pubkey encrypted-both.pem --passphrase-env OLD --algorithm ML-DSA-44 --format jwk', {
  ...identity,
  publicKey: JSON.parse(read('public.jwk').toString()),
});
run('pubkey public.der --out made.pub --force --format pem');
assert.deepEqual(read('made.pub'), read('public.pem'));

// convert.
run('convert private-both.der --out made.json');
assert.deepEqual(read('made.json'), read('private.jwk'));
expectBytes('convert private.seed -a ML-DSA-44 --form both -o -', 'private-both.pem');
expectBytes(
  'convert private.jwk --algorithm ML-DSA-44 --form expanded --format der -o -',
  'private-expanded.der',
);
expectBytes('convert private.jwk --format seed -o -', 'private.seed');
expectBytes('convert public.raw --format jwk', 'public.jwk');
expectBytes(
  'convert encrypted-expanded.der --passphrase-env OLD --decrypt --format expanded -o -',
  'private.expanded',
);
run('convert private.jwk --form seed --new-passphrase-file new.txt -o made.pem --force');
expectJson('convert made.pem --passphrase-file new.txt --new-passphrase-env OLD -o made.der', {
  ...identity,
  privateKeyFile: 'made.der',
});
assert.throws(() => PrivateKey.import(read('made.der')), { code: 'PassphraseRequired' });
assert.deepEqual(
  PrivateKey.import(read('made.der'), { passphrase: 'pässphrase' }).export('seed'),
  read('private.seed'),
);
expectError('convert private.jwk --encrypt -o -', 'PassphraseRequired');

// sign.
const signature = read('deterministic.sig');
const contextHex = Buffer.from('promises/v1').toString('hex');
const sign = 'sign --deterministic -k private.jwk';
run('sign --key encrypted-seed.pem --passphrase-env OLD message');
PublicKey.import(read('public.raw')).verifyOrThrow(message, read('message.sig'));
expectBytes(`${sign} --context promises/v1 -`, 'deterministic.sig', { input: message });
assert.equal(
  text(`${sign} -c promises/v1 --encoding base64 --out - message`),
  `${signature.toString('base64')}\n`,
);
assert.equal(
  text(`${sign} --context-hex ${contextHex} -a ML-DSA-44 -e hex -o - message`),
  `${signature.toString('hex')}\n`,
);
expectError(`${sign} -o made.json message`, 'EEXIST');
expectJson(`${sign} -c promises/v1 -e raw -o made.json --force message`, {
  ...identity,
  signature: signature.toString('base64'),
  signatureFile: 'made.json',
});
expectError(
  'sign -k encrypted-seed.pem --algorithm ML-DSA-44 --passphrase-file new.txt message',
  'IncorrectPassphrase',
);
expectError(`${sign} missing`, 'ENOENT');

// verify.
assert.equal(
  text('verify --key public.pem message'),
  `Valid: message is signed by the ML-DSA-44 key ${thumbprint}\n`,
);
expectJson(
  'verify -k public.raw --signature raw.sig -a ML-DSA-44 -',
  { valid: true, ...identity },
  { input: message },
);
run('verify -k encrypted-seed.pem --passphrase-env OLD -s base64.sig message');
run('verify -k encrypted-seed.pem --passphrase-file old.txt -s hex.sig message');
run('verify -k public.jwk --algorithm ML-DSA-44 -s mu.sig --context promises/v1 message');
run(`verify -k public.der -s - --context-hex ${contextHex} message`, { input: signature });
assert.equal(text('verify -k public.pem -c other message', { status: 1 }), '');
const invalid = { valid: false, code: 'InvalidSignature' };
expectJson(
  'verify -k public.pem -s raw.sig old.txt',
  { ...invalid, ...identity, cause: 'message' },
  { status: 1 },
);
expectJson(
  'verify -k ../stored/text-seed.pem -s raw.sig message',
  { ...invalid, cause: 'key' },
  { status: 1 },
);
expectJson(
  'verify -k public.pem -s - message',
  { ...invalid, code: 'IncorrectSignatureLength', cause: 'signature' },
  { status: 1, input: signature.subarray(1) },
);
expectError('verify -k public.pem --algorithm ML-DSA-65 message', 'WrongAlgorithm');

// inspect.
assert.equal(
  text('inspect private.seed -a ML-DSA-44'),
  'type:       private key\nalgorithm:  ML-DSA-44\nstructure:  raw\nform:       seed\n' +
    `encoding:   binary\nthumbprint: ${thumbprint}\n`,
);
expectJson('inspect encrypted-both.pem --passphrase-env OLD --algorithm ML-DSA-44', {
  ...identity,
  type: 'private key',
  structure: 'encrypted PKCS#8',
  form: 'both',
  encoding: 'PEM',
});
expectJson('inspect public.der --passphrase-file old.txt', {
  ...identity,
  type: 'public key',
  structure: 'SPKI',
  encoding: 'DER',
});
expectJson('inspect hex.sig', { type: 'signature', algorithm: 'ML-DSA-44', encoding: 'hex' });

// conformance.
const vectors = 'full/wycheproof/mldsa_44_verify_test.json';
run('conformance --expand full --force');
assert(readdirSync('full/extended').length > 0);
assert.match(text('conformance --suite mldsa'), /^mldsa +(\d+) +\1 +0 +0$/m);
const report = JSON.parse(
  text(
    `conformance ${vectors} ${vectors} --vectors unused --suite files --suite files,files` +
      ' --skip-flag ZeroPublicKey,InvalidContext --skip-flag InvalidSignature --junit made.json --force --json',
    { env: { MLDSA_BACKEND: 'portable' } },
  ),
);
assert.match(report.adapter, /portable/);
assert.deepEqual(
  [report.failed, report.failures, report.suites.files.total],
  [0, [], report.passed + report.skipped],
);
assert.equal(Object.keys(report.skipReasons).length, 3);
assert.match(read('made.json').toString(), /<testsuites /);
run('conformance --suite wycheproof', { status: 2, env: { MLDSA_VECTORS: 'missing' } });
writeFileSync('lax.mjs', "export default { name: 'lax', verify: async () => true };");
run(`conformance ${vectors} --adapter ./lax.mjs`, { status: 1 });
run(`conformance ${vectors} --adapter noble --skip-flag ValidSignature,InvalidSignature`);
// Only recent releases of Node have ML-DSA.
const withNode = spawnSync(process.execPath, [
  command,
  'conformance',
  vectors,
  '--adapter',
  'node:crypto',
]);
assert(
  withNode.status === 0 || /ML-DSA/.test(withNode.stderr.toString()),
  withNode.stderr.toString(),
);

// Ctrl-C ends it by the signal, which a shell reports as 130.
const child = spawn(process.execPath, [command, 'sign', '-k', 'private.jwk', '-']);
child.stdin.write(Buffer.alloc(2 ** 20), () => child.kill('SIGINT'));
const [status, signal] = await once(child, 'exit');
assert(status === 130 || signal === 'SIGINT');

console.log('kept');
