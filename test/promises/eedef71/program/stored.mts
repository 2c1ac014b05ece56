// Opens every file that commit eedef71 wrote; command.mts takes the lists.
// Never edit this to make it pass.
import assert from 'node:assert/strict';
import { readFileSync, readdirSync } from 'node:fs';
import { PrivateKey, PublicKey } from 'mldsa';
import { CompositePrivateKey, CompositePublicKey, type CompositeAlgorithm } from 'mldsa/composite';
import { LegacyPrivateKey } from 'mldsa/legacy';
import { subtle } from 'mldsa/webcrypto';

const unread = new Set(
  readdirSync('stored', { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile() && !entry.name.startsWith('.'))
    .map((entry) => `${entry.parentPath.replaceAll('\\', '/')}/${entry.name}`)
    .filter((path) => !path.startsWith('stored/lists/')),
);

function read(path: string): Buffer {
  unread.delete(`stored/${path}`);
  return readFileSync(`stored/${path}`);
}

async function check(path: string, work: (content: Buffer) => unknown): Promise<void> {
  try {
    await work(read(path));
  } catch (cause) {
    throw new Error(`${path} no longer opens whole`, { cause });
  }
}

const message = read('message.txt');

for (const algorithm of ['ML-DSA-44', 'ML-DSA-65', 'ML-DSA-87']) {
  const file = (name: string): Buffer => read(`cose/${algorithm}/${name}`);
  await check(`cose/${algorithm}/private.cose`, (content) => {
    const key = PrivateKey.import(content);
    assert.deepEqual([key.algorithm, key.export('seed')], [algorithm, file('private.seed')]);
    assert.deepEqual(key.sign(message, { deterministic: true }), file('deterministic.sig'));
  });
  await check(`cose/${algorithm}/public.cose`, (content) =>
    PublicKey.import(content).verifyOrThrow(message, file('deterministic.sig')),
  );
}

const composites = readdirSync('stored/composite') as CompositeAlgorithm[];
assert.equal(composites.length, 18);
for (const algorithm of composites) {
  const file = (name: string): Buffer => read(`composite/${algorithm}/${name}`);
  for (const name of readdirSync(`stored/composite/${algorithm}`)) {
    if (name.endsWith('.sig')) continue;
    const options = name.endsWith('.raw') ? { algorithm } : {};
    await check(`composite/${algorithm}/${name}`, (content) => {
      const key = name.startsWith('private')
        ? CompositePrivateKey.import(content, { ...options, passphrase: 'pässphrase' })
        : undefined;
      const publicKey = key?.publicKey ?? CompositePublicKey.import(content, options);
      if (key) assert.deepEqual(key.export('raw'), file('private.raw'));
      assert.deepEqual(
        [publicKey.algorithm, publicKey.export('der')],
        [algorithm, file('public.der')],
      );
      publicKey.verifyOrThrow(message, file('context.sig'), { context: 'promises/v2' });
    });
  }
}

const seed = read('cose/ML-DSA-44/private.seed');
const aes = await subtle.importKey('raw', new Uint8Array(16).fill(1), 'AES-KW', false, [
  'unwrapKey',
]);
for (const format of ['raw-seed', 'jwk'] as const) {
  await check(`webcrypto/${format}.wrapped`, async (content) => {
    const key = await subtle.unwrapKey(format, content, aes, 'AES-KW', 'ML-DSA-44', true, ['sign']);
    assert.deepEqual(Buffer.from(await subtle.exportKey('raw-seed', key)), seed);
  });
}
await check('webcrypto/private.jwk', async (text) => {
  const key = await subtle.importKey('jwk', JSON.parse(String(text)), 'ML-DSA-44', true, ['sign']);
  assert.deepEqual(Buffer.from(await subtle.exportKey('raw-seed', key)), seed);
});

await check('draft/formatted.sig', (signature) => {
  const { publicKey } = LegacyPrivateKey.fromSeed('ML-DSA-65-ipd', Buffer.alloc(32, 2));
  publicKey.verifyOrThrow('\0\0message', signature);
});

assert.deepEqual([...unread], []);
console.log('kept');
