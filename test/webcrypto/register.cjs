// `node register.cjs GROUP` runs one group of checks on `mldsa/register`, which changes
// the process for good. It prints how many it ran.
const assert = require('node:assert/strict');
const loosely = require('node:assert');
const { webcrypto } = require('node:crypto');
const { readFileSync } = require('node:fs');
const { createRequire } = require('node:module');
const { dirname } = require('node:path');
const { setTimeout: sleep } = require('node:timers/promises');
const { setFlagsFromString } = require('node:v8');
const vm = require('node:vm');

setFlagsFromString('--expose-gc');
const collect = vm.runInNewContext('gc');

const ALG = 'ML-DSA-44';
const data = new Uint8Array(32);
const SHARED = 'Buffer process CryptoKey DOMException TextEncoder TextDecoder URL'.split(' ');

/** As a test runner gives each file: a realm and modules of its own, over the process's Web Crypto. */
function testFile(globals = { crypto: webcrypto }) {
  const shared = Object.fromEntries(SHARED.map((name) => [name, globalThis[name]]));
  const context = vm.createContext({ ...shared, ...globals });
  const modules = new Map();
  const requireFrom = (parent) => (name) => {
    const outer = createRequire(parent);
    const file = outer.resolve(name);
    if (!file.endsWith('.js')) return outer(name);
    if (!modules.has(file)) {
      const module = { exports: {}, require: requireFrom(file) };
      modules.set(file, module);
      const names = ['exports', 'require', 'module', '__filename', '__dirname'];
      const body = vm.compileFunction(readFileSync(file, 'utf8'), names, {
        parsingContext: context,
      });
      body(module.exports, module.require, module, file, dirname(file));
    }
    return modules.get(file).exports;
  };
  const evaluate = (source) => vm.runInContext(source, context);
  return { require: requireFrom(__filename), evaluate };
}

async function signs(subtle, pair) {
  const { privateKey, publicKey } =
    pair ?? (await subtle.generateKey(ALG, true, ['sign', 'verify']));
  assert.ok(await subtle.verify(ALG, publicKey, await subtle.sign(ALG, privateKey, data), data));
}

const reloading = {
  async 'finished files are collected'() {
    const finished = [];
    const run = async () => {
      const file = testFile();
      file.require('mldsa/register');
      await signs(webcrypto.subtle);
      finished.push(new WeakRef(file.evaluate('Object')));
    };
    for (let i = 0; i < 6; i++) await run();
    for (let i = 0; i < 6; i++) await sleep(20).then(() => collect());
    const alive = finished.flatMap((realm, i) => (realm.deref() ? i : []));
    assert.deepEqual(alive, [5]);
  },

  async 'the keys of an earlier copy keep working'() {
    const { subtle } = webcrypto;
    const pair = await subtle.generateKey(ALG, true, ['sign', 'verify']);
    const seed = await subtle.exportKey('raw-seed', pair.privateKey);
    const file = testFile();
    file.require('mldsa/register');
    for (const it of [subtle, file.require('mldsa/webcrypto').subtle]) {
      await signs(it, { ...pair, publicKey: await it.getPublicKey(pair.privateKey, ['verify']) });
      assert.deepEqual(
        Buffer.from(await it.exportKey('raw-seed', pair.privateKey)),
        Buffer.from(seed),
      );
    }
  },

  async 'a wrapper that was put over an earlier copy stays, and nothing loops'() {
    const { subtle } = webcrypto;
    const inner = subtle.generateKey;
    let calls = 0;
    subtle.generateKey = (...args) => (calls++, inner.apply(subtle, args));
    testFile().require('mldsa/register');
    await signs(subtle);
    await subtle.generateKey({ name: 'AES-KW', length: 128 }, false, ['wrapKey']);
    assert.ok(calls > 0);
  },
};

const digest = (...args) => webcrypto.subtle.digest(...args);
class PolyfillBase {
  digest = digest;
  importKey() {}
}

const WORKING = {
  'no crypto': () => undefined,
  'no subtle, as in jsdom': () => ({}),
  'a plain object': () => ({ subtle: { digest } }),
  'an object with no prototype': () => ({ subtle: { __proto__: null, digest } }),
  'a function, as mocks are': () => ({ subtle: Object.assign(() => {}, { digest }) }),
  'an unrelated class': () => ({ subtle: Object.assign(new Map(), { digest }) }),
  'a subclass': () => ({ subtle: new (class extends PolyfillBase {})() }),
  'node:crypto': () => require('node:crypto'),
  'our provider': () => require('mldsa/webcrypto').crypto,
};

const READ_ONLY = {
  'a frozen crypto': () => Object.freeze({}),
  'a frozen subtle': () => ({ subtle: Object.freeze({ digest }) }),
  'a new subtle at each read': () => ({
    get subtle() {
      return { digest };
    },
  }),
};

const builtIns = () =>
  [Object, Function, Map].flatMap((it) => [
    ...Reflect.ownKeys(it),
    ...Reflect.ownKeys(it.prototype),
  ]);

const each = (table, check) =>
  Object.fromEntries(Object.entries(table).map(([title, make]) => [title, () => check(make)]));

