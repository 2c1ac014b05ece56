// Tries ML-DSA with each library of the JWT guide's table, and prints what came of it. jose 6 and
// @peculiar/x509 are in test/webcrypto. This folder is a package of its own, so ours goes by path.
import '../../dist/register.js';
import { createHash, createSecretKey } from 'node:crypto';
import { PrivateKey } from '../../dist/index.js';
import { toCryptoKey } from '../../dist/webcrypto.js';

const alg = 'ML-DSA-65';
const key = PrivateKey.generate(alg);
const [privatePem, publicPem] = [key.export('pem'), key.publicKey.export('pem')];
const encode = (value) => Buffer.from(JSON.stringify(value)).toString('base64url');
const signed = `${encode({ alg })}.${encode({ sub: 'alice' })}`;
const token = `${signed}.${key.sign(signed).toString('base64url')}`;
const sha256 = (data) => createHash('sha256').update(data).digest();

const jsonwebtoken = (await import('jsonwebtoken')).default;
const fastJwt = await import('fast-jwt');
const jose5 = await import('jose5');
const pkijs = await import('pkijs');
const { verifyAuthenticationResponse } = await import('@simplewebauthn/server');

/** A token that needs only the public key to make. */
const forged = () => jsonwebtoken.sign({ sub: 'admin' }, createSecretKey(Buffer.from(publicPem)));

async function signWithPkijs(algorithm) {
  const { publicKey, privateKey } = await crypto.subtle.generateKey(algorithm, true, [
    'sign',
    'verify',
  ]);
  const certificate = new pkijs.Certificate();
  certificate.notBefore.value = certificate.notAfter.value = new Date(2030, 0);
  await certificate.subjectPublicKeyInfo.importKey(publicKey);
  await certificate.sign(privateKey, 'SHA-512');
}

const ATTEMPTS = {
  'jsonwebtoken signs': () => jsonwebtoken.sign({}, privatePem, { algorithm: alg }),
  'jsonwebtoken verifies': () => jsonwebtoken.verify(token, publicPem, { algorithms: [alg] }),
  'jsonwebtoken signs with HS256': () => jsonwebtoken.sign({}, privatePem),
  'jsonwebtoken takes a forgery': () => jsonwebtoken.verify(forged(), publicPem),
  'fast-jwt signs': () => fastJwt.createSigner({ key: privatePem, algorithm: alg })({}),
  'fast-jwt verifies': () => fastJwt.createVerifier({ key: publicPem, algorithms: [alg] })(token),
  'fast-jwt takes a forgery': () => fastJwt.createVerifier({ key: publicPem })(forged()),
  'jose 5 signs': async () =>
    new jose5.SignJWT({}).setProtectedHeader({ alg }).sign(await toCryptoKey(key)),
  'jose 5 verifies': async () => jose5.jwtVerify(token, await toCryptoKey(key.publicKey)),

  'pkijs signs': () => signWithPkijs(alg),
  'pkijs signs with ECDSA': () => signWithPkijs({ name: 'ECDSA', namedCurve: 'P-256' }),

  async 'SimpleWebAuthn verifies'() {
    const [rpId, origin, challenge, id] = ['example.com', 'https://example.com', 'AAAA', 'AQID'];
    const clientData = Buffer.from(JSON.stringify({ type: 'webauthn.get', challenge, origin }));
    // The user was present and verified, and the counter is 1.
    const authenticatorData = Buffer.concat([sha256(rpId), Buffer.of(5, 0, 0, 0, 1)]);
    const response = {
      clientDataJSON: clientData.toString('base64url'),
      authenticatorData: authenticatorData.toString('base64url'),
      signature: key
        .sign(Buffer.concat([authenticatorData, sha256(clientData)]))
        .toString('base64url'),
    };
    const { verified } = await verifyAuthenticationResponse({
      response: { id, rawId: id, type: 'public-key', response },
      expectedChallenge: challenge,
      expectedOrigin: origin,
      expectedRPID: rpId,
      credential: { id, publicKey: key.publicKey.export('cose'), counter: 0 },
    });
    if (!verified) throw new Error('not verified');
  },

  async 'oidc-provider signs'() {
    const { Provider } = await import('oidc-provider');
    const provider = new Provider('https://issuer.example', {
      jwks: { keys: [key.export('jwk')] },
      enabledJWA: { idTokenSigningAlgValues: [alg] },
      clients: [
        {
          client_id: 'app',
          client_secret: 'secret',
          redirect_uris: ['https://app.example'],
          id_token_signed_response_alg: alg,
        },
      ],
    });
    const idToken = new provider.IdToken({}, { client: await provider.Client.find('app') });
    const [head, body, signature] = (
      await idToken.issue({ use: 'idtoken', expiresAt: 2 ** 32 })
    ).split('.');
    key.publicKey.verifyOrThrow(`${head}.${body}`, Buffer.from(signature, 'base64url'));
  },
};

// oidc-provider writes its notices to standard output.
console.info = console.warn;
const verdicts = {};
for (const [title, attempt] of Object.entries(ATTEMPTS)) {
  verdicts[title] = await Promise.resolve()
    .then(attempt)
    .then(
      () => 'yes',
      (error) => `no: ${error.message}`,
    );
}
console.log(JSON.stringify(verdicts, undefined, 2));
