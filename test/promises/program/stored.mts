// Opens every file that commit 52206e8 wrote. Never edit this to make it pass.
import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { readFileSync, readdirSync } from 'node:fs';
import { PrivateKey, PublicKey } from 'mldsa';
import { verifyInternal } from 'mldsa/hazmat';
import { LegacyPrivateKey, LegacyPublicKey } from 'mldsa/legacy';

const unread = new Set(
  readdirSync('stored', { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile() && !entry.name.startsWith('.'))
    .map((entry) => `${entry.parentPath.replaceAll('\\', '/')}/${entry.name}`),
);

function read(path: string): Buffer {
  unread.delete(`stored/${path}`);
  return readFileSync(`stored/${path}`);
}

function check(path: string, work: (content: Buffer) => void): void {
  try {
    work(read(path));
  } catch (cause) {
    throw new Error(`${path} no longer opens whole`, { cause });
  }
}

const message = read('message.txt');
const context = 'promises/v1';
const passphrase = 'pässphrase';

for (const algorithm of ['ML-DSA-44', 'ML-DSA-65', 'ML-DSA-87'] as const) {
  const file = (name: string): Buffer => read(`${algorithm}/${name}`);
  for (const name of readdirSync(`stored/${algorithm}`)) {
    const path = `${algorithm}/${name}`;
    if (/^(private|encrypted)/.test(name)) {
      check(path, (content) => {
        const key = PrivateKey.import(
          content,
          name === 'private.seed' ? { algorithm } : { passphrase },
        );
        assert.equal(key.algorithm, algorithm);
        assert.deepEqual(key.export('expanded'), file('private.expanded'));
        if (!name.includes('expanded')) assert.deepEqual(key.export('seed'), file('private.seed'));
        assert.deepEqual(
          key.sign(message, { context, deterministic: true }),
          file('deterministic.sig'),
        );
      });
    } else if (name.startsWith('public')) {
      check(path, (content) => {
        const key = PublicKey.import(content);
        assert.deepEqual(key.export('raw'), file('public.raw'));
        assert.equal(key.thumbprint(), file('thumbprint.txt').toString());
        key.verifyOrThrow(message, file('deterministic.sig'), { context });
      });
    }
  }
}

const key = PublicKey.fromBytes('ML-DSA-44', read('ML-DSA-44/public.raw'));
const digest = createHash('sha512').update(message).digest();
check('ML-DSA-44/raw.sig', (signature) => key.verifyOrThrow(message, signature));
check('ML-DSA-44/mu.sig', (signature) => key.verifyOrThrow(message, signature, { context }));
check('ML-DSA-44/sha512.sig', (signature) => assert(key.verifyDigest('sha512', digest, signature)));
check('ML-DSA-44/internal.sig', (signature) => assert(verifyInternal(key, message, signature)));
for (const encoding of ['base64', 'hex'] as const) {
  check(`ML-DSA-44/${encoding}.sig`, (text) =>
    key.verifyOrThrow(message, Buffer.from(text.toString(), encoding)),
  );
}
check('text-seed.pem', (pem) =>
  assert.equal(
    PrivateKey.import(pem).export('seed').toString(),
    'thirty-two bytes of a plain text',
  ),
);

for (const [level, set] of [
  [2, 44],
  [3, 65],
  [5, 87],
] as const) {
  for (const algorithm of [
    `Dilithium${level}-r3.0`,
    `Dilithium${level}-r3.1`,
    `ML-DSA-${set}-ipd`,
  ] as const) {
    const signature = read(`${algorithm}/deterministic.sig`);
    const expectWhole = (old: LegacyPrivateKey): void => {
      assert.deepEqual(old.export('expanded'), read(`${algorithm}/private.expanded`));
      assert.deepEqual(old.publicKey.export('raw'), read(`${algorithm}/public.raw`));
      assert.deepEqual(old.sign(message), signature);
    };
    check(`${algorithm}/private.seed`, (seed) =>
      expectWhole(LegacyPrivateKey.fromSeed(algorithm, seed)),
    );
    check(`${algorithm}/private.expanded`, (sk) =>
      expectWhole(LegacyPrivateKey.fromExpanded(algorithm, sk)),
    );
    check(`${algorithm}/public.raw`, (pk) =>
      LegacyPublicKey.fromBytes(algorithm, pk).verifyOrThrow(message, signature),
    );
  }
}

assert.deepEqual([...unread], []);
console.log('kept');
