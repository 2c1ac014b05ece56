// Takes secrets through every way into and out of the addon, by the public API. addon.mts runs
// this under valgrind, and passes the path of the addon that marks bytes.
const assert = require('node:assert');
const { once } = require('node:events');
const { Readable } = require('node:stream');
const { isMainThread, parentPort, Worker } = require('node:worker_threads');
const { PrivateKey } = require('../../dist');

const { mark, isMarked } = require(process.argv[2]);
const ALGORITHM = 'ML-DSA-44';

function secret(bytes = new Uint8Array(32).fill(7)) {
  mark(bytes);
  return bytes;
}

/** A secret that came back unmarked was lost on the way, and no report would mean nothing. */
function exported(key, format) {
  const bytes = key.export(format);
  assert(isMarked(bytes), `the exported ${format} is not marked`);
  return bytes;
}

async function use(key) {
  const signatures = [
    key.sign('m'),
    key.sign('m', { random: secret() }),
    key.sign('m', { deterministic: true }),
    key.signMu(key.publicKey.computeMu('m')),
    await key.signAsync('m', { random: secret() }),
    ...(await Promise.all([key.signAsync('m'), key.signAsync('m')])),
    ...(await key.signBatch(['m', 'm', 'm'])),
  ];
  for (const signature of signatures) {
    assert(!isMarked(signature) && key.publicKey.verify('m', signature));
  }
  key.destroy();
}

/** More than the reserve of rnd holds, in jobs that mix keys and sets, and then a stream. */
async function signMany(keys) {
  await Promise.all(Array.from({ length: 10 }, (_, i) => keys[i % keys.length].signAsync('m')));
  await keys[0].signAsync(Readable.from([Buffer.from('m')]), { random: secret() });
}

/** Runs `call` with one leak planted. That hides no other report, so it also checks the path. */
async function withPlanted(name, call) {
  process.env.MLDSA_PLANT = name;
  await call();
  delete process.env.MLDSA_PLANT;
  console.log(`planted ${name}`);
}

/** The pool takes one job at a time here, so the second batch still waits when it is aborted. */
async function abortBatch(key) {
  const running = key.signBatch(Array(8).fill('m'));
  await Promise.resolve();
  const controller = new AbortController();
  const waiting = key.signBatch(['m', 'm', 'm'], { signal: controller.signal });
  await withPlanted('load_by_aborted_rnd', () => {
    controller.abort();
    return assert.rejects(waiting, { name: 'AbortError' });
  });
  await running;
}

/** The key lives until its last request has ended. */
function destroyWhileSigning(key) {
  const signing = Promise.all([
    key.signAsync('m', { random: secret() }),
    key.signBatch(['m', 'm']),
  ]);
  key.destroy();
  return signing;
}

/** Leaves requests waiting, a live key, and a reserve that is half used. */
function waitInWorker() {
  const key = PrivateKey.generate(ALGORITHM);
  void key.signAsync('m', { random: secret() });
  void key.signBatch(['m', 'm', 'm']);
  parentPort.postMessage('waiting');
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
}

async function main() {
  const generated = PrivateKey.generate(ALGORITHM);
  const restored = PrivateKey.fromSeed(ALGORITHM, exported(generated, 'seed'));
  const expanded = secret(exported(restored, 'expanded'));
  await Promise.all([generated, restored, PrivateKey.fromExpanded(ALGORITHM, expanded)].map(use));
  expanded[100] ^= 1;
  assert.throws(() => PrivateKey.fromExpanded(ALGORITHM, expanded), { code: 'InvalidPrivateKey' });

  const key = PrivateKey.generate(ALGORITHM);
  await signMany([key, PrivateKey.generate('ML-DSA-65')]);
  await destroyWhileSigning(PrivateKey.generate(ALGORITHM));
  await abortBatch(key);
  const worker = new Worker(__filename, { argv: process.argv.slice(2) });
  await once(worker, 'message');
  await withPlanted('load_as_worker_ends', () => worker.terminate());

  await withPlanted('store_by_given_seed', () => PrivateKey.fromSeed(ALGORITHM, secret()));
  await withPlanted('store_by_new_seed', () => PrivateKey.generate(ALGORITHM));
  await withPlanted('memcmp_on_seed', () => PrivateKey.generate(ALGORITHM));
  await withPlanted('load_by_imported_key', () =>
    PrivateKey.fromExpanded(ALGORITHM, key.export('expanded')),
  );
  await withPlanted('load_by_given_rnd', () => key.sign('m', { random: secret() }));
  await withPlanted('load_by_new_rnd', () => key.signBatch(['m', 'm']));
  // Until the batch runs, the reserve is all that is wiped.
  let batch;
  await withPlanted(
    'load_by_spent_reserve',
    () => void (batch = key.signBatch(Array(8).fill('m'))),
  );
  await batch;
  await withPlanted('load_by_destroyed_key', () => key.destroy());
  console.log('finished');
}

if (isMainThread) main();
else waitInWorker();
