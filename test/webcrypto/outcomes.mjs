// outcomes.mjs platform|provider|global
// Makes the same calls on any runtime's Web Crypto, and prints each one's result or error name.
import { createHash } from 'node:crypto';
import { PrivateKey } from 'mldsa';
import { keyData, spoilt } from './key-data.mjs';

const target = process.argv[2];
if (target === 'global') await import('mldsa/register');
const { subtle } = target === 'provider' ? await import('mldsa/webcrypto') : globalThis.crypto;

const outcomes = {};
const digest = (data) => createHash('sha256').update(data).digest('hex').slice(0, 16);

function show(value) {
  if (value instanceof ArrayBuffer) return digest(new Uint8Array(value));
  if (typeof value === 'string' && value.length > 40) return digest(value);
  if (typeof value !== 'object' || Array.isArray(value)) return value;
  const isKey = value instanceof CryptoKey && value[Symbol.toStringTag] === 'CryptoKey';
  const names = isKey
    ? ['type', 'extractable', 'algorithm', 'usages']
    : Object.keys(value).toSorted();
  return Object.fromEntries(names.map((name) => [name, show(value[name])]));
}

const nameOf = (error) =>
  error instanceof DOMException || error instanceof TypeError ? error.name : `plain ${error.name}`;

/** `more` goes on with the result. A method that throws, and does not reject, ends the program. */
async function record(title, promise, more = (value) => value) {
  if (title in outcomes) throw new Error(`two cases are called ${title}`);
  const follow = async (value) => JSON.stringify(show(await more(value)));
  outcomes[title] = await promise.then(
    (value) => follow(value).catch((error) => `accepted, and then ${nameOf(error)}.`),
    nameOf,
  );
}

const NAMES = ['ML-DSA-44', 'ML-DSA-65', 'ML-DSA-87'];
const FORMATS = ['raw-public', 'raw-seed', 'spki', 'pkcs8', 'jwk'];
const ALL_FORMATS = [...FORMATS, 'raw', 'raw-private', 'raw-secret', 'pem', 'JWK', undefined];
const OTHER_USAGES = [
  'encrypt',
  'decrypt',
  'deriveKey',
  'deriveBits',
  'wrapKey',
  'unwrapKey',
].concat(['encapsulateKey', 'encapsulateBits', 'decapsulateKey', 'decapsulateBits', 'Sign']);
const USAGE_LISTS = Object.entries({
  ...Object.fromEntries(
    [[], ['sign'], ['verify'], ['sign', 'verify'], ['verify', 'sign']]
      .flatMap((list) => [
        list,
        [...list, ...list],
        ...OTHER_USAGES.map((usage) => [...list, usage]),
      ])
      .map((list) => [`[${list}]`, list]),
  ),
  'a Set': new Set(['sign']),
  'a string': 'sign',
  'an object': { 0: 'sign', length: 1 },
  null: null,
  undefined,
});
const identifiersOf = (name) =>
  Object.entries({
    'a string': name,
    'an object': { name },
    'lower case': name.toLowerCase(),
    underscores: name.replaceAll('-', '_'),
    'unknown members': { name, hash: 'SHA-256' },
    'a name to convert': { name: [name] },
    'a space': `${name} `,
    'a long s': name.replace('S', 'ſ'),
    'no such set': 'ML-DSA-66',
    'another set': NAMES.find((other) => other !== name),
    'another algorithm': 'Ed25519',
    'no name': {},
    null: null,
  });

const message = Buffer.from('a message');
const iv = Buffer.alloc(16, 1);
const secret = (name, usages) => subtle.importKey('raw', Buffer.alloc(32, 2), name, false, usages);
const hmac = await secret({ name: 'HMAC', hash: 'SHA-256' }, ['sign', 'verify']);
const ed25519 = await subtle.generateKey('Ed25519', true, ['sign', 'verify']);
const withContent = async (key) => ({ key, jwk: await subtle.exportKey('jwk', key) });

async function importing(name) {
  for (const [kind, inputs] of Object.entries(keyData(name))) {
    const format = kind.split(' ').at(-1);
    const usages = [/public|spki/.test(kind) ? 'verify' : 'sign'];
    for (const [what, data] of Object.entries(inputs)) {
      const title = `${name} importKey ${kind}: ${what}`;
      await record(title, subtle.importKey(format, data, name, true, usages), withContent);
      await record(`${title}; no usages`, subtle.importKey(format, data, name, false, []));
    }
    const title = `${name} importKey ${kind}`;
    for (const [what, list] of USAGE_LISTS) {
      await record(
        `${title}, usages ${what}`,
        subtle.importKey(format, inputs.good, name, 0, list),
      );
    }
    for (const [what, identifier] of identifiersOf(name)) {
      if (what === 'another algorithm') continue;
      await record(
        `${title}, by ${what}`,
        subtle.importKey(format, inputs.good, identifier, 1, usages),
      );
    }
    for (const other of ALL_FORMATS) {
      await record(
        `${title}, as ${other}`,
        subtle.importKey(other, inputs.good, name, true, usages),
      );
    }
  }
}

