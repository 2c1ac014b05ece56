// The addon called directly, as a bug in the facade or a curious user might call it.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { addon, Status } from '../../dist/addon/native';
import { runScript } from '../support/process';
import {
  bytes,
  context,
  detach,
  message,
  NOT_BYTES,
  outcomeOf,
  random,
  seed,
  signature,
} from './support';

const pk = new Uint8Array(1312);
const handle = addon.generateKey(0, seed, pk);
const sk = addon.exportExpanded(handle);
const state = addon.beginMu(0, pk, context);
const expansion = addon.expandPublicKey(0, pk);
const packed = Buffer.concat([context, message, signature]);
const layout = (...numbers) => new Uint32Array(numbers);
const newHandle = () => addon.generateKey(0, seed, new Uint8Array(1312));

function detached(array) {
  detach(array.buffer);
  return array;
}

const OTHER_VIEWS = (length) => [
  new ArrayBuffer(length),
  new DataView(new ArrayBuffer(length)),
  ...[Int8Array, Uint8ClampedArray, Int32Array, Float64Array].map((Type) => new Type(length)),
];
const JUNK = [...NOT_BYTES, undefined, '0'];

// Each kind of parameter: a valid value, then the invalid ones.
const index = (count) => [0, [...JUNK, seed, -1, 0.5, count, 2 ** 32, 2 ** 53, Infinity]];
const anyBytes = (valid) => [valid, [...JUNK, ...OTHER_VIEWS(valid.length), new Uint32Array(8)]];
const exactBytes = (valid) => {
  const { length } = valid;
  const lengths = [0, length - 1, length + 1, 2 * length].map((wrong) => new Uint8Array(wrong));
  return [valid, [...anyBytes(valid)[1], ...lengths, detached(new Uint8Array(length))]];
};
const optional = ([valid, wrong]) => [valid, wrong.filter((value) => value !== undefined)];
const numbers = (valid, ...wrong) => [valid, [...JUNK, ...OTHER_VIEWS(4), layout(), ...wrong]];
const keyHandle = (valid) => [valid, [...JUNK, seed, Object.create(valid), new Proxy(valid, {})]];
const [set, form] = [index(12), index(15)];
const publicKey = [expansion, [...exactBytes(pk)[1], ...exactBytes(expansion)[1]]];
const hashState = [state, [...exactBytes(state)[1], new Uint8Array(state.length).fill(136)]];

const PARAMETERS = {
  generateKey: [set, optional(exactBytes(seed)), exactBytes(pk)],
  importKey: [set, exactBytes(sk), exactBytes(pk)],
  exportSeed: [keyHandle(handle)],
  exportExpanded: [keyHandle(handle)],
  destroyKey: [keyHandle(newHandle())],
  sign: [
    keyHandle(handle),
    form,
    anyBytes(context),
    anyBytes(message),
    optional(exactBytes(random)),
  ],
  signAsync: [
    keyHandle(handle),
    form,
    anyBytes(context),
    exactBytes(message),
    numbers(layout(40), layout(39), layout(41), layout(2 ** 32 - 1), layout(20, 21)),
    optional(exactBytes(random)),
  ],
  expandPublicKey: [set, exactBytes(pk)],
  verify: [set, publicKey, form, anyBytes(context), anyBytes(message), anyBytes(signature)],
  verifyAsync: [
    [
      new Uint8Array(1),
      [...exactBytes(new Uint8Array(1))[1], ...[1, 12, 255].map((n) => Uint8Array.of(n))],
    ],
    [[pk], [...JUNK, pk, [], [pk, pk], ...publicKey[1].map((wrong) => [wrong])]],
    form,
    exactBytes(packed),
    numbers(
      layout(0, 8, 40, 2420),
      layout(1, 8, 40, 2420),
      layout(0, 8, 40),
      layout(0, 8, 40, 2420, 0),
      layout(0, 2 ** 32 - 1, 49, 2420),
    ),
  ],
  beginMu: [set, publicKey, anyBytes(context)],
  absorbAsync: [hashState, anyBytes(message)],
  finishMu: [hashState, anyBytes(message)],
};

test('the table covers every export', () => {
  const covered = [...Object.keys(PARAMETERS), 'backends', 'selectBackend'];
  expect(Object.keys(addon).toSorted()).toEqual(covered.toSorted());
});

