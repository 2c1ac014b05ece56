// What worked before `install()` must work after it. Prints how many outcomes it compared.
import assert from 'node:assert/strict';
import { createPublicKey, KeyObject, webcrypto } from 'node:crypto';
import * as jose from 'jose';
import { PrivateKey } from 'mldsa';

const { subtle } = crypto;
const methods = () => Object.fromEntries(Object.entries(SubtleCrypto.prototype));
const [originals, originalSupports] = [methods(), SubtleCrypto.supports];
const ours = await import('mldsa/webcrypto');
assert.deepEqual(methods(), originals, 'loading changes no global');
assert.equal(SubtleCrypto.supports, originalSupports);

const data = Buffer.alloc(32, 1);
const iv = Buffer.alloc(12, 2);
const hash = 'SHA-256';
const p256 = { name: 'ECDSA', namedCurve: 'P-256', hash };
const ec = await subtle.generateKey(p256, false, ['sign', 'verify']);
const ed = await subtle.generateKey('Ed25519', true, ['sign', 'verify']);
const dh = await subtle.generateKey({ ...p256, name: 'ECDH' }, false, ['deriveBits']);

function otherAlgorithms(it) {
  const secret = (name, usages) => it.importKey('raw', data, { name, hash }, true, usages);
  const gcm = { name: 'AES-GCM', iv };
  const calls = [
    () => it.digest(hash, data),
    () => it.sign('Ed25519', ed.privateKey, data),
    () => it.exportKey('pkcs8', ed.privateKey),
    async () => it.verify(p256, ec.publicKey, await it.sign(p256, ec.privateKey, data), data),
    () => it.deriveBits({ name: 'ECDH', public: dh.publicKey }, dh.privateKey, 256),
    async () => it.sign('HMAC', await secret('HMAC', ['sign']), data),
    async () => it.encrypt(gcm, await secret('AES-GCM', ['encrypt']), data),
    async () =>
      (await it.generateKey({ name: 'AES-KW', length: 128 }, true, ['wrapKey'])).algorithm,
    async () => {
      const key = await secret('AES-GCM', ['wrapKey', 'unwrapKey']);
      const wrapped = await it.wrapKey('pkcs8', ed.privateKey, key, gcm);
      return it.exportKey(
        'jwk',
        await it.unwrapKey('pkcs8', wrapped, key, gcm, 'Ed25519', true, ['sign']),
      );
    },
  ];
  const mistakes = [
    () => it.sign(),
    () => it.sign('Ed25519', ed.privateKey),
    () => it.sign('Ed25519', ed.publicKey, data),
    () => it.verify(Symbol('name'), ed.publicKey, data, data),
    () => it.exportKey('pkcs8', ec.privateKey),
    () => it.exportKey('raw', 'no key'),
    () => it.generateKey('nothing', true, ['sign']),
    () => it.importKey('spki', data, 'Ed25519', true, ['verify']),
  ];
  return Promise.all([
    ...calls.map((call) => call()),
    ...mistakes.map((call) => call().then(assert.fail, ({ name, message }) => [name, message])),
  ]);
}

const name = 'ML-DSA-44';
const hasMlDsa = SubtleCrypto.supports?.('sign', name) === true;
const earlier = hasMlDsa && (await subtle.generateKey(name, false, ['sign', 'verify']));
const before = await otherAlgorithms(subtle);
assert.deepEqual(await otherAlgorithms(ours.subtle), before);

ours.install();
const installed = methods();
ours.install();
await import('mldsa/register');
assert.deepEqual(methods(), installed, 'installing again changes nothing');
assert.notEqual(installed.sign, originals.sign);
assert.equal(crypto.subtle, subtle);
for (const it of [subtle, webcrypto.subtle, ours.subtle]) {
  assert.deepEqual(await otherAlgorithms(it), before);
}

for (const [alg, { privateKey, publicKey }] of Object.entries({ ES256: ec, Ed25519: ed })) {
  const token = await new jose.SignJWT({}).setProtectedHeader({ alg }).sign(privateKey);
  await jose.jwtVerify(token, await subtle.getPublicKey(privateKey, ['verify']));
  await jose.jwtVerify(token, publicKey);
}
assert.equal(SubtleCrypto.supports('sign', 'Ed25519'), true);
assert.equal(SubtleCrypto.supports('digest', hash), true);
assert.equal(SubtleCrypto.supports('sign', 'AES-KW'), false);
assert.equal(SubtleCrypto.supports('sign', name), true);

const own = PrivateKey.generate(name);
const converted = {
  privateKey: await ours.toCryptoKey(own, { extractable: true }),
  publicKey: await ours.toCryptoKey(own.publicKey),
};
if (hasMlDsa) {
  const made = await subtle.generateKey(name, true, ['sign', 'verify']);
  for (const { privateKey, publicKey } of [earlier, made, converted]) {
    for (const signer of [privateKey, structuredClone(privateKey)]) {
      const signature = await subtle.sign(name, signer, data);
      assert.ok(await subtle.verify(name, publicKey, signature, data));
      assert.ok(await ours.subtle.verify(name, structuredClone(publicKey), signature, data));
      assert.ok(await originals.verify.call(subtle, name, publicKey, signature, data));
    }
  }
  // Deno has no KeyObject for ML-DSA.
  if (!('Deno' in globalThis)) {
    const spki = createPublicKey(KeyObject.from(converted.privateKey)).export({
      type: 'spki',
      format: 'der',
    });
    assert.ok(own.publicKey.export('der').equals(spki));
  }
} else {
  assert.throws(() => structuredClone(converted.privateKey), { name: 'DataCloneError' });
}
console.log(JSON.stringify({ compared: before.length, hasMlDsa }));
