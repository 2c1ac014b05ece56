// For each class of key: a key, a copy of it that was made apart, and another key.
const { PrivateKey, PublicKey } = require('mldsa');
const { CompositePrivateKey, CompositePublicKey } = require('mldsa/composite');
const { LegacyPrivateKey, LegacyPublicKey } = require('mldsa/legacy');

const seed = (fill) => Buffer.alloc(32, fill);

function pairsOf(Private, Public, key, other, format) {
  return {
    [Private.name]: { key, other, copy: Private.import(key.export(format)) },
    [Public.name]: {
      key: key.publicKey,
      other: other.publicKey,
      copy: Public.fromBytes(key.algorithm, key.publicKey.export('raw')),
    },
  };
}

exports.pairsOfEveryClass = () => {
  const plain = [1, 2].map((fill) => PrivateKey.fromSeed('ML-DSA-44', seed(fill)));
  const old = [1, 2].map((fill) => LegacyPrivateKey.fromSeed('Dilithium2-r3.1', seed(fill)));
  const hybrid = [1, 2].map(() => CompositePrivateKey.generate('MLDSA65-ECDSA-P256-SHA512'));
  return {
    ...pairsOf(CompositePrivateKey, CompositePublicKey, ...hybrid, 'der'),
    ...pairsOf(PrivateKey, PublicKey, ...plain, 'expanded'),
    ...pairsOf(LegacyPrivateKey, LegacyPublicKey, ...old, 'expanded'),
  };
};
