// node examples/server/main.mjs [key file]
// PORT sets the port. Without a key file, the service makes a key that lasts until it stops.
import { readFileSync } from 'node:fs';
import { PrivateKey } from 'mldsa';
import { serve } from './service.mjs';

const file = process.argv[2];
const key = file ? PrivateKey.import(readFileSync(file)) : PrivateKey.generate('ML-DSA-65');

// The context keeps these signatures from passing as any others made with the same key.
const options = { context: 'examples/server' };

serve(
  { sign: (message) => key.signAsync(message, options), publicKeyPem: key.publicKey.export('pem') },
  Number(process.env['PORT'] ?? 8204),
);
