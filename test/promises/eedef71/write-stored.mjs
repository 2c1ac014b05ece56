// How stored/ was made: `node write-stored.mjs PACKAGE FOLDER`, where PACKAGE is a built checkout
// of commit eedef71. The keys are fresh, and protect nothing. Never run it over stored/ again.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';

const [release, stored] = process.argv.slice(2).map((path) => resolve(path));
const require = createRequire(join(release, 'package.json'));
require('mldsa/register');
const { PrivateKey } = require('mldsa');
const { LegacyPrivateKey } = require('mldsa/legacy');

const write = (name, data) => writeFileSync(name, data, { flag: 'wx' });
const mldsa = (words) =>
  execFileSync(process.execPath, [join(release, 'dist/cli/main.js'), ...words.split(' ')], {
    env: { PASSPHRASE: 'pässphrase' },
  });
function enter(name) {
  mkdirSync(join(stored, name), { recursive: true });
  process.chdir(join(stored, name));
}

enter('.');
write('message.txt', 'Signed by the second release.\n');

for (const algorithm of ['ML-DSA-44', 'ML-DSA-65', 'ML-DSA-87']) {
  enter(`cose/${algorithm}`);
  mldsa(`keygen -a ${algorithm} -o private.cose --public-out public.cose`);
  mldsa('convert private.cose --format seed -o private.seed');
  mldsa('sign -k private.cose --deterministic ../../message.txt -o deterministic.sig');
}

const composites = new Set(String(mldsa('keygen --help')).match(/MLDSA\d\d-\S+-SHA\w+/g));
for (const algorithm of composites) {
  enter(`composite/${algorithm}`);
  mldsa(`keygen -a ${algorithm} -o private.der --public-out public.der`);
  mldsa('convert private.der --format raw -o private.raw');
  mldsa('sign -k private.der -c promises/v2 ../../message.txt -o context.sig');
  if (algorithm !== 'MLDSA44-ECDSA-P256-SHA256') continue;
  mldsa('convert private.der -o private.pem');
  mldsa('convert private.der --new-passphrase-env PASSPHRASE -o private-encrypted.pem');
  mldsa('pubkey public.der -o public.pem');
  mldsa('pubkey public.der --format raw -o public.raw');
}

enter('lists/out');
write('a.txt', 'a\n');
write('ü.txt', 'ü\n');
enter('lists');
const [plain, hybrid] = [
  'cose/ML-DSA-44/private.cose',
  'composite/MLDSA44-Ed25519-SHA512/private.der',
];
write('one.json', mldsa(`sign -k ../${plain} --json -o - out/a.txt`));
write('hex.json', mldsa(`sign -k ../${plain} --json -e hex -c promises/v2 out/a.txt ./out/ü.txt`));
write('composite.json', mldsa(`sign -k ../${hybrid} --json out/a.txt out/ü.txt`));
write('many.json', mldsa(`sign -k ../${plain} --json out/a.txt out/ü.txt`));

enter('webcrypto');
const { subtle } = crypto;
const seed = PrivateKey.import(readFileSync(`../${plain}`)).export('seed');
const key = await subtle.importKey('raw-seed', seed, 'ML-DSA-44', true, ['sign']);
const wrapping = await subtle.importKey('raw', Buffer.alloc(16, 1), 'AES-KW', false, ['wrapKey']);
for (const format of ['raw-seed', 'jwk'])
  write(`${format}.wrapped`, Buffer.from(await subtle.wrapKey(format, key, wrapping, 'AES-KW')));
write('private.jwk', JSON.stringify(await subtle.exportKey('jwk', key)));

// A message that is also an M' of FIPS 204, signed with an rnd of zeros.
enter('draft');
const draft = LegacyPrivateKey.fromSeed('ML-DSA-65-ipd', Buffer.alloc(32, 2));
write('formatted.sig', draft.sign('\0\0message'));
