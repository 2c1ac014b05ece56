// A token service on jose. It has no login: put yours in front of POST /token.
//   POST /token                  answers with a JWT whose subject is the request's body
//   GET  /whoami                 checks the bearer token, and answers with its claims
//   GET  /.well-known/jwks.json  answers with the key set that verifies the tokens
import { createServer } from 'node:http';
import { calculateJwkThumbprint, errors, exportJWK, jwtVerify, SignJWT } from 'jose';

/** @typedef {import('node:http').IncomingMessage} Request */
/** @typedef {{ status: number, body: string, headers?: Record<string, string> }} Reply */

const ISSUER = 'https://issuer.example';
const AUDIENCE = 'https://api.example';
const MAX_SUBJECT_BYTES = 256;

/** @param {unknown} value @returns {Reply} */
function json(value) {
  const headers = { 'content-type': 'application/json' };
  return { status: 200, body: JSON.stringify(value), headers };
}

/** Undefined if the body is empty or too long. @param {Request} request */
async function readSubject(request) {
  const chunks = [];
  let length = 0;
  for await (const chunk of request) {
    length += chunk.length;
    if (length <= MAX_SUBJECT_BYTES) chunks.push(chunk);
  }
  return length > 0 && length <= MAX_SUBJECT_BYTES ? Buffer.concat(chunks).toString() : undefined;
}

/** @param {import('jose').GenerateKeyPairResult} keys */
async function createRoutes({ privateKey, publicKey }) {
  const alg = publicKey.algorithm.name;
  const jwk = await exportJWK(publicKey);
  const kid = await calculateJwkThumbprint(jwk);
  const expected = { algorithms: [alg], issuer: ISSUER, audience: AUDIENCE };

  /** @param {Request} request @returns {Promise<Reply>} */
  async function issue(request) {
    const sub = await readSubject(request);
    if (sub === undefined) {
      return { status: 400, body: `send a subject of 1 to ${MAX_SUBJECT_BYTES} bytes\n` };
    }
    const token = await new SignJWT({ sub, iss: ISSUER, aud: AUDIENCE })
      .setProtectedHeader({ alg, kid })
      .setExpirationTime('10m')
      .sign(privateKey);
    return { status: 200, body: token, headers: { 'content-type': 'application/jwt' } };
  }

  /** @param {Request} request @returns {Promise<Reply>} */
  async function check({ headers }) {
    const token = headers.authorization?.match(/^Bearer (.*)/i)?.[1] ?? '';
    try {
      return json((await jwtVerify(token, publicKey, expected)).payload);
    } catch (error) {
      if (!(error instanceof errors.JOSEError)) throw error;
      return { status: 401, body: `${error.code}\n`, headers: { 'www-authenticate': 'Bearer' } };
    }
  }

  return new Map([
    ['POST /token', issue],
    ['GET /whoami', check],
    ['GET /.well-known/jwks.json', async () => json({ keys: [{ ...jwk, kid, use: 'sig' }] })],
  ]);
}

/**
 * Listens on the loopback interface, and prints the address.
 * @param {import('jose').GenerateKeyPairResult} keys
 * @param {number} port
 */
export async function serve(keys, port) {
  const routes = await createRoutes(keys);

  /** @param {Request} request @returns {Promise<Reply>} */
  async function answer(request) {
    const route = routes.get(`${request.method} ${request.url}`);
    if (!route) return { status: 404, body: `use ${[...routes.keys()].join(', ')}\n` };
    try {
      return await route(request);
    } catch (error) {
      console.error(error);
      return { status: 500, body: 'the request failed\n' };
    }
  }

  const server = createServer(async (request, response) => {
    const { status, body, headers } = await answer(request);
    const length = Buffer.byteLength(body);
    response.writeHead(status, {
      'content-type': 'text/plain',
      'content-length': length,
      ...headers,
    });
    response.end(body);
  });
  server.listen(port, '127.0.0.1', () => {
    const address = /** @type {import('node:net').AddressInfo} */ (server.address());
    console.log(`http://127.0.0.1:${address.port}`);
  });
}
