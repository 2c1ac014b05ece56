// One key under two revisions: which pairs of signatures share a mask, and what that gives away.
import { createHash } from 'node:crypto';
import { PrivateKey, PublicKey } from 'mldsa';
import { signInternal } from 'mldsa/hazmat';
import { LegacyPrivateKey, LegacyPublicKey } from 'mldsa/legacy';
import { describe, expect, test } from 'vitest';
import { HASHES } from '../../lib/common/hashes';
import { sigDecode, skDecode } from '../../vectors/model/encoding.mts';
import { nameOf } from '../../vectors/model/index.mts';
import { ALL_PARAMETERS, Q } from '../../vectors/model/parameters.mts';
import { centre, inverseNtt, mod, ntt, power, times } from '../../vectors/model/ring.mts';
import { sampleInBall } from '../../vectors/model/sampling.mts';

const ZEROS = { random: Buffer.alloc(32) };
const DETERMINISTIC = { deterministic: true };
const seed = Buffer.alloc(32, 7);
const bytes = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));
const oid = (arc) => Buffer.from(`06096086480165030402${arc.toString(16).padStart(2, '0')}`, 'hex');
const parametersOf = ({ algorithm }) => ALL_PARAMETERS.find((p) => nameOf(p) === algorithm);

function keysOf(set) {
  const draft = LegacyPrivateKey.fromSeed(`ML-DSA-${set}-ipd`, seed);
  return { draft, final: PrivateKey.fromExpanded(`ML-DSA-${set}`, draft.export('expanded')) };
}

/** Solves z - z' = (c - c') s1, which holds if the masks are equal, and compares with the key's s1. */
function givesAwayS1([key, signature], [otherKey, otherSignature]) {
  const open = (p, encoded) => {
    const { cTilde, z } = sigDecode(p, encoded);
    return { c: sampleInBall(p, cTilde).poly, z };
  };
  const [a, b] = [open(parametersOf(key), signature), open(parametersOf(otherKey), otherSignature)];
  const difference = (x, y) => ntt(x.map((value, i) => value - y[i]));
  const inverse = difference(a.c, b.c).map((x) => power(x, Q - 2));
  const { s1 } = skDecode(parametersOf(key), key.export('expanded'));
  return s1.every((secret, i) => {
    const quotient = difference(a.z[i], b.z[i]).map((x, j) => mod(x * inverse[j]));
    return inverseNtt(quotient).every((x, j) => centre(x, Q) === secret[j]);
  });
}

/** Equal masks are accepted at the same attempt for about one message in eight. */
const leaks = (pairOf) =>
  times(48, (i) => givesAwayS1(...pairOf(Buffer.alloc(64, i)))).some(Boolean);

describe.each([65, 87])('ML-DSA-%i and its draft', (set) => {
  const { draft, final } = keysOf(set);

  describe.each([
    ['sign', (m) => [bytes([0, 0], m), final.sign(m, DETERMINISTIC)]],
    [
      'sign with a context',
      (m) => [bytes([0, 3], 'ctx', m), final.sign(m, { ...DETERMINISTIC, context: 'ctx' })],
    ],
    ['signDigest', (m) => [bytes([1, 0], oid(3), m), final.signDigest('sha512', m, DETERMINISTIC)]],
  ])('%s', (_, signFinal) => {
    const pairWith = (options) => (message) => {
      const [formatted, signature] = signFinal(message);
      const old = draft.sign(formatted, options);
      draft.publicKey.verifyOrThrow(formatted, old);
      return [
        [draft, old],
        [final, signature],
      ];
    };
    test('gives away s1 with `random` of zeros', () => expect(leaks(pairWith(ZEROS))).toBe(true));
    test('does not by default', () => expect(leaks(pairWith())).toBe(false));
  });

  const tr = draft.export('expanded').subarray(64, 128);
  const muOf = (m) => createHash('shake256', { outputLength: 64 }).update(tr).update(m).digest();

  test.each([
    ['deterministic signMu', true, (m) => final.signMu(muOf(m), DETERMINISTIC)],
    ['signInternal with zeros', true, (m) => signInternal(final, m, ZEROS.random)],
    ['hedged signMu', false, (m) => final.signMu(muOf(m))],
  ])("%s, steered onto the draft's mu, gives away s1: %s", (_, expected, signFinal) => {
    const pairOf = (m) => [
      [draft, draft.sign(bytes('text', m))],
      [final, signFinal(bytes('text', m))],
    ];
    expect(leaks(pairOf)).toBe(expected);
  });
});