describe.each(Object.entries(PARAMETERS))('%s', (name, parameters) => {
  const valid = parameters.map(([value]) => value);

  test('takes valid arguments, whatever `this` is and whatever follows them', async () => {
    for (const self of [undefined, null, 1, handle]) {
      expect(await outcomeOf(() => addon[name].call(self, ...valid, ...JUNK))).not.toBeInstanceOf(
        Error,
      );
    }
  });

  test('refuses each wrong or missing argument', () => {
    parameters.forEach(([, wrong], position) => {
      if (wrong.includes(undefined))
        expect(() => addon[name](...valid.slice(0, position))).toThrow(TypeError);
      wrong.forEach((value, number) => {
        const call = () => addon[name](...valid.with(position, value));
        expect(call, `argument ${position}, value ${number}`).toThrow(TypeError);
      });
    });
  });

  test('gives a result or a TypeError for any mix of arguments', async () => {
    const pool = Object.values(PARAMETERS).flatMap((list) => list.map(([value]) => value));
    const other = fc.oneof(
      fc.nat(16),
      fc.nat(pool.length - 1).map((i) => pool[i]),
    );
    const mix = valid.map((value) => fc.option(other, { freq: 2 }).map((v) => v ?? value));
    const property = fc.asyncProperty(fc.tuple(...mix), async (args) => {
      // The shared fixtures must be neither destroyed nor written to.
      if (name === 'destroyKey' && args[0] === handle) return;
      if (/^(generate|import)Key$/.test(name))
        args[2] = structuredClone(args[2] === handle ? {} : args[2]);
      const outcome = await outcomeOf(() => addon[name](...args));
      expect(outcome instanceof Error && !(outcome instanceof TypeError)).toBe(false);
    });
    await fc.assert(property, { seed: 204, numRuns: 200 });
  });
});

test('the valid calls give the right answers', async () => {
  const call = (name) => addon[name](...PARAMETERS[name].map(([value]) => value));
  expect(call('sign')).toEqual(signature);
  expect(await call('signAsync')).toEqual(signature);
  expect(call('verify')).toBe(Status.ok);
  expect([...(await call('verifyAsync'))]).toEqual([Status.ok]);
});

test('every form takes only its own lengths of context and body', () => {
  const lengths = [undefined, 32, 48, 64, 28, 28, 32, 28, 32, 48, 64, 32, 64, undefined, 64];
  lengths.forEach((right, number) => {
    const wrongBody = number === 14 ? Status.incorrectMuLength : Status.incorrectDigestLength;
    const cases = [[bytes(number < 13 ? 256 : 1), bytes(right ?? 0), Status.invalidContext]];
    for (const length of right ? [0, right - 1, right + 1] : []) {
      cases.push([bytes(0), bytes(length), wrongBody]);
    }
    for (const [prefix, body, status] of cases) {
      expect(addon.sign(handle, number, prefix, body, random)).toBe(status);
      expect(addon.verify(0, pk, number, prefix, body, signature)).toBe(status);
    }
  });
});

test('a job has at most 256 items', async () => {
  const sign = (count) => addon.signAsync(handle, 0, context, bytes(0), new Uint32Array(count));
  const verify = (keys, items) =>
    addon.verifyAsync(
      new Uint8Array(keys),
      Array.from({ length: keys }, () => pk),
      0,
      bytes(0),
      new Uint32Array(4 * items),
    );
  expect((await sign(256)).length).toBe(256 * 2420);
  expect([...(await verify(256, 256))]).toEqual(Array(256).fill(Status.incorrectSignatureLength));
  for (const call of [() => sign(257), () => verify(257, 1), () => verify(1, 257)]) {
    expect(call).toThrow(TypeError);
  }
});

test('a destroyed handle is refused, and may be destroyed again', () => {
  const gone = newHandle();
  addon.destroyKey(gone);
  addon.destroyKey(gone);
  for (const name of ['exportSeed', 'exportExpanded', 'sign', 'signAsync']) {
    const args = PARAMETERS[name].map(([value]) => value).with(0, gone);
    expect(() => addon[name](...args)).toThrow(/destroyed/);
  }
});

test('a seed may lie where its public key goes', () => {
  const out = new Uint8Array(1312);
  out.set(seed);
  expect(addon.exportExpanded(addon.generateKey(0, out.subarray(0, 32), out))).toEqual(sk);
  expect(out).toEqual(pk);
});

test('a getter in the list of keys may detach any argument, or throw', () => {
  for (const victim of [0, 1, 2, 3]) {
    const arrays = [new Uint8Array(2), pk.slice(), new Uint8Array(packed), layout(0, 8, 40, 2420)];
    const keys = Object.defineProperty([arrays[1]], 1, {
      get: () => (detached(arrays[victim]), pk),
    });
    expect(() => addon.verifyAsync(arrays[0], keys, 0, arrays[2], arrays[3])).toThrow(TypeError);
  }
  const throwing = Object.defineProperty([], 0, { get: () => JSON.parse('{') });
  expect(() => addon.verifyAsync(bytes(1), throwing, 0, packed, layout(0))).toThrow(SyntaxError);
});

test('nothing works before a back end is chosen, and only a real one can be', () => {
  const output = runScript(`
    const dlopen = process.dlopen, fresh = { exports: {} };
    process.dlopen = (module, path) => (dlopen(fresh, path), dlopen(module, path));
    require('mldsa');
    const { backends, selectBackend, ...entries } = fresh.exports;
    const wrong = [undefined, 'portable', -1, backends.length, 0.5, NaN, 2 ** 32];
    const calls = [...wrong.map((value) => () => selectBackend(value)), ...Object.values(entries)];
    for (const call of calls) try { call(); console.log('accepted'); } catch (error) { console.log(error.message); }`);
  expect([...new Set(output.trim().split('\n'))]).toEqual([
    'expected the number of a back end',
    'no back end has passed its self-test',
  ]);
});
