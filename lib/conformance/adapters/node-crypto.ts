// The ML-DSA of the running Node's node:crypto: the pure interface, with randomness of its own.
import { createPrivateKey, createPublicKey, sign, verify } from 'node:crypto';
import type { KeyObject, SignKeyObjectInput } from 'node:crypto';
import { UNSUPPORTED } from '../adapter';
import type { Adapter, KeyRequest } from '../adapter';
import { wrapPrivateKey, wrapPublicKey } from '../key-wrapping';

const fromPkcs8 = (der: Uint8Array): KeyObject =>
  createPrivateKey({ key: Buffer.from(der), format: 'der', type: 'pkcs8' });
const fromSpki = (der: Uint8Array): KeyObject =>
  createPublicKey({ key: Buffer.from(der), format: 'der', type: 'spki' });
const privateKeyOf = ({ algorithm, key }: KeyRequest): KeyObject =>
  fromPkcs8(wrapPrivateKey(algorithm, key));
const rawPart = (key: KeyObject, member: 'pub' | 'priv'): Buffer =>
  Buffer.from(key.export({ format: 'jwk' })[member] as string, 'base64url');
const withContext = (key: KeyObject, context?: Uint8Array): SignKeyObjectInput => ({
  key,
  ...(context && { context }),
});

export function nodeCryptoAdapter(): Adapter {
  try {
    privateKeyOf({ algorithm: 'ML-DSA-44', key: { form: 'seed', bytes: Buffer.alloc(32) } });
  } catch {
    throw new Error(
      `the node:crypto of Node ${process.versions.node} has no ML-DSA: run this under Node 26`,
    );
  }
  return {
    name: `node:crypto (Node ${process.versions.node}, OpenSSL ${process.versions.openssl})`,
    ownRandomness: true,
    deriveKeys: (request) => ({
      publicKey: rawPart(createPublicKey(privateKeyOf(request)), 'pub'),
    }),
    sign(request) {
      const { input, rnd } = request;
      if (input.interface !== 'pure' || rnd) return UNSUPPORTED;
      return sign(null, input.message, withContext(privateKeyOf(request), input.context));
    },
    verify({ algorithm, publicKey, input, signature }) {
      if (input.interface !== 'pure') return UNSUPPORTED;
      const key = fromSpki(wrapPublicKey(algorithm, publicKey));
      return verify(null, input.message, withContext(key, input.context), signature);
    },
    decodeKey: ({ format, bytes }) =>
      format === 'pkcs8' ? rawPart(fromPkcs8(bytes), 'priv') : rawPart(fromSpki(bytes), 'pub'),
  };
}
