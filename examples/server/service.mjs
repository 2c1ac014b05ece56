// A signing service: POST /sign answers with the signature of the request's body, and
// GET /public-key with the key that verifies it. It has no authentication: put yours in front.
import { createServer } from 'node:http';

const MAX_BODY_BYTES = 1024 * 1024;

/**
 * @typedef {object} Signer
 * @property {(message: Buffer) => Promise<Buffer>} sign
 * @property {string} publicKeyPem
 */

/**
 * @param {import('node:http').ServerResponse} response
 * @param {number} status
 * @param {Buffer | string} body
 */
function reply(response, status, body) {
  response.writeHead(status, {
    'content-type': typeof body === 'string' ? 'text/plain' : 'application/octet-stream',
    'content-length': Buffer.byteLength(body),
  });
  response.end(body);
}

/** @param {Signer} signer @returns {import('node:http').Server} */
export function createService({ sign, publicKeyPem }) {
  return createServer((request, response) => {
    const route = `${request.method} ${request.url}`;
    if (route === 'GET /public-key') return reply(response, 200, publicKeyPem);
    if (route !== 'POST /sign') return reply(response, 404, 'use POST /sign or GET /public-key\n');

    /** @type {Buffer[]} */
    const chunks = [];
    let length = 0;
    request.on('data', (/** @type {Buffer} */ chunk) => {
      length += chunk.length;
      if (length <= MAX_BODY_BYTES) chunks.push(chunk);
    });
    request.on('end', async () => {
      if (length > MAX_BODY_BYTES) return reply(response, 413, 'the body is over 1 MiB\n');
      try {
        reply(response, 200, await sign(Buffer.concat(chunks)));
      } catch (error) {
        console.error(error);
        reply(response, 500, 'signing failed\n');
      }
    });
  });
}

/** Listens on the loopback interface, and prints the address. @param {Signer} signer @param {number} port */
export function serve(signer, port) {
  const server = createService(signer).listen(port, '127.0.0.1', () => {
    const address = /** @type {import('node:net').AddressInfo} */ (server.address());
    console.log(`http://127.0.0.1:${address.port}`);
  });
}