async function generating(name) {
  for (const [what, list] of USAGE_LISTS) {
    for (const extractable of [true, false]) {
      await record(
        `${name} generateKey ${extractable}, usages ${what}`,
        subtle.generateKey(name, extractable, list),
      );
    }
  }
  for (const [what, identifier] of identifiersOf(name)) {
    await record(`${name} generateKey by ${what}`, subtle.generateKey(identifier, true, ['sign']));
  }
}

/** Keys of every kind, and things that are not keys. */
async function keysOf(name, own) {
  const [seed, pk] = [own.export('seed'), own.publicKey.export('raw')];
  const changed = await subtle.importKey('raw-public', pk, name, true, []);
  Reflect.set(changed.usages, 0, 'verify');
  const publicKey = await subtle.importKey('raw-public', pk, name, true, ['verify']);
  const { type, extractable, algorithm, usages } = publicKey;
  return {
    private: await subtle.importKey('raw-seed', seed, name, true, ['sign']),
    'private, not extractable': await subtle.importKey('raw-seed', seed, name, false, ['sign']),
    public: publicKey,
    'public, not extractable': await subtle.importKey('raw-public', pk, name, false, ['verify']),
    'public, no usages': await subtle.importKey('raw-public', pk, name, true, []),
    'public, with a usage added': changed,
    'an imitation': { type, extractable, algorithm, usages },
    'a PrivateKey': own,
    null: null,
  };
}

async function signing(name, own, keys) {
  const signature = own.sign(message);
  // Signatures are hedged, so each is shown by whether the main interface verifies it.
  const sign = (title, identifier, key, data, signed = message, context = undefined) =>
    record(`${name} sign ${title}`, subtle.sign(identifier, key, data), (result) => [
      result instanceof ArrayBuffer,
      own.publicKey.verify(signed, result, { context }),
    ]);
  const verify = (title, ...args) => record(`${name} verify ${title}`, subtle.verify(...args));

  for (const [what, key] of Object.entries({ ...keys, hmac, ...ed25519 })) {
    await sign(`with key ${what}`, name, key, message);
    await verify(`with key ${what}`, name, key, signature, message);
  }
  for (const [what, identifier] of identifiersOf(name)) {
    await sign(`by ${what}`, identifier, keys.private, message);
    await verify(`by ${what}`, identifier, keys.public, signature, message);
  }
  for (const [what, data] of Object.entries(spoilt(message))) {
    await sign(`data: ${what}`, name, keys.private, data, what === 'empty' ? '' : message);
    await verify(`data: ${what}`, name, keys.public, signature, data);
  }
  const flipped = Buffer.from(signature).fill(signature[0] ^ 1, 0, 1);
  for (const [what, value] of Object.entries({ ...spoilt(signature), flipped })) {
    await verify(`signature: ${what}`, name, keys.public, value, message);
  }
  const [longest, overlong] = [Buffer.alloc(255, 3), Buffer.alloc(256, 3)];
  for (const [what, context] of Object.entries({ ...spoilt(iv), longest, overlong })) {
    const meant = what === 'longest' ? longest : iv;
    await sign(`context: ${what}`, { name, context }, keys.private, message, message, meant);
    await verify(
      `context: ${what}`,
      { name, context },
      keys.public,
      own.sign(message, { context: meant }),
      message,
    );
    outcomes[`${name} supports context: ${what}`] = supports('sign', { name, context });
  }
  const large = Buffer.alloc(3 << 20, 4);
  await sign('3 MiB', name, keys.private, large, large);

  const [data, context, copy] = [message, iv, signature].map((bytes) => Buffer.from(bytes));
  const pending = [
    sign('inputs that change after the call', { name, context }, keys.private, data, message, iv),
    verify('inputs that change after the call', name, keys.public, copy, data),
  ];
  for (const bytes of [data, context, copy]) bytes.fill(0);
  await Promise.all(pending);
}

async function exporting(name, keys) {
  for (const [what, key] of Object.entries(keys)) {
    for (const format of ALL_FORMATS) {
      await record(`${name} exportKey ${format}, key ${what}`, subtle.exportKey(format, key));
    }
    await record(
      `${name} getPublicKey, key ${what}`,
      subtle.getPublicKey(key, ['verify']),
      withContent,
    );
    await record(`${name} encrypt, key ${what}`, subtle.encrypt(name, key, message));
    await record(
      `${name} encrypt by AES, key ${what}`,
      subtle.encrypt({ name: 'AES-CBC', iv }, key, message),
    );
  }
  for (const [what, list] of USAGE_LISTS) {
    await record(`${name} getPublicKey, usages ${what}`, subtle.getPublicKey(keys.private, list));
  }
}

