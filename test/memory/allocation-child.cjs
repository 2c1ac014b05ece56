// Fails each allocation of each operation in turn: the addon's own, those that it asks of Node-API,
// and the buffers that the JavaScript makes. Prints how often each operation failed.
const assert = require('node:assert/strict');
const { readFileSync } = require('node:fs');
const { Readable } = require('node:stream');

const { watch, failAllocations, allocationFails, countBlocks } = require(process.env.MLDSA_WATCHER);
watch(process.env.MLDSA_TEST_ADDON);
require('../support/use-addon.cjs');

function allocate([size], make) {
  if (typeof size === 'number' && allocationFails()) throw new RangeError('out of memory');
  return make();
}
for (const name of ['ArrayBuffer', 'Uint32Array']) {
  const construct = (Type, args) => allocate(args, () => new Type(...args));
  globalThis[name] = new Proxy(globalThis[name], { construct });
}
const { allocUnsafeSlow } = Buffer;
Buffer.allocUnsafeSlow = (size) => allocate([size], () => allocUnsafeSlow(size));

/** A new instance of the package, which has yet to allocate what it keeps. */
function load() {
  for (const path of Object.keys(require.cache))
    if (path.includes('/dist/')) delete require.cache[path];
  return require('mldsa');
}

const ALGORITHM = 'ML-DSA-44';
const FIXED = { deterministic: true };
const [seed, long] = [Buffer.alloc(32, 1), Buffer.alloc(600_000)];
const original = load().PrivateKey.fromSeed(ALGORITHM, seed);
const [sk, pk] = [original.export('expanded'), original.publicKey.export('raw')];
const [both, encrypted] = [original.export('pem', { form: 'both' }), process.argv[2]];
const [signature, ofLong, ofFile] = ['m', long, readFileSync(__filename)].map((message) =>
  original.sign(message, FIXED),
);
const streamOf = (bytes) => Readable.from([bytes.subarray(0, 1000), bytes.subarray(1000)]);

function publicKeyOf(key) {
  key.destroy();
  return key.publicKey;
}

/** Waits for all of them, so that none is still at work after the first failure. */
async function all(calls) {
  await Promise.allSettled(calls);
  return Promise.all(calls);
}

/** Each gives the same result every time. `key` is new, and has never been expanded. */
const OPERATIONS = {
  load: () => load().backend,
  generate: ({ PrivateKey }) => publicKeyOf(PrivateKey.generate(ALGORITHM)).algorithm,
  fromSeed: ({ PrivateKey }) => publicKeyOf(PrivateKey.fromSeed(ALGORITHM, seed)).export('raw'),
  fromExpanded: ({ PrivateKey }) =>
    publicKeyOf(PrivateKey.fromExpanded(ALGORITHM, sk)).export('raw'),
  import: ({ PrivateKey }) => publicKeyOf(PrivateKey.import(both + both)).export('jwk'),
  'import, encrypted': ({ PrivateKey }) =>
    publicKeyOf(PrivateKey.import(encrypted, { passphrase: 'p' })).algorithm,
  'import, public': ({ PublicKey }) => PublicKey.import(pk).export('pem'),
  export: ({ key }) => ['seed', 'expanded', 'pem', 'jwk', 'cose'].every((form) => key.export(form)),
  sign: ({ key }) => key.publicKey.verify('m', key.sign('m')),
  verify: ({ publicKey }) => [1, 2, 3].map(() => publicKey.verify('m', signature)),
  computeMu: ({ publicKey }) => publicKey.computeMu('m'),
  computeMuAsync: ({ publicKey }) => publicKey.computeMuAsync(streamOf(long)),
  signAsync: async ({ key }) => key.publicKey.verifyAsync('m', await key.signAsync('m')),
  'signAsync, several': async ({ key }) =>
    (await all([1, 2, 3].map(() => key.signAsync('m')))).length,
  'signAsync, long': async ({ key }) => (await key.signAsync(long, { random: seed })).length,
  signBatch: async ({ key }) =>
    (await key.signBatch(['m', long, 'm', 'm'])).map((one) => one.length),
  signFile: async ({ key }) => (await key.signFile(__filename)).length,
  'verifyAsync, several': ({ publicKey }) =>
    all(Array.from({ length: 5 }, () => publicKey.verifyAsync('m', signature))),
  'verifyAsync, streams': ({ publicKey }) =>
    all([1, 2].map(() => publicKey.verifyAsync(streamOf(long), ofLong))),
  verifyFile: ({ publicKey }) => publicKey.verifyFile(__filename, ofFile),
  verifyBatch: ({ publicKey, verifyBatch }) =>
    verifyBatch(['m', long, 'x'].map((message) => ({ publicKey, message, signature }))),
};

const idle = () =>
  new Promise((resolve) => process.once('beforeExit', () => setImmediate(resolve)));

/** Runs the operation with these allocations failing, and then again with none failing. */
async function attempt(operation, first, last) {
  const mldsa = load();
  const key = mldsa.PrivateKey.generate(ALGORITHM);
  const scope = { ...mldsa, key, publicKey: mldsa.PublicKey.fromBytes(ALGORITHM, pk) };
  const before = countBlocks();
  failAllocations(first, last);
  const [outcome] = await Promise.allSettled([(async () => operation(scope))()]);
  await idle();
  const allocations = failAllocations(0, -1);
  const again = await operation(scope);
  assert(key.publicKey.verify('m', key.sign('m')), 'the key is no longer usable');
  key.destroy();
  await idle();
  return { outcome, allocations, again, blocks: countBlocks() - before };
}

async function failEach(name, operation) {
  const clean = await attempt(operation, 0, -1);
  let failures = 0;
  for (let first = 0; first < clean.allocations; first++) {
    // From every fourth on, all the rest fail as well, which tries the ways out.
    for (const last of first % 4 === 0 ? [first, 2 ** 30] : [first]) {
      const where = `${name}, with allocations ${first} to ${last} failing`;
      unfinished = where;
      const { outcome, allocations, again, blocks } = await attempt(operation, first, last);
      // How calls are grouped may vary from run to run.
      if (allocations <= first) continue;
      failures++;
      const { reason } = outcome;
      assert(reason instanceof Error, `${where}: there is no error`);
      assert.match(
        String(reason.cause ?? reason),
        /RangeError: out of memory/,
        `${where}: ${reason}`,
      );
      assert.deepEqual(again, clean.again, `${where}: the next call goes wrong`);
      assert(blocks <= clean.blocks, `${where}: ${blocks - clean.blocks} blocks are lost`);
    }
  }
  return failures;
}

let unfinished;
process.on('exit', () => assert(unfinished === undefined, `${unfinished}: it did not finish`));

void (async () => {
  const counts = {};
  for (const [name, operation] of Object.entries(OPERATIONS))
    counts[name] = await failEach(name, operation);
  unfinished = undefined;
  console.log(JSON.stringify(counts));
})();