describe('version 3.1, whose seed gives the key of the draft', () => {
  /** Its tr is the first half of the draft's, so this message has the draft's mu for `message`. */
  const steered = (draft, message) => bytes(draft.export('expanded').subarray(96, 128), message);

  test('shares no mask with the draft, even for one mu', () => {
    const [{ draft }, old] = [keysOf(65), LegacyPrivateKey.fromSeed('Dilithium3-r3.1', seed)];
    expect(old.publicKey.export('raw')).toEqual(draft.publicKey.export('raw'));
    const pairOf = (m) => [
      [draft, draft.sign(m, ZEROS)],
      [old, old.sign(steered(draft, m))],
    ];
    expect(leaks(pairOf)).toBe(false);
  });

  test('in the smallest set, it and the draft can be made to sign for a later revision', () => {
    const [{ draft }, old] = [keysOf(44), LegacyPrivateKey.fromSeed('Dilithium2-r3.1', seed)];
    const pk = old.publicKey.export('raw');
    const formatted = bytes([0, 0], 'm');
    for (const signature of [draft.sign(formatted), old.sign(steered(draft, formatted))]) {
      expect(LegacyPublicKey.fromBytes('ML-DSA-44-ipd', pk).verify(formatted, signature)).toBe(
        true,
      );
      expect(PublicKey.fromBytes('ML-DSA-44', pk).verify('m', signature)).toBe(true);
    }
  });
});

describe("the draft's default rnd", () => {
  const { draft, final } = keysOf(44);
  const keepsItsBytes = (message) => draft.sign(message).equals(draft.sign(message, ZEROS));
  const prehashed = HASHES.flatMap(([, , length], i) =>
    [0, 255].map((n) => bytes([1, n], Buffer.alloc(n), oid(i + 1), Buffer.alloc(length))),
  );

  test("is one constant for every valid M', in memory of any kind", () => {
    const random = Buffer.from('mldsa: a message of the draft...');
    const shared = new Uint8Array(new SharedArrayBuffer(5));
    const pure = ['\0\0', '\0\x01c', '\0\x01cm', bytes([0, 255], Buffer.alloc(255)), shared];
    for (const message of [...pure, ...prehashed, new ArrayBuffer(2)]) {
      expect(draft.sign(message).equals(draft.sign(message, { random }))).toBe(true);
      expect(keepsItsBytes(message)).toBe(false);
    }
  });

  test('is zero for every other message', () => {
    const digest = Buffer.alloc(32);
    const others = [
      '',
      '\0',
      '\x01',
      '\x01\0',
      '\0\x02c',
      '\x02\0m',
      'text',
      bytes([0, 255], Buffer.alloc(254)),
      ...[0, 13].map((arc) => bytes([1, 0], oid(arc), digest)),
      bytes([1, 0], oid(1).fill(0, 4, 5), digest),
      bytes([2, 0], oid(1), digest),
      ...prehashed.flatMap((message) => [message.subarray(0, -1), bytes(message, [0])]),
    ];
    expect(others.filter((message) => !keepsItsBytes(message))).toEqual([]);
  });

  test('is chosen after a getter has changed the message', () => {
    const message = Buffer.from('text');
    const options = {
      get random() {
        return void message.fill(0);
      },
    };
    expect(draft.sign(message, options)).toEqual(draft.sign(Buffer.alloc(4)));
  });

  test('gives way to `random`, which is checked, and which round 3 lacks', () => {
    const random = Buffer.alloc(32, 9);
    expect(draft.sign('\0\0m', { random })).toEqual(final.sign('m', { random }));
    expect(() => draft.sign('m', { random: random.subarray(1) })).toThrow(
      expect.objectContaining({ code: 'IncorrectRandomLength' }),
    );
    for (const options of [{ random: 'text' }, DETERMINISTIC, null, 0])
      expect(() => draft.sign('m', options)).toThrow(TypeError);
    for (const name of ['Dilithium2-r3.0', 'Dilithium2-r3.1'])
      expect(() => LegacyPrivateKey.fromSeed(name, seed).sign('m', { random })).toThrow(TypeError);
    expect(() => draft.publicKey.verify('m', draft.sign('m'), { random })).toThrow(TypeError);
  });
});
