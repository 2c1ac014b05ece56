// Key data, good and bad, for each import format. The structures are put together here by hand.
import { PrivateKey } from 'mldsa';

const bytes = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));
const hex = (text) => Buffer.from(text, 'hex');

function der(tag, ...parts) {
  const content = bytes(...parts);
  const { length } = content;
  return bytes([tag], length < 128 ? [length] : [0x82, length >> 8, length & 255], content);
}

const ARCS = { 'ML-DSA-44': 17, 'ML-DSA-65': 18, 'ML-DSA-87': 19 };
const identifier = (arc, ...parameters) =>
  der(0x30, der(6, hex('6086480165030403'), [arc]), ...parameters);

/** The ways to spoil any binary input, or to pass it as the wrong type. */
export function spoilt(good) {
  const shared = new Uint8Array(new SharedArrayBuffer(good.length));
  shared.set(good);
  const resizable = new Uint8Array(new ArrayBuffer(good.length, { maxByteLength: 1 << 16 }));
  resizable.set(good);
  const detached = new Uint8Array(good);
  structuredClone(detached.buffer, { transfer: [detached.buffer] });
  const padded = new Uint8Array(bytes([1, 2], good, [3]));
  return {
    good,
    'an ArrayBuffer': new Uint8Array(good).buffer,
    'a DataView': new DataView(padded.buffer, 2, good.length),
    'shared memory': shared,
    'resizable memory': resizable,
    'detached memory': detached,
    empty: bytes(),
    'cut off': good.subarray(0, -1),
    'a trailing byte': bytes(good, [0]),
    'bytes of hex': bytes(good.toString('hex')),
    'bytes of base64': bytes(good.toString('base64')),
    'a string': good.toString('base64'),
    'an array': [...good],
    'an object': {},
    null: null,
    undefined,
  };
}

export function keyData(name) {
  const key = PrivateKey.fromSeed(name, Buffer.alloc(32, 7));
  const other = PrivateKey.fromSeed(name, Buffer.alloc(32, 8));
  const otherName = name === 'ML-DSA-44' ? 'ML-DSA-65' : 'ML-DSA-44';
  const otherSet = PrivateKey.fromSeed(otherName, Buffer.alloc(32, 7));
  const [seed, expanded] = [key.export('seed'), key.export('expanded')];
  const pk = key.publicKey.export('raw');
  const id = identifier(ARCS[name]);
  const spki = (algorithm, ...bits) => der(0x30, algorithm, der(3, ...bits));
  const pkcs8 = (inner, { algorithm = id, version = 0, after = [] } = {}) =>
    der(0x30, der(2, [version]), algorithm, der(4, inner), after);
  const seedForm = der(0x80, seed);
  const indefinite = (good, header) => bytes([0x30, 0x80], good.subarray(header), [0, 0]);

  const jwks = (good) => ({
    good,
    ...Object.fromEntries(
      Object.entries({
        kty: [undefined, 'akp', 'AKP-HSM', 'OKP', 1, null],
        alg: [undefined, name.toLowerCase(), name.replaceAll('-', '_'), otherName, 'EdDSA', [name]],
        use: ['sig', 'enc', ''],
        ext: [true, false, 0, 'false'],
        key_ops: [[], ['sign'], ['verify'], ['verify', 'sign'], ['sign', 'verify', 'sign']].concat([
          ['sign', 'verify', 'unknown'],
          'sign',
          null,
        ]),
        kid: ['any'],
        keys: [[]],
      }).flatMap(([member, values]) =>
        values.map((value) => [`${member} ${JSON.stringify(value)}`, { ...good, [member]: value }]),
      ),
    ),
    ...Object.fromEntries(
      ['pub', 'priv']
        .filter((member) => member in good)
        .flatMap((member) =>
          Object.entries({
            missing: undefined,
            empty: '',
            null: null,
            'cut off': good[member].slice(4),
            'too long': `AAAA${good[member]}`,
            'of another key': other.export('jwk')[member],
            'with padding': `${good[member]}=`,
            'with a space': ` ${good[member]}`,
            'with a plus sign': `+${good[member].slice(1)}`,
          }).map(([what, value]) => [`${member} ${what}`, { ...good, [member]: value }]),
        ),
    ),
    'a key set': { keys: [good] },
    'a string': JSON.stringify(good),
    'bytes of JSON': bytes(JSON.stringify(good)),
    'a number': 1,
    null: null,
    undefined,
  });

  return {
    'raw-public': {
      ...spoilt(pk),
      'another set': otherSet.publicKey.export('raw'),
      SPKI: key.publicKey.export('der'),
    },
    'raw-seed': { ...spoilt(seed), 'an expanded key': expanded, 'PKCS#8': key.export('der') },
    spki: {
      ...spoilt(spki(id, [0], pk)),
      PEM: bytes(key.publicKey.export('pem')),
      'a raw key': pk,
      'PKCS#8': key.export('der'),
      'another set': otherSet.publicKey.export('der'),
      'the identifier of another set': spki(identifier(ARCS[otherName]), [0], pk),
      'the identifier of HashML-DSA': spki(identifier(ARCS[name] + 15), [0], pk),
      Ed25519: spki(hex('300506032b6570'), [0], seed),
      parameters: spki(identifier(ARCS[name], [5, 0]), [0], pk),
      'a short key': spki(id, [0], pk.subarray(1)),
      'unused bits': spki(id, [1], pk),
      'an extra field': der(0x30, id, der(3, [0], pk), [5, 0]),
      BER: indefinite(spki(id, [0], pk), 4),
    },
    pkcs8: {
      ...spoilt(pkcs8(seedForm)),
      PEM: bytes(key.export('pem')),
      'a raw seed': seed,
      SPKI: key.publicKey.export('der'),
      'another set': otherSet.export('der'),
      'the identifier of HashML-DSA': pkcs8(seedForm, { algorithm: identifier(ARCS[name] + 15) }),
      Ed25519: pkcs8(der(4, seed), { algorithm: hex('300506032b6570') }),
      parameters: pkcs8(seedForm, { algorithm: identifier(ARCS[name], [5, 0]) }),
      'a short seed': pkcs8(der(0x80, seed.subarray(1))),
      'the expanded form': pkcs8(der(4, expanded)),
      'both forms': pkcs8(der(0x30, der(4, seed), der(4, expanded))),
      'both forms, at odds': pkcs8(der(0x30, der(4, seed), der(4, other.export('expanded')))),
      'an early form: a bare seed': pkcs8(seed),
      'an early form: a wrapped seed': pkcs8(der(4, seed)),
      'an early form: a bare key': pkcs8(expanded),
      'an early form: a key pair': pkcs8(der(4, expanded, pk)),
      attributes: pkcs8(seedForm, {
        after: der(0xa0, der(0x30, hex('0603551d0f'), hex('310403020780'))),
      }),
      'version 2': pkcs8(seedForm, { version: 1, after: der(0x81, [0], pk) }),
      'version 2, with the public key of another': pkcs8(seedForm, {
        version: 1,
        after: der(0x81, [0], other.publicKey.export('raw')),
      }),
      'version 3': pkcs8(seedForm, { version: 2 }),
      encrypted: der(0x30, der(0x30, hex('06092a864886f70d01050d'), [0x30, 0]), der(4, seed)),
      BER: indefinite(pkcs8(seedForm), 2),
    },
    'public jwk': jwks(key.publicKey.export('jwk')),
    'private jwk': jwks(key.export('jwk')),
  };
}
