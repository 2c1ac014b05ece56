// The service of examples/server on node:crypto.
import { generateKeyPairSync, sign } from 'node:crypto';
import { promisify } from 'node:util';
import { serve } from '../examples/server/service.mjs';

// The types of Node 20 know no ML-DSA.
const { privateKey, publicKey } = generateKeyPairSync('ml-dsa-65' as 'ed25519');
const key = { key: privateKey, context: Buffer.from('examples/server') };
const signAsync = promisify(sign);

serve(
  {
    sign: (message) => signAsync(null, message, key),
    publicKeyPem: String(publicKey.export({ type: 'spki', format: 'pem' })),
  },
  0,
);
