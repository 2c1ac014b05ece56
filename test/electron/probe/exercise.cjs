// What each kind of Electron process does with the package.
const { createHash } = require('node:crypto');
const { PrivateKey, PublicKey, verifyBatch } = require('mldsa');

const MESSAGE = 'the same in every process';

/** Gives what the test judges outside Electron. */
exports.exercise = async () => {
  const key = PrivateKey.fromSeed('ML-DSA-65', Buffer.alloc(32, 7));
  const publicKey = PublicKey.import(key.publicKey.export('pem'));
  const signature = key.sign(MESSAGE);
  const options = { deterministic: true };
  const signatures = [
    key.sign(MESSAGE, options),
    await key.signAsync(MESSAGE, options),
    // In a window, this is Chromium's stream and not Node's.
    await key.signAsync(new Blob([MESSAGE]).stream(), options),
    ...(await key.signBatch([new TextEncoder().encode(MESSAGE)], options)),
  ];
  const verdicts = [];
  for (const message of [MESSAGE, 'another']) {
    verdicts.push(
      publicKey.verify(message, signature),
      await publicKey.verifyAsync(new Blob([message]).stream(), signature),
      ...(await verifyBatch([{ publicKey, message, signature }])),
    );
  }
  key.destroy();
  const digests = signatures.map((bytes) => createHash('sha256').update(bytes).digest('hex'));
  return { type: process.type, digests, verdicts };
};