const polyfills = {
  ...each(WORKING, async (make) => {
    for (const isLate of [false, true]) {
      const before = builtIns();
      const file = testFile({ crypto: isLate ? webcrypto : make() });
      const provider = file.require('mldsa/webcrypto');
      if (isLate) file.evaluate('globalThis').crypto = make();
      file.require('mldsa/register');
      for (const subtle of [file.evaluate('crypto.subtle'), provider.subtle]) {
        await signs(subtle);
        assert.equal((await subtle.digest('SHA-256', data)).byteLength, 32);
      }
      assert.deepEqual(builtIns(), before);
    }
  }),
  ...each(READ_ONLY, (make) => {
    const file = testFile({ crypto: make() });
    assert.throws(() => file.require('mldsa/register'), /mldsa cannot add ML-DSA.*read-only/);
  }),
  async 'what a polyfill lacks is refused by name'() {
    const subtle = { digest };
    testFile({ crypto: { subtle } }).require('mldsa/register');
    await assert.rejects(subtle.sign('HMAC', {}, data), /has no sign/);
  },
};

/** Identifiers whose reading runs code, each of which notes what was read. */
const WATCHED = [
  (members, note) => ({
    ...members,
    get name() {
      return note('name', members.name);
    },
  }),
  (members, note) =>
    Object.freeze({ ...members, name: { toString: () => note('text', members.name) } }),
  (members, note) => new Proxy(members, { get: (_, name) => note(name, members[name]) }),
  (members, note) => ({
    get name() {
      throw new RangeError(note('name', members.name));
    },
  }),
];

async function observeCalls() {
  const { subtle } = webcrypto;
  const hmac = { name: 'HMAC', hash: 'SHA-256' };
  const aes = await subtle.importKey('raw', data, 'AES-KW', true, ['wrapKey', 'unwrapKey']);
  const wrapped = await subtle.wrapKey('raw', aes, aes, 'AES-KW');
  const ed = await subtle.generateKey('Ed25519', true, ['sign', 'verify']);
  const calls = [
    (watch) => subtle.generateKey(watch(hmac), true, ['sign']),
    (watch) => subtle.importKey('raw', data, watch(hmac), true, ['sign']),
    (watch) => subtle.unwrapKey('raw', wrapped, aes, 'AES-KW', watch(hmac), true, ['sign']),
    (watch) => subtle.sign(watch({ name: 'Ed25519' }), ed.privateKey, data),
    (watch) => subtle.sign(watch({ name: 'Ed25519' }), 'no key', data),
    (watch) => subtle.verify(watch({ name: 'Ed25519' }), ed.publicKey, data, data),
    // As the web platform's tests do it. A second transfer would throw.
    () => {
      const { buffer } = new Uint8Array(8);
      const name = () => (structuredClone(buffer, { transfer: [buffer] }), 'Ed25519');
      return subtle.sign(Object.defineProperty({}, 'name', { get: name }), ed.privateKey, buffer);
    },
  ];
  const observed = [];
  for (const call of calls) {
    for (const watched of WATCHED) {
      const reads = [];
      const note = (what, value) => (reads.push(what), value);
      const outcome = await call((members) => watched(members, note)).then(String, String);
      observed.push({ reads, outcome });
    }
  }
  return observed;
}

const untouched = {
  async 'other algorithms have their identifiers read as before'() {
    const before = await observeCalls();
    require('mldsa/register');
    assert.deepEqual(await observeCalls(), before);
  },

  async '`supports` agrees with what the runtime can generate'() {
    const usages = { Ed: 'sign', X: 'deriveBits', ML: 'decapsulateBits', Cha: 'encrypt' };
    for (const name of ['Ed25519', 'Ed448', 'X25519', 'X448', 'ML-KEM-768', 'ChaCha20-Poly1305']) {
      const usage = usages[name.match(/^(Ed|X|ML|Cha)/)[0]];
      const works = await crypto.subtle.generateKey(name, true, [usage]).then(Boolean, () => false);
      assert.equal(SubtleCrypto.supports('generateKey', name), works, name);
    }
  },

  async 'keys are deeply equal only if they are the same key, with the same rights'() {
    const make = (fill, extractable = true) =>
      crypto.subtle.importKey('raw-seed', new Uint8Array(32).fill(fill), ALG, extractable, [
        'sign',
      ]);
    const publicOf = async (fill, usages = ['verify']) =>
      crypto.subtle.getPublicKey(await make(fill), usages);
    const makers = [() => make(1), () => make(2), () => make(1, false)];
    makers.push(
      () => publicOf(1),
      () => publicOf(2),
      () => publicOf(1, []),
    );
    for (const one of makers) {
      for (const other of makers) {
        const pair = [await one(), await other()];
        for (const it of [assert, loosely])
          it[one === other ? 'deepEqual' : 'notDeepEqual'](...pair);
      }
    }
  },
};

async function main() {
  const checks = Object.entries({ reloading, polyfills, untouched }[process.argv[2]]);
  for (const [title, check] of checks) {
    try {
      await check();
    } catch (cause) {
      throw new Error(title, { cause });
    }
  }
  console.log(checks.length);
}

main();
