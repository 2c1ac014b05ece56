// What each import and export of a private key leaves in the process, under each Node at hand.
import { createHash, randomBytes } from 'node:crypto';
import { PrivateKey } from 'mldsa';
import { describe, expect, test } from 'vitest';
import * as der from '../formats/support';
import { node26 } from '../support/resources';
import { leftAfter } from './residue';
import { useWatcher } from './watch';

const json = (key) => JSON.stringify(key.export('jwk'));
const pkcs8 = (inner) => der.pkcs8(inner, { algorithm: der.identifier(18) });
const FORMS = ['seed', 'expanded', 'both'];

const encrypted = (kdf, strength, form) => (key, passphrase) => ({
  file: der.encrypt(key.export('der', { form }), passphrase, kdf, strength),
  secrets: { 'AES key': kdf.derive(passphrase, strength / 8) },
});

/** Each makes the file that holds a key. */
const FILES = {
  ...Object.fromEntries(
    FORMS.flatMap((form) => [
      [`DER, ${form}`, (key) => key.export('der', { form })],
      [`PEM, ${form}`, (key) => key.export('pem', { form })],
    ]),
  ),
  'a bare seed in PKCS#8': (key) => pkcs8(key.export('seed')),
  'a key pair in PKCS#8': (key) =>
    pkcs8(der.octets(key.export('expanded'), key.publicKey.export('raw'))),
  'PEM in UTF-16': (key) => Buffer.from(`\ufeff${key.export('pem')}`, 'utf16le'),
  'PEM in a JSON string': (key) => JSON.stringify(key.export('pem')),
  'PEM in base64': (key) => btoa(key.export('pem')),
  'two copies': (key) => key.export('pem') + key.export('pem', { form: 'expanded' }),
  'a JWK': json,
  'a JWK in a JSON string': (key) => JSON.stringify(json(key)),
  'a JWK set': (key) => `{"keys":[${json(key)}]}`,
  'a COSE key': (key) => key.export('cose'),
  'a COSE key set': (key) => Buffer.concat([Buffer.of(0x81), key.export('cose')]),
  'a seed': (key) => key.export('seed'),
  'a seed in hex': (key) => key.export('seed').toString('hex'),
  'a seed in base64': (key) => key.export('seed').toString('base64'),
  'an expanded key': (key) => key.export('expanded'),
  "CryptoKit's form": (key) =>
    Buffer.concat([
      key.export('seed'),
      createHash('sha3-256').update(key.publicKey.export('raw')).digest(),
    ]),
};

/** A seed whose expanded key starts as a CBOR array does, with a text that takes in K. */
function seedLikeCbor() {
  for (const seed = randomBytes(32); ; seed.writeUInt32LE((seed.readUInt32LE() + 1) >>> 0)) {
    const hash = createHash('shake256', { outputLength: 3 }).update(seed).update(Buffer.of(6, 5));
    const [array, text, length] = hash.digest();
    if (array > 0x80 && array < 0x98 && text === 0x78 && length > 64) return seed;
  }
}

const fileOf = (make) => (key) => ({ file: make(key) });
const IMPORT = `PrivateKey.import(file, { algorithm: 'ML-DSA-65', passphrase })`;
const opened = (prepare) => ({ prepare, steps: `traced(${IMPORT}).destroy();` });
const refused = (code, prepare, call = IMPORT) => ({
  prepare,
  steps: `assert.throws(() => ${call}, (error) => traced(error).code === '${code}');`,
});

const IMPORTS = {
  ...Object.fromEntries(Object.entries(FILES).map(([name, make]) => [name, opened(fileOf(make))])),
  'an expanded key that starts like CBOR': {
    ...opened(fileOf(FILES['an expanded key'])),
    seed: seedLikeCbor(),
  },
  'PBKDF2 and AES-256': opened(encrypted(der.pbkdf2(), 256, 'seed')),
  'PBKDF2 and AES-192': opened(encrypted(der.pbkdf2(), 192, 'expanded')),
  'scrypt and AES-128': opened(encrypted(der.scrypt(), 128, 'both')),
  'encrypted PEM': opened((key, passphrase) => {
    const { file, secrets } = encrypted(der.pbkdf2(), 256, 'both')(key, passphrase);
    return { file: der.pem('ENCRYPTED PRIVATE KEY', file), secrets };
  }),
  'an encrypted key that is damaged': refused('IncorrectPassphrase', (key, passphrase) => ({
    file: der.encrypt(key.export('der', { form: 'both' }).subarray(0, -1), passphrase),
  })),
  'a key that is cut off': refused(
    'InvalidKeyEncoding',
    fileOf((key) => key.export('pem', { form: 'both' }).slice(0, -100)),
  ),
  'a key whose parts disagree': refused(
    'InvalidPrivateKey',
    fileOf((key) => key.export('der', { form: 'both' }).fill(0, 100, 101).fill(1, 101, 103)),
  ),
  'a key of another algorithm': refused(
    'WrongAlgorithm',
    fileOf(FILES['PEM, both']),
    `PrivateKey.import(file, { algorithm: 'ML-DSA-44' })`,
  ),
  'a private key as a public one': refused('WrongKeyType', fileOf(json), 'PublicKey.import(file)'),
  fromSeed: { steps: `traced(PrivateKey.fromSeed('ML-DSA-65', seed)).destroy();` },
  fromExpanded: { steps: `traced(PrivateKey.fromExpanded('ML-DSA-65', sk)).destroy();` },
};

