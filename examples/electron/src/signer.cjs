// A utility process that holds the private key, so that no other process ever has it in memory.
// A real app would load its key here, say from a seed that safeStorage has encrypted.
const { PrivateKey } = require('mldsa');

const key = PrivateKey.generate('ML-DSA-65');

process.parentPort.on('message', async ({ data: { path, context } }) => {
  try {
    const signature = await key.signFile(path, { context });
    // Key objects do not cross processes; their encodings do.
    process.parentPort.postMessage({ publicKey: key.publicKey.export('pem'), signature });
  } catch (error) {
    process.parentPort.postMessage({ error: error.message });
  }
});
