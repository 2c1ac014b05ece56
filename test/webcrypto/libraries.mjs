// libraries.mjs platform|global|provider
// Checks the tokens and certificates on its input, and prints some of its own. It uses unchanged
// jose and @peculiar/x509, and counts the signatures that this package makes and verifies for them.
import 'reflect-metadata';
import assert from 'node:assert/strict';
import { X509Certificate } from 'node:crypto';
import { readFileSync } from 'node:fs';
import * as x509 from '@peculiar/x509';
import * as jose from 'jose';
import { PrivateKey, PublicKey } from 'mldsa';

const calls = { signAsync: 0, verifyAsync: 0 };
for (const [{ prototype }, name] of [
  [PrivateKey, 'signAsync'],
  [PublicKey, 'verifyAsync'],
]) {
  const method = prototype[name];
  prototype[name] = function (...args) {
    calls[name]++;
    return method.apply(this, args);
  };
}

const target = process.argv[2];
if (target === 'global') await import('mldsa/register');
const provider = target === 'provider' ? (await import('mldsa/webcrypto')).crypto : crypto;
x509.cryptoProvider.set(provider);

async function issueToken(alg) {
  const { publicKey, privateKey } = await jose.generateKeyPair(alg, { extractable: true });
  const reloaded = await jose.importPKCS8(await jose.exportPKCS8(privateKey), alg);
  return {
    token: await new jose.SignJWT({ sub: alg }).setProtectedHeader({ alg }).sign(reloaded),
    jwk: await jose.exportJWK(publicKey),
    spki: await jose.exportSPKI(publicKey),
  };
}

async function checkToken(alg, { token, jwk, spki }) {
  for (const key of [jose.createLocalJWKSet({ keys: [jwk] }), await jose.importSPKI(spki, alg)]) {
    assert.equal((await jose.jwtVerify(token, key)).payload.sub, alg);
  }
  const [header, , signature] = token.split('.');
  for (const forged of [`${header}.e30.${signature}`, `${token}AAAA`]) {
    await assert.rejects(jose.jwtVerify(forged, jwk), jose.errors.JWSSignatureVerificationFailed);
  }
  await assert.rejects(jose.jwtVerify(`${token}A`, jwk), jose.errors.JOSEError);
}

async function issueCertificates(name) {
  const generate = () => provider.subtle.generateKey(name, false, ['sign', 'verify']);
  const [rootKeys, keys] = [await generate(), await generate()];
  const signingAlgorithm = { name };
  const root = await x509.X509CertificateGenerator.createSelfSigned({
    name: 'CN=Root',
    keys: rootKeys,
    signingAlgorithm,
  });
  const request = await x509.Pkcs10CertificateRequestGenerator.create({
    name: 'CN=Leaf',
    keys,
    signingAlgorithm,
  });
  const leaf = await x509.X509CertificateGenerator.create({
    subject: request.subject,
    issuer: root.subject,
    publicKey: request.publicKey,
    signingKey: rootKeys.privateKey,
    signingAlgorithm,
  });
  return { root: root.toString(), request: request.toString(), leaf: leaf.toString() };
}

async function checkCertificates(pems) {
  const [root, leaf] = [pems.root, pems.leaf].map((pem) => new x509.X509Certificate(pem));
  assert.equal(await new x509.Pkcs10CertificateRequest(pems.request).verify(), true);
  assert.equal(await root.verify({ signatureOnly: true }), true);
  assert.equal(await leaf.verify({ publicKey: root, signatureOnly: true }), true);
  assert.equal(await leaf.verify({ publicKey: leaf, signatureOnly: true }), false);
  if (target !== 'platform') return;
  // Node's own parser and verifier, which are OpenSSL's.
  assert.ok(new X509Certificate(pems.leaf).verify(new X509Certificate(pems.root).publicKey));
}

const given = JSON.parse(readFileSync(0, 'utf8'));
const issued = {};
for (const name of ['ML-DSA-44', 'ML-DSA-65', 'ML-DSA-87']) {
  // jose takes no provider.
  const withJose = target !== 'provider';
  issued[name] = { ...(withJose && (await issueToken(name))), ...(await issueCertificates(name)) };
  if (given === null) continue;
  if (withJose && 'token' in given[name]) await checkToken(name, given[name]);
  await checkCertificates(given[name]);
}
console.log(JSON.stringify({ issued, calls }));
