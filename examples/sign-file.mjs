// Signs and verifies a file: node examples/sign-file.mjs [file]
import { fileURLToPath } from 'node:url';
import { backend, PrivateKey } from 'mldsa';

const file = process.argv[2] ?? fileURLToPath(import.meta.url);
const options = { context: 'examples/sign-file' };

const key = PrivateKey.generate('ML-DSA-65');
const signature = await key.signFile(file, options);
key.destroy();
console.log(`Signed ${file} with ${key.algorithm}: ${signature.length} bytes`);

const valid = await key.publicKey.verifyFile(file, signature, options);
console.log(`The file verifies: ${valid}`);
console.log(`Another message verifies: ${key.publicKey.verify('forged', signature, options)}`);
console.log(`Back end: ${backend}`);