const withKey = (steps) =>
  `const key = PrivateKey.fromSeed('ML-DSA-65', seed); ${steps}; key.destroy();`;
const asBytes = (args) => ({ steps: withKey(`traced(key.export(${args})).fill(0)`) });
/** A string cannot be wiped, but it must be all that is left. */
const asText = (args) => ({ steps: withKey(`traced(key.export(${args}))`), left: ['text'] });

const EXPORTS = {
  seed: asBytes(`'seed'`),
  expanded: asBytes(`'expanded'`),
  cose: asBytes(`'cose'`),
  jwk: asText(`'jwk'`),
  pem: asText(`'pem'`),
  der: asBytes(`'der'`),
  'der, expanded': asBytes(`'der', { form: 'expanded' }`),
  'der, both': asBytes(`'der', { form: 'both' }`),
  'der, encrypted': asBytes(`'der', { passphrase }`),
  'pem, encrypted': { ...asText(`'pem', { form: 'both', passphrase }`), left: [] },
  'a new key': {
    steps: `const key = traced(PrivateKey.generate('ML-DSA-65'));
      traced(key.export('der', { form: 'both' })).fill(0), key.destroy();`,
  },
};

const OTHER_ENTRIES = {
  'mldsa/composite': {
    prepare: fileOf((key) => Buffer.concat([key.export('seed'), randomBytes(32)])),
    steps: `const { CompositePrivateKey: Key } = require('mldsa/composite');
      const key = traced(Key.import(file, { algorithm: 'MLDSA65-Ed25519-SHA512' }));
      const der = traced(key.export('der'));
      traced(Key.import(der)).destroy(), der.fill(0);
      traced(key.export('raw')).fill(0), key.destroy();`,
  },
  // The draft's expanded key has the same encoding.
  'mldsa/legacy': {
    steps: `const key = traced(require('mldsa/legacy').LegacyPrivateKey.import(sk, { algorithm: 'ML-DSA-65-ipd' }));
      traced(key.export('expanded')).fill(0), key.destroy();`,
  },
  'mldsa/noble': {
    steps: `const { keygen, getPublicKey, sign } = require('mldsa/noble').ml_dsa65;
      const { secretKey } = traced(keygen(seed));
      traced(getPublicKey(secretKey));
      traced(sign(Buffer.from('m'), secretKey, { extraEntropy: rnd })), secretKey.fill(0);`,
  },
};

const prefixed = (prefix, cases) =>
  Object.entries(cases).map(([name, one]) => ({ name: `${prefix} ${name}`, left: [], ...one }));
const CASES = [
  ...prefixed('importing', IMPORTS),
  ...prefixed('exporting', EXPORTS),
  ...prefixed('the keys of', OTHER_ENTRIES),
];

describe.runIf(process.platform === 'linux')('imports and exports', () => {
  const environment = useWatcher();

  async function check(node) {
    const left = await leftAfter(CASES, { env: environment(), node });
    const byName = (value) => Object.fromEntries(CASES.map((one, i) => [one.name, value(one, i)]));
    expect(byName((_, index) => left[index])).toEqual(byName((one) => one.left));
  }

  test('leave no secret behind', () => check(process.execPath));
  node26.test('leave none under Node 26', () => check(node26.path));

  test('every format of export has a case', () => {
    const { message } = der.errorOf(() => PrivateKey.generate('ML-DSA-44').export(''));
    const formats = /one of (.*);/.exec(message)[1].split(', ');
    expect(Object.keys(EXPORTS)).toEqual(expect.arrayContaining(formats));
  });
});
