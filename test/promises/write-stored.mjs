// How stored/ was made: `node write-stored.mjs PACKAGE FOLDER`, where PACKAGE is a built checkout
// of commit 52206e8. The keys are fresh, and protect nothing. Never run it over stored/ again.
import { execFileSync } from 'node:child_process';
import { createHash, randomBytes } from 'node:crypto';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';

const [release, stored] = process.argv.slice(2).map((path) => resolve(path));
const require = createRequire(join(release, 'package.json'));
const { PrivateKey } = require('mldsa');
const { LegacyPrivateKey } = require('mldsa/legacy');

const message = 'Signed by the first release.\n';
const context = 'promises/v1';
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
write('message.txt', message);
write(
  'text-seed.pem',
  PrivateKey.fromSeed('ML-DSA-44', Buffer.from('thirty-two bytes of a plain text')).export('pem'),
);

for (const algorithm of ['ML-DSA-44', 'ML-DSA-65', 'ML-DSA-87']) {
  enter(algorithm);
  // To stay small, the larger sets leave out what differs only in its text encoding.
  const isFull = algorithm === 'ML-DSA-44';
  const sign = `sign -k private.seed -a ${algorithm} ../message.txt`;
  const convert = `convert private.seed -a ${algorithm}`;
  const encrypt = `${convert} --new-passphrase-env PASSPHRASE`;
  mldsa(`keygen -a ${algorithm} --format seed -o private.seed --public-out public.raw`);
  mldsa(`${convert} --format expanded -o private.expanded`);
  mldsa(`${convert} -o private.jwk`);
  for (const type of isFull ? ['der', 'pem'] : ['der']) {
    for (const form of ['seed', 'expanded', 'both']) {
      mldsa(`${convert} --form ${form} -o private-${form}.${type}`);
    }
  }
  mldsa(`${encrypt} -o encrypted-seed.pem`);
  for (const type of ['der', 'pem', 'jwk']) mldsa(`pubkey public.raw -o public.${type}`);
  write('thumbprint.txt', JSON.parse(mldsa('inspect public.raw --json')).thumbprint);
  mldsa(`${sign} --deterministic -c ${context} -o deterministic.sig`);
  if (!isFull) continue;

  mldsa(`${encrypt} --form expanded -o encrypted-expanded.der`);
  mldsa(`${encrypt} --form both -o encrypted-both.pem`);
  for (const encoding of ['raw', 'base64', 'hex'])
    mldsa(`${sign} -e ${encoding} -o ${encoding}.sig`);
  const key = PrivateKey.import(readFileSync('private.jwk'));
  write('sha512.sig', key.signDigest('sha512', createHash('sha512').update(message).digest()));
  write('mu.sig', key.signMu(key.publicKey.computeMu(message, { context })));
  write(
    'internal.sig',
    require('mldsa/hazmat').signInternal(key, Buffer.from(message), randomBytes(32)),
  );
}

for (const [level, set] of [
  [2, 44],
  [3, 65],
  [5, 87],
]) {
  for (const algorithm of [
    `Dilithium${level}-r3.0`,
    `Dilithium${level}-r3.1`,
    `ML-DSA-${set}-ipd`,
  ]) {
    enter(algorithm);
    const seed = randomBytes(32);
    const key = LegacyPrivateKey.fromSeed(algorithm, seed);
    write('private.seed', seed);
    write('private.expanded', key.export('expanded'));
    write('public.raw', key.publicKey.export('raw'));
    write('deterministic.sig', key.sign(message));
  }
}
