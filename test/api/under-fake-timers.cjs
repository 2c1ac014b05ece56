// Every kind of asynchronous call, with the timers faked before or after the package is loaded.
const assert = require('node:assert');

const [tool, moment] = process.argv.slice(2);
const FAKERS = {
  'node:test': () => require('node:test').mock.timers.enable(),
  // What Jest, Vitest and Sinon use.
  '@sinonjs/fake-timers'() {
    const { install, timers } = require('@sinonjs/fake-timers');
    install({ toFake: Object.keys(timers) });
  },
};

if (moment === 'before') FAKERS[tool]();
const { PrivateKey, verifyBatch } = require('mldsa');
const { CompositePrivateKey } = require('mldsa/composite');
if (moment === 'after') FAKERS[tool]();

async function* lines() {
  for (let count = 0; count < 2500; count++) yield Buffer.from('a line\n');
}

(async () => {
  const plain = PrivateKey.generate('ML-DSA-44');
  const long = Buffer.alloc(1_200_000);
  for (const key of [plain, CompositePrivateKey.generate('MLDSA44-Ed25519-SHA512')]) {
    for (const make of [() => 'short', () => long.subarray(0, 50_000), () => long, lines])
      assert(await key.publicKey.verifyAsync(make(), await key.signAsync(make())));
    assert(await key.publicKey.verifyFile(__filename, await key.signFile(__filename)));
  }
  const [signature] = await plain.signBatch([long]);
  assert((await verifyBatch([{ publicKey: plain.publicKey, message: long, signature }]))[0]);
  require('node:fs').writeSync(1, 'settled\n');
})();
