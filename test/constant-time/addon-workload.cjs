// Takes secrets through every way into and out of the addon, by the public API. addon.mts runs
// this under valgrind, and passes the path of the addon that marks bytes.
const assert = require('node:assert');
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

async function main() {
  const generated = PrivateKey.generate(ALGORITHM);
  const restored = PrivateKey.fromSeed(ALGORITHM, exported(generated, 'seed'));
  const expanded = secret(exported(restored, 'expanded'));
  await Promise.all([generated, restored, PrivateKey.fromExpanded(ALGORITHM, expanded)].map(use));
  expanded[100] ^= 1;
  assert.throws(() => PrivateKey.fromExpanded(ALGORITHM, expanded), { code: 'InvalidPrivateKey' });

  const key = PrivateKey.generate(ALGORITHM);
  const controls = {
    store_by_given_seed: () => PrivateKey.fromSeed(ALGORITHM, secret()),
    store_by_new_seed: () => PrivateKey.generate(ALGORITHM),
    memcmp_on_seed: () => PrivateKey.generate(ALGORITHM),
    load_by_imported_key: () => PrivateKey.fromExpanded(ALGORITHM, key.export('expanded')),
    load_by_given_rnd: () => key.sign('m', { random: secret() }),
    load_by_new_rnd: () => key.signBatch(['m', 'm']),
  };
  for (const [name, call] of Object.entries(controls)) {
    process.env.MLDSA_PLANT = name;
    // oxlint-disable-next-line no-await-in-loop -- one leak is planted at a time
    await call();
    console.log(`planted ${name}`);
  }
  console.log('finished');
}

main();
