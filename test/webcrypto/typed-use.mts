// Compiled by `npm run check -- types`, and not run: our types fit the platform's and jose's.
import { jwtVerify, SignJWT } from 'jose';
import { PrivateKey } from 'mldsa';
import { crypto, subtle, toCryptoKey } from 'mldsa/webcrypto';

export const provider: typeof globalThis.crypto = crypto;

const name = 'ML-DSA-65';
const data = new Uint8Array(32);
const { privateKey } = await crypto.subtle.generateKey(name, true, ['sign']);
const publicKey = await subtle.getPublicKey(privateKey, ['verify']);
await subtle.importKey('raw-seed', await subtle.exportKey('raw-seed', privateKey), name, true, []);
await subtle.importKey('jwk', await subtle.exportKey('jwk', publicKey), name, true, []);
await subtle.verify(
  name,
  publicKey,
  await subtle.sign({ name, context: data }, privateKey, data),
  data,
);
await subtle.digest('SHA-256', data);
subtle.constructor.supports('sign', name) satisfies boolean;
await jwtVerify(await new SignJWT().sign(await toCryptoKey(PrivateKey.generate(name))), publicKey);

// @ts-expect-error: there is no such format
await subtle.exportKey('pem', privateKey);
