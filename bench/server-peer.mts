// The service of examples/server on Node's own Web Crypto.
import { generateKeyPair } from 'jose';
import { serve } from '../examples/server/service.mjs';

await serve(await generateKeyPair('ML-DSA-65'), 0);
