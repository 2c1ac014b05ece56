// The addon called directly, as a bug in the facade or a curious user might call it.
import fc from 'fast-check';
import 'mldsa';
import { describe, expect, test } from 'vitest';
import { addon, Status } from '../../lib/addon/native';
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
const serial = addon.keepPublicKey(0, pk);
const ofAnotherSet = addon.keepPublicKey(3, pk);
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
const keyHandle = (valid) => [valid, [...JUNK, seed, Object.create(valid), new Proxy(valid, {})]];
const [set, form] = [index(12), index(15)];
const notNumbers = (values) => values.filter((value) => typeof value !== 'number');
const publicKey = [
  serial,
  [...notNumbers(exactBytes(pk)[1]), ofAnotherSet, -1, 0.5, 2 ** 40, Infinity],
];
const hashState = [state, [...exactBytes(state)[1], new Uint8Array(state.length).fill(136)]];
const slicer = [addon.openSlicer(), index(2 ** 20)[1]];
const capacity = [0, index(2 ** 24)[1].filter((value) => value !== 32)];

const signing = [
  keyHandle(handle),
  form,
  anyBytes(context),
  anyBytes(message),
  optional(exactBytes(random)),
];
const verifying = [set, publicKey, form, anyBytes(context), anyBytes(message), anyBytes(signature)];

const PARAMETERS = {
  generateKey: [set, optional(exactBytes(seed)), exactBytes(pk)],
  importKey: [set, exactBytes(sk), exactBytes(pk)],
  exportSeed: [keyHandle(handle)],
  exportExpanded: [keyHandle(handle)],
  destroyKey: [keyHandle(newHandle())],
  keepPublicKey: [set, exactBytes(pk)],
  sign: signing,
  holdSign: signing,
  verify: verifying,
  holdVerify: verifying,
  beginMu: [set, publicKey, anyBytes(context)],
  appendToSlice: [slicer, anyBytes(message), capacity],
  holdAbsorb: [slicer, hashState],
  finishMu: [hashState, anyBytes(message)],
};

test('the table covers every export', () => {
  const covered = [
    ...Object.keys(PARAMETERS),
    'backends',
    'keptKeys',
    'selectBackend',
    'wipeTraces',
    'drop',
    'runNow',
    'runOnPool',
    'nextTurn',
    'openSlicer',
    'closeSlicer',
  ];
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

const callValid = (name) => addon[name](...PARAMETERS[name].map(([value]) => value));

test('the valid calls give the right answers', () => {
  expect([callValid('sign'), callValid('verify')]).toEqual([signature, Status.ok]);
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

describe.each(['runNow', 'runOnPool'])('%s', (name) => {
  const run = (...tickets) => addon[name](Uint32Array.from(tickets));
  const hold = (count) => Array.from({ length: count }, () => callValid('holdVerify'));

  test('gives each request its own outcome', async () => {
    const outcomes = await run(
      callValid('holdSign'),
      addon.holdSign(handle, 0, bytes(256), message, random),
      addon.holdVerify(0, pk, 0, context, message, signature),
      addon.holdVerify(0, pk, 0, context, message, bytes(9000)),
      addon.holdVerify(0, serial, 0, bytes(256), message, bytes(0)),
      callValid('holdSign'),
      callValid('holdVerify'),
    );
    const { ok, invalidContext, incorrectSignatureLength } = Status;
    expect(outcomes).toEqual([
      signature,
      invalidContext,
      ok,
      incorrectSignatureLength,
      invalidContext,
      signature,
      ok,
    ]);
  });

  test('takes each ticket once, and at most 256', async () => {
    const [spent, dropped, twice] = hold(3);
    expect(await run(spent)).toEqual([Status.ok]);
    addon.drop(dropped);
    for (const tickets of [[], [spent], [dropped], [twice, twice], [2 ** 32 - 1]])
      expect(() => run(...tickets)).toThrow(TypeError);
    expect(() => run(...hold(257))).toThrow(TypeError);
    expect(await run(...hold(256))).toEqual(Array(256).fill(Status.ok));
  });

  test('refuses what is not a list of tickets', () => {
    for (const value of [...JUNK, ...OTHER_VIEWS(4), 0, seed, detached(new Uint32Array(1))])
      expect(() => addon[name](value)).toThrow(TypeError);
  });
});

test('drop takes a ticket once, and nothing else', () => {
  const ticket = callValid('holdSign');
  addon.drop(ticket);
  for (const value of [ticket, ...notNumbers(JUNK), -1, 0.5, 2 ** 31, 2 ** 32])
    expect(() => addon.drop(value)).toThrow(TypeError);
});

test('a slice that is held keeps its bytes, whatever its slicer does next', () => {
  const own = addon.openSlicer();
  const parts = [bytes(300, 1), bytes(200, 2), bytes(0), bytes(100, 3), bytes(5000, 4)];
  const tickets = parts.map((part) => {
    addon.appendToSlice(own, part.subarray(0, 50), 0);
    addon.appendToSlice(own, part.subarray(50), 400);
    return addon.holdAbsorb(own, state);
  });
  addon.closeSlicer(own);
  expect(
    addon.runNow(Uint32Array.from(tickets)).map((next) => addon.finishMu(next, bytes(0))),
  ).toEqual(parts.map((part) => addon.finishMu(state, part)));
  for (const value of [own, ...slicer[1]])
    expect(() => addon.closeSlicer(value)).toThrow(TypeError);
  expect(() => addon.appendToSlice(own, message, 0)).toThrow(TypeError);
});

test('a destroyed handle is refused, and may be destroyed again', () => {
  const gone = newHandle();
  addon.destroyKey(gone);
  addon.destroyKey(gone);
  for (const name of ['exportSeed', 'exportExpanded', 'sign', 'holdSign']) {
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

test('an expansion makes way for a new one, but not while a request uses it', () => {
  const old = addon.keepPublicKey(0, pk);
  const tickets = [];
  const hold = (kept) => tickets.push(addon.holdVerify(0, kept, 0, context, message, signature));
  hold(addon.keepPublicKey(0, pk));
  for (let kept; (kept = addon.keepPublicKey(0, new Uint8Array(1312))) !== undefined;) hold(kept);
  // Earlier tests left requests too.
  expect(tickets.length).toBeGreaterThan(addon.keptKeys - 20);
  expect(tickets.length).toBeLessThanOrEqual(addon.keptKeys);
  expect(() => addon.verify(0, old, 0, context, message, signature)).toThrow(/not kept/);
  expect(addon.runNow(Uint32Array.of(tickets[0]))).toEqual([Status.ok]);
  expect(addon.keepPublicKey(0, pk)).toBeGreaterThan(old);
});

test('nothing works before a back end is chosen, and only a real one can be', () => {
  const output = runScript(`
    const dlopen = process.dlopen, fresh = { exports: {} };
    process.dlopen = (module, path) => (dlopen(fresh, path), dlopen(module, path));
    require('mldsa');
    const { backends, keptKeys, selectBackend, ...entries } = fresh.exports;
    const wrong = [undefined, 'portable', -1, backends.length, 0.5, NaN, 2 ** 32];
    const calls = [...wrong.map((value) => () => selectBackend(value)), ...Object.values(entries)];
    for (const call of calls) try { call(); console.log('accepted'); } catch (error) { console.log(error.message); }`);
  expect([...new Set(output.trim().split('\n'))]).toEqual([
    'expected the number of a back end',
    'no back end has passed its self-test',
  ]);
});
