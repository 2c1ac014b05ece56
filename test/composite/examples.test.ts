// Each of the 18 algorithms, with the draft's example key.
import { PrivateKey, PublicKey } from 'mldsa';
import { CompositePrivateKey, CompositePublicKey } from 'mldsa/composite';
import { describe, expect } from 'vitest';
import { toCompositeSet } from '../../lib/common/composite-algorithms';
import { ClassicalKey } from '../../lib/composite/classical';
import { importPublicHalf } from '../../lib/composite/classical-keys';
import { DerReader, SEQUENCE, openDer } from '../../lib/formats/der';
import { expectRefusal, hex, integer, sequence, tlv } from '../formats/support';
import { publicKeys } from '../support/resources';
import {
  COMPOSITES,
  exampleOf,
  expectInvalid,
  halvesOf,
  labelOf,
  mldsaOf,
  representativeOf,
  sizesOf,
} from './support';

const flipped = (bytes) => bytes.map((byte, i) => (i === bytes.length >> 1 ? byte ^ 1 : byte));

describe.each(COMPOSITES)('%s', (algorithm) => {
  const size = sizesOf(algorithm);

  publicKeys.test("both signatures verify, and so does the certificate's own", async () => {
    const { m, ctx, pk, x5c, s, sWithContext } = exampleOf(algorithm);
    const publicKey = CompositePublicKey.fromBytes(algorithm, pk);
    expect(publicKey.verify(m, s)).toBe(true);
    expect(await publicKey.verifyAsync(m, sWithContext, { context: ctx })).toBe(true);
    publicKey.verifyOrThrow(m, sWithContext, { context: ctx });

    expect(CompositePublicKey.import(x5c).equals(publicKey)).toBe(true);
    const certificate = openDer(x5c, 'the certificate');
    const signed = sequence(certificate.read(SEQUENCE, 'the body'));
    certificate.any();
    expect(publicKey.verify(signed, certificate.bits('the signature'))).toBe(true);
    expect(x5c.includes(publicKey.export('der'))).toBe(true);
  });

  publicKeys.test('keys go in and out byte for byte, and fresh signatures verify', async () => {
    const { m, ctx, pk, sk, sk_pkcs8: pkcs8 } = exampleOf(algorithm);
    const publicKey = CompositePublicKey.import(pk, { algorithm });
    const keys = [CompositePrivateKey.import(sk, { algorithm }), CompositePrivateKey.import(pkcs8)];
    for (const key of keys) {
      expect(key.algorithm).toBe(algorithm);
      expect(key.export('raw').equals(sk)).toBe(true);
      expect(key.export('der').equals(pkcs8)).toBe(true);
      expect(key.publicKey.export('raw').equals(pk)).toBe(true);
    }
    expect(publicKey.verify(m, keys[0].sign(m))).toBe(true);
    const options = { context: ctx };
    expect(publicKey.verify(m, await keys[1].signAsync(m, options), options)).toBe(true);
  });

  publicKeys.test('every other shape of signature is invalid', async () => {
    const { m, ctx, pk, sk_pkcs8: pkcs8, s, sWithContext } = exampleOf(algorithm);
    const publicKey = CompositePublicKey.fromBytes(algorithm, pk);
    const [first, second] = halvesOf(s, size.signature);
    const ofMessage = halvesOf(CompositePrivateKey.import(pkcs8).sign('other'), size.signature);
    const ofContext = halvesOf(sWithContext, size.signature);
    const sibling = COMPOSITES.find((name) => name !== algorithm && sizesOf(name) === size);
    const ofAlgorithm = halvesOf(exampleOf(sibling).s, size.signature);
    // The right ML-DSA key and message, under another algorithm's label.
    const mldsa = PrivateKey.fromSeed(mldsaOf(algorithm), exampleOf(algorithm).sk.subarray(0, 32));
    const signedAs = (name) => mldsa.sign(representativeOf(name, m), { context: labelOf(name) });
    expect(publicKey.verify(m, Buffer.concat([signedAs(algorithm), second]))).toBe(true);

    const shapes = {
      empty: [],
      'no classical half': [first],
      'no ML-DSA half': [second],
      'a blank classical half': [first, Buffer.alloc(second.length)],
      'a blank ML-DSA half': [Buffer.alloc(first.length), second],
      swapped: [second, first],
      'a changed ML-DSA half': [flipped(first), second],
      'a changed classical half': [first, flipped(second)],
      "another message's ML-DSA half": [ofMessage[0], second],
      "another message's classical half": [first, ofMessage[1]],
      "another context's ML-DSA half": [ofContext[0], second],
      "another context's classical half": [first, ofContext[1]],
      "another algorithm's ML-DSA half": [signedAs(sibling), second],
      "another algorithm's classical half": [first, ofAlgorithm[1]],
      "another algorithm's signature": ofAlgorithm,
      'a plain ML-DSA signature as the half': [mldsa.sign(m), second],
      'an extra byte': [s, hex('00')],
      'a byte between the halves': [first, hex('00'), second],
      'a missing byte': [s.subarray(0, -1)],
      'two classical halves': [s, second],
    };
    if (algorithm.includes('ECDSA')) {
      const fields = new DerReader(new DerReader(second).any());
      const [r, rest] = [fields.any(), tlv(0x02, fields.any())];
      shapes['a padded r'] = [first, sequence(tlv(0x02, hex('00'), r), rest)];
      shapes['r and s of zero'] = [first, sequence(integer(0), integer(0))];
    }
    for (const [why, parts] of Object.entries(shapes)) {
      await expectInvalid(publicKey, m, Buffer.concat(parts), {}, why);
    }
    await expectInvalid(publicKey, m, s, { context: ctx });
    await expectInvalid(publicKey, m, sWithContext);
  });

  publicKeys.test('a half alone is no signature of the message', () => {
    const { m, pk, s } = exampleOf(algorithm);
    const [first, second] = halvesOf(s, size.signature);
    const [mldsaHalf, classicalHalf] = halvesOf(pk, size.publicKey);
    const mldsa = PublicKey.fromBytes(mldsaOf(algorithm), mldsaHalf);
    const [representative, context] = [representativeOf(algorithm, m), labelOf(algorithm)];
    expect(mldsa.verify(representative, first, { context })).toBe(true);
    expect(mldsa.verify(representative, first)).toBe(false);
    expect(mldsa.verify(m, first)).toBe(false);
    expect(mldsa.verify(m, first, { context })).toBe(false);

    const { classical } = toCompositeSet(algorithm);
    const alone = new ClassicalKey(classical, importPublicHalf(classical, classicalHalf));
    expect(alone.verify(representative, second)).toBe(true);
    expect(alone.verify(m, second)).toBe(false);
  });

  publicKeys.test('the main entry names mldsa/composite', () => {
    const { pk, sk, sk_pkcs8: pkcs8, x5c } = exampleOf(algorithm);
    for (const input of [pk, x5c, pkcs8]) {
      for (const kind of [PrivateKey, PublicKey]) {
        expectRefusal(() => kind.import(input), 'WrongAlgorithm', /mldsa\/composite/);
      }
    }
    expect(() => PrivateKey.import(sk)).toThrow(/mldsa\/composite/);
    expect(() => PrivateKey.import(sk, { algorithm: mldsaOf(algorithm) })).toThrow(
      /mldsa\/composite/,
    );
    expect(() => PrivateKey.generate(algorithm)).toThrow(/mldsa\/composite/);
  });

  publicKeys.test('a classical key of another size or curve is refused', () => {
    const [ours, family] = [exampleOf(algorithm), algorithm.match(/RSA\d+|Ed\d+|ECDSA-\w+/)[0]];
    for (const name of COMPOSITES.filter((other) => !other.includes(family))) {
      const { pk, sk } = exampleOf(name);
      const theirs = pk.subarray(sizesOf(name).publicKey);
      const mixed = Buffer.concat([ours.pk.subarray(0, size.publicKey), theirs]);
      const refusal = expect.objectContaining({ name: 'MlDsaError' });
      expect(() => CompositePublicKey.fromBytes(algorithm, mixed), name).toThrow(refusal);
      expect(() => CompositePrivateKey.import(sk, { algorithm }), name).toThrow(refusal);
    }
  });
});
