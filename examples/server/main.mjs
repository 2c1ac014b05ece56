// node examples/server/main.mjs [key file]
// PORT sets the port. Without a key file, the service makes a key that lasts until it stops.
import 'mldsa/register';
import { readFileSync } from 'node:fs';
import { PrivateKey } from 'mldsa';
import { toCryptoKey } from 'mldsa/webcrypto';
import { serve } from './service.mjs';

const file = process.argv[2];
const key = file ? PrivateKey.import(readFileSync(file)) : PrivateKey.generate('ML-DSA-65');
const keys = { privateKey: await toCryptoKey(key), publicKey: await toCryptoKey(key.publicKey) };
key.destroy();

await serve(keys, Number(process.env['PORT'] ?? 8204));
