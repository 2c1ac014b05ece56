// Runs under Node 26, whose node:crypto has ML-DSA. Exchanges keys and signatures with it both
// ways, and prints the names of the checks that passed.
const assert = require('node:assert/strict');
const crypto = require('node:crypto');
const { PrivateKey, PublicKey } = require('mldsa');

const [algorithm] = process.argv.slice(2);
const passphrase = 'pässword';
const message = Buffer.from('a message');
const context = Buffer.from('a context');

/**
 * Signs with each private key, and verifies with the other side's public key.
 * @param {import('mldsa').PrivateKey} ours
 * @param {crypto.KeyObject} theirs
 */
function crossSign(ours, theirs) {
  const key = crypto.createPublicKey(theirs);
  const fromUs = ours.sign(message, { context });
  assert.ok(crypto.verify(null, message, { key, context }, fromUs));
  assert.ok(!crypto.verify(null, message, key, fromUs));
  const fromThem = crypto.sign(null, message, { key: theirs, context });
  assert.ok(ours.publicKey.verify(message, fromThem, { context }));
  assert.ok(!ours.publicKey.verify(message, fromThem));
}

const ours = PrivateKey.generate(algorithm);
const theirs = crypto.generateKeyPairSync(algorithm.toLowerCase());
const passed = [];

for (const [name, options] of Object.entries({
  pem: { format: 'pem', type: 'pkcs8' },
  der: { format: 'der', type: 'pkcs8' },
  encrypted: { format: 'pem', type: 'pkcs8', cipher: 'aes-256-cbc', passphrase },
  jwk: { format: 'jwk' },
})) {
  crossSign(
    PrivateKey.import(theirs.privateKey.export(options), { passphrase }),
    theirs.privateKey,
  );
  const key = ours.export(options.format, options.passphrase && { passphrase });
  crossSign(ours, crypto.createPrivateKey({ ...options, key }));
  passed.push(`private ${name}`);
}

for (const form of ['expanded', 'both']) {
  const loaded = crypto.createPrivateKey(ours.export('pem', { form }));
  crossSign(ours, loaded);
  crossSign(PrivateKey.import(loaded), loaded);
  passed.push(`form ${form}`);
}

for (const format of ['pem', 'der', 'jwk']) {
  const exported = theirs.publicKey.export({ format, type: 'spki' });
  assert.deepEqual(PublicKey.import(exported).export(format), exported);
  const loaded = crypto.createPublicKey({
    key: ours.publicKey.export(format),
    format,
    type: 'spki',
  });
  assert.ok(
    crypto.verify(null, message, { key: loaded, context }, ours.sign(message, { context })),
  );
  passed.push(`public ${format}`);
}

crossSign(PrivateKey.import(theirs.privateKey), theirs.privateKey);
assert.ok(
  PublicKey.import(theirs.publicKey).equals(PrivateKey.import(theirs.privateKey).publicKey),
);
assert.throws(() => PrivateKey.import(theirs.publicKey), { code: 'WrongKeyType' });
passed.push('KeyObject');

console.log(JSON.stringify({ major: Number.parseInt(process.versions.node), passed }));
