// No public vector covers version 3.1, so it is held to two packages that people deployed.
import nodeCrypto from 'node:crypto';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { LegacyPrivateKey, LegacyPublicKey } from 'mldsa/legacy';
import { afterEach, expect, vi } from 'vitest';
import { legacyPeers } from '../support/resources';

const SEEDS = Array.from({ length: 12 }, (_, i) =>
  nodeCrypto.createHash('sha256').update(`seed ${i}`).digest(),
);
const MESSAGES = [0, 1, 103, 104, 105, 1000].map((length) => Buffer.alloc(length, length));
const fingerprint = (bytes) => nodeCrypto.createHash('sha256').update(bytes).digest('hex');

afterEach(() => vi.restoreAllMocks());

function chacha12Block(key, counter) {
  const input = new Uint32Array(16);
  Buffer.from(input.buffer).set(
    Buffer.concat([Buffer.from('expand 32-byte k'), key, Buffer.of(counter)]),
  );
  const x = input.slice();
  for (let round = 0; round < 12; round++) {
    for (let column = 0; column < 4; column++) {
      const [a, b, c, d] = [0, 1, 2, 3].map((row) => 4 * row + ((column + row * (round & 1)) % 4));
      for (const [sum, term, mixed, bits] of [
        [a, b, d, 16],
        [c, d, b, 12],
        [a, b, d, 8],
        [c, d, b, 7],
      ]) {
        x[sum] += x[term];
        x[mixed] ^= x[sum];
        x[mixed] = (x[mixed] << bits) | (x[mixed] >>> (32 - bits));
      }
    }
  }
  return Buffer.from(x.map((word, i) => word + input[i]).buffer);
}

/** Neither package takes a seed, so the tests choose its randomness. */
async function compare(algorithm, seed, peer) {
  const key = LegacyPrivateKey.fromSeed(algorithm, seed);
  expect(fingerprint(key.publicKey.export('raw'))).toBe(fingerprint(peer.publicKey));
  expect(fingerprint(key.export('expanded'))).toBe(fingerprint(peer.privateKey));
  const imported = LegacyPrivateKey.fromExpanded(algorithm, peer.privateKey);
  for (const message of MESSAGES) {
    const [ours, theirs] = [imported.sign(message), await peer.sign(message)];
    expect(fingerprint(ours)).toBe(fingerprint(theirs));
    LegacyPublicKey.fromBytes(algorithm, peer.publicKey).verifyOrThrow(message, theirs);
    expect(await peer.verify(message, ours)).toBe(true);
    expect(await peer.verify(Buffer.from('other'), ours)).toBe(false);
  }
}

legacyPeers.test('Dilithium5-r3.1 is dilithium-crystals, without its length prefix', async () => {
  // It draws a 32-bit word for each byte, through `self.crypto` where there is one.
  let pending = [];
  vi.stubGlobal('self', {
    crypto: { getRandomValues: (words) => words.fill(pending.shift() ?? 0) },
  });
  const dilithium = createRequire(import.meta.url)(join(legacyPeers.path, 'dilithium-crystals'));
  await dilithium.bytes;
  vi.unstubAllGlobals();
  const prefix = Buffer.of(4595 & 0xff, 4595 >> 8);
  for (const seed of SEEDS) {
    pending = [...seed];
    const { publicKey, privateKey } = await dilithium.keyPair();
    await compare('Dilithium5-r3.1', seed, {
      publicKey,
      privateKey,
      sign: async (message) => (await dilithium.signDetached(message, privateKey)).subarray(2),
      verify: (message, signature) =>
        dilithium.verifyDetached(Buffer.concat([prefix, signature]), message, publicKey),
    });
  }
});

legacyPeers.test('Dilithium3-r3.1 is pqc-dilithium', async () => {
  // The package is built for a bundler, which would link these two files.
  const folder = join(legacyPeers.path, 'pqc-dilithium');
  const glue = await import(pathToFileURL(join(folder, 'pqc_dilithium_bg.js')).href);
  const wasm = readFileSync(join(folder, 'pqc_dilithium_bg.wasm'));
  const { instance } = await WebAssembly.instantiate(wasm, { './pqc_dilithium_bg.js': glue });
  glue['__wbg_set_wasm'](instance.exports);
  // Its seeds are the ChaCha12 key stream of the 32 bytes that it draws once.
  vi.spyOn(globalThis.crypto, 'getRandomValues').mockImplementation((bytes) => bytes.set(SEEDS[0]));
  for (const index of SEEDS.keys()) {
    const seed = chacha12Block(SEEDS[0], index >> 1).subarray(
      32 * (index & 1),
      32 * (index & 1) + 32,
    );
    const keys = glue.keypair();
    await compare('Dilithium3-r3.1', seed, {
      publicKey: keys.pubkey,
      privateKey: keys.secret,
      sign: (message) => keys.sign(message),
      verify: (message, signature) => glue.verify(signature, message, keys.pubkey),
    });
  }
});