async function wrapping(name, keys) {
  const wrappers = [{ name: 'AES-GCM', iv }, { name: 'AES-CBC', iv }, { name: 'AES-KW' }].concat({
    name: 'AES-CTR',
    counter: iv,
    length: 64,
  });
  for (const by of wrappers) {
    const wrapper = await secret(by.name, ['wrapKey', 'unwrapKey']);
    for (const format of ALL_FORMATS) {
      for (const what of ['private', 'public', 'private, not extractable']) {
        const title = `${name} wrapKey ${format} by ${by.name}, key ${what}`;
        await record(title, subtle.wrapKey(format, keys[what], wrapper, by), async (wrapped) => ({
          // The order of a JWK's members is free.
          wrapped: format === 'jwk' ? wrapped.byteLength : wrapped,
          unwrapped: await withContent(
            await subtle.unwrapKey(format, wrapped, wrapper, by, name, true, keys[what].usages),
          ),
        }));
      }
    }
  }
  const [by] = wrappers;
  const [wrapper, cipher] = [
    await secret(by.name, ['wrapKey', 'unwrapKey']),
    await secret(by.name, ['encrypt']),
  ];
  const wrapped = Buffer.from(await subtle.wrapKey('pkcs8', keys.private, wrapper, by));
  const unwrap = (title, changes) => {
    const call = {
      format: 'pkcs8',
      wrapped,
      wrapper,
      by,
      name,
      extractable: false,
      usages: ['sign'],
      ...changes,
    };
    return record(`${name} unwrapKey ${title}`, subtle.unwrapKey(...Object.values(call)));
  };
  for (const [what, key] of Object.entries({ cipher, hmac, 'ML-DSA': keys.public, null: null })) {
    await record(`${name} wrapKey under ${what}`, subtle.wrapKey('pkcs8', keys.private, key, by));
    await unwrap(`under ${what}`, { wrapper: key });
  }
  for (const other of [name, 'AES-KW', 'AES-GCM', 'nothing']) {
    await record(
      `${name} wrapKey by ${other}`,
      subtle.wrapKey('pkcs8', keys.private, wrapper, other),
    );
    await unwrap(`by ${other}`, { by: other });
  }
  for (const [what, data] of Object.entries(spoilt(wrapped)))
    await unwrap(`data: ${what}`, { wrapped: data });
  for (const format of ALL_FORMATS) await unwrap(`as ${format}`, { format });
  for (const [what, usages] of USAGE_LISTS) await unwrap(`usages ${what}`, { usages });
  for (const [what, identifier] of identifiersOf(name))
    await unwrap(`to ${what}`, { name: identifier });
  for (const text of ['', '{', '1', 'null', '[]', '{}']) {
    await unwrap(`the JSON "${text}"`, {
      format: 'jwk',
      wrapped: await subtle.encrypt(by, cipher, Buffer.from(text)),
    });
  }
}

function supports(...question) {
  try {
    return String(subtle.constructor.supports(...question));
  } catch (error) {
    return error.name;
  }
}

function asking(name) {
  const operations = ['sign', 'verify', 'generateKey', 'importKey', 'exportKey', 'getPublicKey']
    .concat(['encrypt', 'decrypt', 'digest', 'deriveBits', 'deriveKey', 'wrapKey', 'unwrapKey'])
    .concat(['encapsulateKey', 'encapsulateBits', 'decapsulateKey', 'decapsulateBits', 'Sign']);
  const hkdf = { name: 'HKDF', hash: 'SHA-256', salt: iv, info: iv };
  for (const operation of operations) {
    for (const [what, identifier] of identifiersOf(name)) {
      outcomes[`${name} supports ${operation} by ${what}`] = supports(operation, identifier);
    }
  }
  for (const operation of ['wrapKey', 'unwrapKey', 'deriveKey']) {
    for (const by of [{ name: 'AES-KW' }, { name: 'AES-GCM', iv }, { name: 'Ed25519' }, hkdf]) {
      outcomes[`${name} supports ${operation} of it by ${by.name}`] = supports(operation, by, name);
    }
  }
  outcomes[`${name} supports with one argument`] = supports('sign');
}

for (const name of NAMES) {
  const own = PrivateKey.fromSeed(name, Buffer.alloc(32, 7));
  const keys = await keysOf(name, own);
  await generating(name);
  await importing(name);
  await signing(name, own, keys);
  await exporting(name, keys);
  await wrapping(name, keys);
  asking(name);
}
for (const [what, key] of Object.entries({ hmac, ...ed25519 })) {
  await record(`getPublicKey of another algorithm: ${what}`, subtle.getPublicKey(key, ['verify']));
}
process.stdout.write(JSON.stringify(outcomes));
