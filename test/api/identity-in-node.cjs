// Deep equality and cloning, as the runtime itself does them.
const assert = require('node:assert');
const { inspect } = require('node:util');
const { MessageChannel } = require('node:worker_threads');
const { pairsOfEveryClass } = require('./key-pairs.cjs');

/** Every value that can be reached through own properties. */
function leavesOf(value) {
  if (typeof value !== 'object') return [value];
  return Reflect.ownKeys(value).flatMap((name) => leavesOf(value[name]));
}

const { port1 } = new MessageChannel();
for (const [name, { key, copy, other }] of Object.entries(pairsOfEveryClass())) {
  const printed = inspect(key);
  assert.notDeepStrictEqual(key, other, name);
  assert.notDeepEqual(key, other, name);
  assert.deepStrictEqual(key, copy, name);
  assert.strictEqual(inspect(key), printed);
  assert.throws(() => structuredClone(key), { name: 'DataCloneError' });
  assert.throws(() => port1.postMessage({ key }, []), { name: 'DataCloneError' });

  const raw = (key.publicKey ?? key).export('raw');
  const hash = require('node:crypto').createHash('sha256').update(raw).digest('hex');
  assert.deepStrictEqual(new Set(leavesOf(key)), new Set([key.algorithm, hash]));
}
port1.close();
console.log('ok');
